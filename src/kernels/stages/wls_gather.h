/* WLS from nodes back to particles. */
#ifndef STAGES_WLS_GATHER_H
#define STAGES_WLS_GATHER_H

#include "wls_cells.h"

/* The cell that holds a particle, and where in it the particle is. */
typedef struct {
    int node[CORNERS];
    Vector at;
} HostCell;

/* The gradient jumps between cells, so a surface particle on a grid line takes the inner side.
 * So does one that has sunk into a wall, as the nodes behind the wall have no material. */
INLINE HostCell host_cell(const State *s, int p) {
    Place place = particle_place(s, p);
    Index node = nearest_node(s, p);
    HostCell cell;
    cell.at = load_vector(s, s->particles.offset, p);
    FOR_AXES(k) {
        bool faces_up = has_tag(s, p, TAG_SURFACE) && *component(s, s->particles.area, k, p) > 0;
        int below = cell.at.c[k] < (faces_up ? TIE_WIDTH : -TIE_WIDTH);
        if (node.c[k] == 0 && s->walls.wall[k][0] != WALL_OPEN)
            below = 0;
        if (node.c[k] == s->walls.cells[k] && s->walls.wall[k][1] != WALL_OPEN)
            below = 1;
        place.local.c[k] -= below;
        cell.at.c[k] += (real)below;
    }
    UNROLL
    for (int c = 0; c < CORNERS; c++)
        cell.node[c] = node_near(s, place, corner_shift(c));
    return cell;
}

INLINE Gathered wls_interpolate(const State *s, const HostCell *cell, int parts) {
    Gathered sum = ZERO;
    UNROLL
    for (int c = 0; c < CORNERS; c++)
        add_node_motion(s, &sum, cell->node[c], parts, corner_weight(c, cell->at),
                        corner_gradient(c, cell->at));
    return sum;
}

/* What the slopes of the velocity planes add to the interpolated nodal values. */
INLINE Vector velocity_from_slopes(const State *s, const HostCell *cell) {
    Vector sum = ZERO;
    UNROLL
    for (int c = 0; c < CORNERS; c++) {
        const Planes *planes = &wls_sums(s, cell->node[c])->planes;
        Vector r = scaled(corner_weight(c, cell->at), subtract(cell->at, corner_position(c)));
        FOR_AXES(k)
            sum = add_scaled(sum, r.c[k], field_vector(&planes->slope[k], FIELD_VELOCITY));
    }
    return sum;
}

/* Eqs. 27-30, and the filter: a slight pull towards the fitted velocity, which drains the motion
 * between particles that the grid cannot see and would otherwise let grow. */
INLINE void wls_gather_parts(const State *s, int p, int parts, LocalExtremes *extremes) {
    if (has_tag(s, p, TAG_GONE))
        return;
    HostCell cell = host_cell(s, p);
    Gathered gathered = wls_interpolate(s, &cell, parts);
    Vector velocity = kicked_velocity(s, p, parts, &gathered);
    if (parts & PART_KICK) {
        Vector fitted = add_scaled(gathered.motion.velocity, 1, velocity_from_slopes(s, &cell));
        velocity = add_scaled(velocity, VALUE(s->clock->filter), subtract(fitted, velocity));
    }
    update_particle(s, p, parts, &gathered, velocity, extremes);
}

INLINE void wls_gather(const State *s, int p, LocalExtremes *extremes) {
    wls_gather_parts(s, p, WHOLE_UPDATE, extremes);
}

INLINE void wls_gather_part(const State *s, int p, LocalExtremes *extremes) {
    wls_gather_parts(s, p, s->parts, extremes);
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
