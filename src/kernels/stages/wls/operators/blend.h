/* From the nodes' planes to the values of their tent functions, and the transpose. */
#ifndef OPERATORS_BLEND_H
#define OPERATORS_BLEND_H

#include "node_forms.h"

/* Adds the plane of the node at `shift`, weighted by the mass that it deals to this one. */
INLINE void add_dealt_plane(real *sum, const real *plane, const NodeGeometry *geometry,
                            Index shift) {
    real value[VECTOR_ROW];
    lanes_copy(value, plane, VECTOR_ROW);
    FOR_AXES(k)
        if (shift.c[k] != 0)
            lanes_add(value, (real)-shift.c[k], plane + (1 + k) * VECTOR_ROW, VECTOR_ROW);
    lanes_add(sum, stencil_weight(&geometry->shares, opposite(shift)), value, VECTOR_ROW);
}

/* A tent function takes the mean of the planes round it, weighted by the mass that they deal to it.
 */
INLINE void blend_planes(const State *s, const Operands *operands, int node, const Halo *planes) {
    real sum[VECTOR_ROW] = ZERO;
    UNROLL
    for (int member = 0; member < STENCIL; member++) {
        const Index shift = stencil_shift(member);
        add_dealt_plane(sum, halo_input(planes, shift), halo_geometry(planes, shift), shift);
    }
    lanes_scale(values_in(operands->out, node), node_geometry(s, node)->per_mass, sum, VECTOR_ROW);
}

/* Likewise, for one node by itself. */
INLINE Vector blend_own_planes(const State *s, const void *planes, int node) {
    real sum[VECTOR_ROW] = ZERO;
    UNROLL
    for (int member = 0; member < STENCIL; member++) {
        const Index shift = stencil_shift(member);
        const int other = node_near(s, node_place(s, node), shift);
        add_dealt_plane(sum, rows_in(planes, other), node_geometry(s, other), shift);
    }
    return scaled(node_geometry(s, node)->per_mass, lanes_vector(sum));
}

INLINE void divide_by_mass(const State *s, Operands operands, int node) {
    real *value = values_in(operands.out, node);
    lanes_scale(value, node_geometry(s, node)->per_mass, value, VECTOR_ROW);
}

/* The transpose of blend_planes and of the anchored fit, for values that have been divided by their
 * masses. Each cloud takes back the force on the mass that it dealt out, and that force's moment
 * about its centroid. It adds them to the output, and unpool_planes then adds the rest. */
INLINE void spread_values(const State *s, const Operands *operands, int node, const Halo *values) {
    const NodeGeometry *geometry = node_geometry(s, node);
    VectorRows result = ZERO;
    if (geometry->weight > 0) {
        real value[STENCIL][VECTOR_ROW] = ZERO;
        UNROLL
        for (int member = 0; member < STENCIL; member++)
            lanes_copy(value[member], halo_input(values, stencil_shift(member)), VECTOR_ROW);
        AxisSums sums = ZERO;
        FOR_AXES(k) {
            UNROLL
            for (int i = 0; i < 3; i++) {
                sums.c[k][0][i] = geometry->shares.c[k][i];
                sums.c[k][1][i] =
                    geometry->shares.c[k][i] * ((real)(i - 1) - geometry->centroid.c[k]);
            }
        }
        sum_along_axes(value, &sums);
        FOR_AXES(k)
            lanes_copy(result.c + (1 + k) * VECTOR_ROW, value[second_sum_along(k)], VECTOR_ROW);
        solve_rows(result.c, result.c, &geometry->inverse, VECTOR_ROW);
        real *plane = rows_in(operands->out, node);
        add_rows(plane, 1, result.c, VECTOR_ROW);
        lanes_add(plane, 1 / geometry->weight, value[0], VECTOR_ROW);
    }
    if (geometry->pooled > 0)
        scale_rows(rows_in(s->grid.nodes[NODES_POOLED_PLANES], node), geometry->pooled, result.c,
                   VECTOR_ROW);
}

#endif
