/* WLS from nodes back to particles. */
#ifndef STAGES_WLS_GATHER_H
#define STAGES_WLS_GATHER_H

#include "wls_cells.h"

/* The cell that holds a particle, from its nearest node, and where in that cell it is. */
typedef struct {
    Index shift;
    Vector at;
} Lodging;

/* The gradient jumps between cells, so a surface particle on a grid line takes the inner side. So
 * does one that has sunk into a wall, as the nodes behind the wall have no material. */
INLINE Lodging find_lodging(const State *s, int p) {
    Index node = nearest_node(s, p);
    Lodging lodging;
    FOR_AXES(k) {
        real offset = *component(s, s->particles.offset, k, p);
        int below = offset < (has_tag(s, p, TAG_FACES_UP << k) ? TIE_WIDTH : -TIE_WIDTH);
        below &= (node.c[k] != 0) | (s->walls.wall[k][0] == WALL_OPEN);
        below |= (node.c[k] == s->walls.cells[k]) & (s->walls.wall[k][1] != WALL_OPEN);
        lodging.shift.c[k] = -below;
        lodging.at.c[k] = offset + (real)below;
    }
    return lodging;
}

typedef struct {
    int node[CORNERS];
    Vector at;
} HostCell;

INLINE HostCell host_cell(const State *s, int p) {
    Place place = particle_place(s, p);
    Lodging lodging = find_lodging(s, p);
    HostCell cell;
    cell.at = lodging.at;
    UNROLL
    for (int c = 0; c < CORNERS; c++)
        cell.node[c] = node_near(s, place, index_sum(lodging.shift, corner_shift(c)));
    return cell;
}

INLINE Interpolated wls_interpolate(const State *s, const HostCell *cell, int parts) {
    Basis basis = tent_basis(cell->at);
    return gather_motion(s, parts, cell->node, &basis, 2);
}

INLINE void wls_gather_cell(const State *s, const HostCell *cell, int parts, Gathered *gathered) {
    Interpolated at = wls_interpolate(s, cell, parts);
    store_interpolated(&gathered->at, &at);
    real from_slopes[VELOCITY_LANES] = ZERO;
    FOR_AXES(k) {
        /* A corner's weight times its distance along k is its gradient times -at (1 - at). */
        real change[VELOCITY_LANES] = ZERO;
        UNROLL
        for (int c = 0; c < CORNERS; c++)
            lanes_add(change, corner_gradient(c, cell->at).c[k],
                      velocity_slopes(s, cell->node[c])->c[k], VELOCITY_LANES);
        lanes_add(from_slopes, cell->at.c[k] * (cell->at.c[k] - 1), change, VELOCITY_LANES);
    }
    lanes_copy(gathered->from_slopes, from_slopes, VELOCITY_LANES);
}

INLINE Gathered wls_gather_particle(const State *s, int p, int parts) {
    HostCell cell = host_cell(s, p);
    Gathered gathered;
    wls_gather_cell(s, &cell, parts, &gathered);
    return gathered;
}

/* The stress in the planes, which is smoother and more accurate than a particle's own. Leaves
 * `stress` alone where there are no planes. */
INLINE void fitted_stress(const State *s, const HostCell *cell, Symmetric *stress) {
    CellPlanes planes = cell_planes(s, cell->node);
    Fields fields = interpolate_planes(&planes, cell->at);
    if (fields.c[FIELD_DENSITY] > 0)
        *stress = field_stress(&fields);
}

#endif
