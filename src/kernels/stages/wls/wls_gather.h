/* WLS from nodes back to particles. */
#ifndef STAGES_WLS_GATHER_H
#define STAGES_WLS_GATHER_H

#include "wls_cells.h"

/* Of the nodes' velocity along each axis, per cell. */
typedef struct {
    real c[DIM][VELOCITY_LANES];
} VelocitySlopes;

INLINE VelocitySlopes *velocity_slopes(const State *s, int node) {
    return (VelocitySlopes *)s->grid.nodes[NODES_VELOCITY_SLOPES] + node;
}

/* Central differences, or one-sided ones where the material ends. */
HOT void wls_find_slopes(const State *s, Update update, int node) {
    if (node_shape(s, node)->trust < 0)
        return;
    const Motion *motions = node_motions(s, update);
    FOR_AXES(k) {
        Index shift = ZERO;
        int end[2];
        UNROLL
        for (int side = 0; side < 2; side++) {
            shift.c[k] = 2 * side - 1;
            end[side] = node_near(s, node_place(node), shift);
            end[side] = node_force(s, end[side])->mass > 0 ? end[side] : node;
        }
        const real per_span = end[0] == node || end[1] == node ? 1 : R(0.5);
        real slope[VELOCITY_LANES];
        lanes_scale(slope, per_span, motions[end[1]].c, VELOCITY_LANES);
        lanes_add(slope, -per_span, motions[end[0]].c, VELOCITY_LANES);
        lanes_copy(velocity_slopes(s, node)->c[k], slope, VELOCITY_LANES);
    }
}

/* The cell that holds a particle, from its nearest node, and where in that cell it is. */
typedef struct {
    Index shift;
    Vector at;
} CellPosition;

/* The gradient jumps between cells, so a surface particle on a grid line takes the inner side. So
 * does one that has sunk into a wall, as the nodes behind the wall have no material. */
INLINE CellPosition find_cell_position(const State *s, int p) {
    Index node = nearest_node(s, p);
    CellPosition position;
    FOR_AXES(k) {
        real offset = *component(s, s->particles.offset, k, p);
        int below = offset < (has_tag(s, p, TAG_FACES_UP << k) ? TIE_WIDTH : -TIE_WIDTH);
        below &= (node.c[k] != 0) | wall_is_open(s->walls.wall[k][0]);
        below |= (node.c[k] == s->walls.cells[k]) & !wall_is_open(s->walls.wall[k][1]);
        position.shift.c[k] = -below;
        position.at.c[k] = offset + (real)below;
    }
    return position;
}

typedef struct {
    int node[CORNERS];
    Vector at;
} HostCell;

INLINE HostCell host_cell(const State *s, int p) {
    Place place = particle_place(s, p);
    CellPosition position = find_cell_position(s, p);
    HostCell cell;
    cell.at = position.at;
    UNROLL
    for (int c = 0; c < CORNERS; c++)
        cell.node[c] = node_near(s, place, index_sum(position.shift, corner_shift(c)));
    return cell;
}

INLINE Interpolated wls_interpolate(const State *s, const HostCell *cell, Update update) {
    Basis basis = tent_basis(cell->at);
    return gather_motion(s, update, cell->node, &basis, 2);
}

/* A tent's gradient is that at the middle of its cell. Particles that sit off centre, all alike,
 * would so put their stress out of step with their strain, and waves would grow. The velocity's
 * curvature carries the gradient to the particle. It also tells the filter how much the fit (1/8)
 * and the tents have flattened a smooth field, so that the filter leaves such a field alone. */
INLINE void wls_gather_cell(const State *s, const HostCell *cell, Update update,
                            Gathered *gathered) {
    Interpolated at = wls_interpolate(s, cell, update);
    real unflattening[VELOCITY_LANES] = ZERO;
    FOR_AXES(k) {
        const real x = cell->at.c[k] - R(0.5);
        real curvature[VELOCITY_LANES] = ZERO;
        UNROLL
        for (int c = 0; c < CORNERS; c++)
            lanes_add(curvature, corner_gradient(c, cell->at).c[k],
                      velocity_slopes(s, cell->node[c])->c[k], VELOCITY_LANES);
        lanes_add(at.slope[k], VALUE(s->curvature) * x, curvature, VELOCITY_LANES);
        lanes_add(unflattening, R(0.5) * x * x - R(0.25), curvature, VELOCITY_LANES);
    }
    store_interpolated(&gathered->at, &at);
    lanes_copy(gathered->unflattening, unflattening, VELOCITY_LANES);
}

INLINE Gathered wls_gather_particle(const State *s, int p, Update update) {
    HostCell cell = host_cell(s, p);
    Gathered gathered;
    wls_gather_cell(s, &cell, update, &gathered);
    return gathered;
}

/* The stress in the planes, which is smoother and more accurate than a particle's own. Leaves
 * `stress` alone where there are no planes. Returns the thickness of a sheet, or else 1. */
INLINE real find_fitted_stress(const State *s, const HostCell *cell, Symmetric *stress) {
    CellPlanes planes = cell_planes(s, cell->node);
    FitValues values = interpolate_planes(&planes, cell->at);
    if (!(values.c[FIT_DENSITY] > 0))
        return 1;
    const real thickness = is_plane_stress(s) ? real_max(values.c[FIT_STRESS + 2], R(1e-3)) : 1;
    *stress = symmetric_scaled(1 / thickness, fit_stress(&values));
    stress->c[2] *= (real)!is_plane_stress(s);
    return thickness;
}

/* A copy of its own, which keeps its registers from a GPU's larger kernels. */
SHARED_WHOLE real fitted_stress(const State *s, const HostCell *cell, Symmetric *stress) {
    return find_fitted_stress(s, cell, stress);
}

#endif
