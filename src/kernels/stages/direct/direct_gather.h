/* The direct transfer from nodes back to particles. */
#ifndef DIRECT_DIRECT_GATHER_H
#define DIRECT_DIRECT_GATHER_H

#include "../wls/host_cell.h"

/* Of the nodes' velocity along each axis, per cell. */
typedef struct {
    real c[DIM][VELOCITY_LANES];
} VelocitySlopes;

INLINE VelocitySlopes *velocity_slopes(const State *s, int node) {
    return (VelocitySlopes *)s->grid.nodes[NODES_VELOCITY_SLOPES] + node;
}

/* Central differences, or one-sided ones where the material ends. */
HOT void direct_find_slopes(const State *s, Update update, int node) {
    if (node_shape(s, node)->trust < 0)
        return;
    const Motion *motions = node_motions(s, update);
    FOR_AXES(k) {
        Index shift = ZERO;
        int end[2];
        UNROLL
        for (int side = 0; side < 2; side++) {
            shift.c[k] = 2 * side - 1;
            end[side] = node_near(s, node_place(s, node), shift);
            end[side] = node_force(s, end[side])->mass > 0 ? end[side] : node;
        }
        const real per_span = end[0] == node || end[1] == node ? 1 : R(0.5);
        real slope[VELOCITY_LANES];
        lanes_scale(slope, per_span, motions[end[1]].c, VELOCITY_LANES);
        lanes_add(slope, -per_span, motions[end[0]].c, VELOCITY_LANES);
        lanes_copy(velocity_slopes(s, node)->c[k], slope, VELOCITY_LANES);
    }
}

/* A tent's gradient is that at the middle of its cell. Particles that sit off centre, all alike,
 * would so put their stress out of step with their strain, and waves would grow. The velocity's
 * curvature carries the gradient to the particle. It also tells the filter how much the fit (1/8)
 * and the tents have flattened a smooth field, so that the filter leaves such a field alone. */
INLINE void direct_gather_cell(const State *s, const HostCell *cell, Update update,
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
        lanes_add(at.slope[k], VALUE(s->wls.curvature) * x, curvature, VELOCITY_LANES);
        lanes_add(unflattening, R(0.5) * x * x - R(0.25), curvature, VELOCITY_LANES);
    }
    store_interpolated(&gathered->at, &at);
    lanes_copy(gathered->unflattening, unflattening, VELOCITY_LANES);
}

INLINE Gathered direct_gather_particle(const State *s, int p, Update update) {
    HostCell cell = host_cell(s, p);
    Gathered gathered;
    direct_gather_cell(s, &cell, update, &gathered);
    return gathered;
}

#endif
