/* From the nodes' sums to their planes: pooling, then the inverse of the moment matrix. The
 * transpose solves first, which the stage before it does, and then deals the result back out. */
#ifndef OPERATORS_POOLED_FIT_H
#define OPERATORS_POOLED_FIT_H

#include "node_forms.h"

/* The rows of an array at a neighbour: from the halo, if there is one. */
INLINE const real *rows_near(const State *s, int node, const Halo *halo, Entries all,
                             const Neighbour *near) {
    return halo ? halo_entry_at(halo, halo->input, near->in_halo)
                : entry_of(all, node_near(s, node_place(s, node), near->shift));
}

/* Gives some lanes of a node's plane. `own_sums` is its entry in `sums`. */
INLINE void fit_rows(const State *s, int node, const Halo *halo, Entries sums, const real *own_sums,
                     LaneRange own, real *plane) {
    const NodeGeometry *geometry = node_geometry(s, node);
    const real pooled = geometry->pooled;
    read_rows(plane, own_sums, own);
    UNROLL
    for (int row = 0; row < ROWS; row++)
        lanes_scale(plane + row * own.count, geometry->weight > 0 ? 1 : 0, plane + row * own.count,
                    own.count);
    for (uint32_t members = pooled > 0 ? geometry->clouds : 0; members;) {
        const Neighbour near = take_neighbour(&members);
        real rows[ROWS * FIT_LANES];
        read_rows(rows, rows_near(s, node, halo, sums, &near), own);
        pool_rows(plane, pooled * nearness_of(&near), rows, near.place, own.count);
    }
    solve_rows(plane, plane, &geometry->inverse, own.count);
}

/* The planes that integrate_planes takes. */
INLINE void fit_field(const State *s, const Operands *operands, int node, const Halo *sums) {
    const Index none = ZERO;
    VectorRows plane;
    fit_rows(s, node, sums, sums->input, halo_input(sums, none), all_lanes(VECTOR_ROW), plane.c);
    copy_rows(rows_in(operands->out, node), plane.c, VECTOR_ROW);
}

/* Moves a plane up or down to the mean of the node's own cloud, whose sum of W f is given. */
INLINE void anchor_plane(const NodeGeometry *geometry, const real *sum, VectorRows *plane) {
    lanes_scale(plane->c, 1 / geometry->weight, sum, VECTOR_ROW);
    FOR_AXES(k)
        lanes_add(plane->c, -geometry->centroid.c[k], plane->c + (1 + k) * VECTOR_ROW, VECTOR_ROW);
}

/* The planes that blend_planes takes: they have the pooled slopes, and the mean of the node's own
 * cloud. That is what keeps the field's total. */
INLINE void fit_anchored_field(const State *s, const Operands *operands, int node,
                               const Halo *sums) {
    const Index none = ZERO;
    VectorRows plane;
    fit_rows(s, node, sums, sums->input, halo_input(sums, none), all_lanes(VECTOR_ROW), plane.c);
    anchor_plane(node_geometry(s, node), halo_input(sums, none), &plane);
    copy_rows(rows_in(operands->out, node), plane.c, VECTOR_ROW);
}

/* The transpose of the pooling: adds to a node's plane its share of its neighbours' results. */
INLINE void unpool(const State *s, int node, const Halo *halo, Entries results, real *plane,
                   LaneRange own) {
    real sum[ROWS * STRAIN_LANES];
    read_rows(sum, plane, own);
    for (uint32_t members = node_geometry(s, node)->poolers; members;) {
        const Neighbour near = take_neighbour(&members);
        const int other =
            halo ? halo->node[near.in_halo] : node_near(s, node_place(s, node), near.shift);
        if (!has_any(s, other, IS_POOLER))
            continue;
        real rows[ROWS * STRAIN_LANES];
        read_rows(rows, halo ? rows_near(s, node, halo, results, &near) : entry_of(results, other),
                  own);
        unpool_rows(sum, nearness_of(&near), rows, near.place, own.count);
    }
    write_rows(plane, sum, own);
}

/* The inputs of these two are the results that pooling nodes have left, times their shares. */
INLINE void unpool_planes(const State *s, const Operands *operands, int node, const Halo *results) {
    unpool(s, node, results, results->input, rows_in(operands->out, node), all_lanes(VECTOR_ROW));
}

INLINE void unpool_integrals(const State *s, const Operands *operands, int node,
                             const Halo *results, LaneRange own) {
    unpool(s, node, results, ENTRIES_IN(StrainRows, operands->in),
           integrals_in(operands->out, node), own);
}

#endif
