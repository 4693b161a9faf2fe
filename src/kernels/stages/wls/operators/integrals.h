/* Integrals over the cut cells of a field of tent functions, or of its gradient, times each node's
 * plane. With the fit and the gather they give each particle its share of the integral. Their
 * transposes follow them. */
#ifndef OPERATORS_INTEGRALS_H
#define OPERATORS_INTEGRALS_H

#include "../bonds/bond_cells.h"
#include "node_forms.h"

/* Those of the cell that has the halo's node at `corner`. */
INLINE void read_corner_values(const Halo *values, int corner, real value[CORNERS][VECTOR_ROW]) {
    UNROLL
    for (int c = 0; c < CORNERS; c++)
        lanes_copy(value[c],
                   halo_input(values, index_sum(opposite(corner_shift(corner)), corner_shift(c))),
                   VECTOR_ROW);
}

INLINE void add_cell_gradient(const Halo *values, int corner, const CellMoments *moments,
                              StrainRows *sums) {
    real value[CORNERS][VECTOR_ROW];
    read_corner_values(values, corner, value);
    ROLLED_ON_GPU
    for (int axis = -1; axis < DIM; axis++) {
        real moment[STRAIN_LANES];
        strain_moment(moment, value, moments, axis < 0 ? corner : corner ^ 1 << axis);
        add_strain_moment(sums, moment, corner, axis);
    }
}

/* Solves for the node's planes, and leaves them for unpool_integrals too if it pools. */
INLINE void store_integrals(const State *s, int node, bool has_cell, StrainRows *sums, void *out) {
    const NodeGeometry *geometry = node_geometry(s, node);
    const NodeTraits traits = *node_traits(s, node);
    const InverseMoments inverse = geometry->inverse;
    UNROLL
    for (int first = 0; first < STRAIN_LANES; first += SLICE) {
        real rows[ROWS * SLICE];
        UNROLL
        for (int row = 0; row < ROWS; row++)
            lanes_copy(rows + row * SLICE, sums->c + row * STRAIN_LANES + first, SLICE);
        if (has_cell)
            solve_rows(rows, rows, &inverse, SLICE);
        UNROLL
        for (int row = 0; row < ROWS; row++)
            lanes_copy(sums->c + row * STRAIN_LANES + first, rows + row * SLICE, SLICE);
    }
    if (traits & IS_POOLER)
        scale_by_slices(integrals_in(s->grid.nodes[NODES_POOLED_INTEGRALS], node), geometry->pooled,
                        sums);
    if (traits & IS_REACHED) /* surface particles alone take no part in the fit */
        scale_by_slices(integrals_in(out, node), traits & HAS_SUMS ? 1 : 0, sums);
}

INLINE void integrate_gradient(const State *s, const Operands *operands, int node,
                               const Halo *values) {
    int full = 0;
    int empty = 0;
    UNROLL
    for (int c = 0; c < CORNERS; c++) {
        const CellKind kind = *cell_kind(s, halo_node(values, opposite(corner_shift(c))));
        full += kind == CELL_FULL;
        empty += kind == CELL_EMPTY;
    }
    StrainRows sums;
    UNROLL
    for (int row = 0; row < ROWS; row++)
        clear_by_slices(sums.c + row * STRAIN_LANES, STRAIN_LANES);
    if (full == CORNERS) {
        real value[STENCIL][VECTOR_ROW];
        UNROLL
        for (int member = 0; member < STENCIL; member++)
            lanes_copy(value[member], halo_input(values, stencil_shift(member)), VECTOR_ROW);
        whole_cells_strain(&sums, value);
    } else {
        ROLLED_ON_GPU
        for (int c = 0; c < CORNERS; c++) {
            const int cell = halo_node(values, opposite(corner_shift(c)));
            if (*cell_kind(s, cell) == CELL_EMPTY)
                continue;
            const CellMoments moments = plain_moments(s, cell);
            add_cell_gradient(values, c, &moments, &sums);
        }
    }
    store_integrals(s, node, empty < CORNERS, &sums, operands->out);
}

/* In its place round an axis, where no two cells along the radius are alike. */
INLINE void integrate_ring_gradient(const State *s, const Operands *operands, int node,
                                    const Halo *values) {
    if (DIM != 2)
        return;
    StrainRows sums = ZERO;
    bool has_cell = false;
    UNROLL
    for (int c = 0; c < CORNERS; c++) {
        const int cell = halo_node(values, opposite(corner_shift(c)));
        if (*cell_kind(s, cell) == CELL_EMPTY)
            continue;
        has_cell = true;
        add_cell_gradient(values, c, ring_moments(s, cell), &sums);
    }
    store_integrals(s, node, has_cell, &sums, operands->out);
}

/* The ring over the radius is the same everywhere, so that integral is a plain one. */
INLINE CellMoments integrand_moments(const State *s, Integrand integrand, int cell) {
    if (integrand != OF_VALUE_OVER_RADIUS)
        return volume_moments(s, cell);
    CellMoments moments = plain_moments(s, cell);
    UNROLL
    for (int index = 0; index < STENCIL; index++)
        moments.c[index] *= VALUE(s->per_last_radius);
    return moments;
}

/* The value takes the lanes of the derivative along x. */
INLINE void integrate_value(const State *s, const Operands *operands, int node,
                            const Halo *values) {
    StrainRows sums = ZERO;
    bool has_cell = false;
    ROLLED
    for (int corner = 0; corner < CORNERS; corner++) {
        const int cell = halo_node(values, opposite(corner_shift(corner)));
        if (*cell_kind(s, cell) == CELL_EMPTY)
            continue;
        has_cell = true;
        const CellMoments moments = integrand_moments(s, operands->integrand, cell);
        const CellMoments volumes = volume_moments(s, cell);
        real value[CORNERS][VECTOR_ROW];
        read_corner_values(values, corner, value);
        ROLLED
        for (int axis = -1; axis < DIM; axis++) {
            const int other = axis < 0 ? corner : corner ^ 1 << axis;
            real moment[STRAIN_LANES] = ZERO;
            find_corner_moment(&moments, (const real *)value, VECTOR_ROW, other, moment);
            moment[STRAIN_VOLUME] = corner_volume(&volumes, other);
            add_strain_moment(&sums, moment, corner, axis);
        }
    }
    store_integrals(s, node, has_cell, &sums, operands->out);
}

/* What a cell gives the tent function of each corner. */
typedef struct {
    real c[CORNERS][VECTOR_ROW];
} CornerValues;

INLINE CornerValues *corners_in(const void *array, int cell) {
    return (CornerValues *)array + cell;
}

/* The transpose of the three above: the integral of the field that the planes stand for, times each
 * corner's tent function or its derivative along the operands' axis. */
HOT void integrate_planes(const State *s, Operands operands, int cell) {
    if (*cell_kind(s, cell) == CELL_EMPTY)
        return;
    const real *planes[CORNERS];
    UNROLL
    for (int c = 0; c < CORNERS; c++)
        planes[c] = rows_in(operands.in, node_near(s, node_place(s, cell), corner_shift(c)));
    const CellMoments moments = integrand_moments(s, operands.integrand, cell);
    CornerValues value;
    CornerValues *out = corners_in(operands.out, cell);
    UNROLL
    for (int c = 0; c < CORNERS; c++)
        corner_value_of(planes, all_lanes(VECTOR_ROW), STRESS_CURVATURE_CORRECTION, c, value.c[c]);
    UNROLL
    for (int c = 0; c < CORNERS; c++)
        find_corner_moment(&moments, (const real *)value.c, VECTOR_ROW, c, out->c[c]);
    for (int c = 0; operands.integrand == OF_GRADIENT && c < CORNERS; c++) {
        if (c >> operands.axis & 1)
            continue;
        real *upper = out->c[c | 1 << operands.axis];
        lanes_add(upper, 1, out->c[c], VECTOR_ROW);
        lanes_scale(out->c[c], -1, upper, VECTOR_ROW);
    }
}

/* The integral over the cut surface of a field of tent functions, times each corner's. It is its
 * own transpose. */
INLINE void integrate_over_surface(const State *s, const Launch *launch, int cell, CutWork *work) {
    if (*cell_kind(s, cell) == CELL_EMPTY)
        return;
    real *out = (real *)corners_in(launch->operands.out, cell);
    clear_by_team(out, REALS(CornerValues));
    if (*cell_kind(s, cell) == CELL_FULL)
        return;
    open_free_surface(s, cell, work);
    CornerValues own = ZERO;
    FOR_TEAM(index, work->surface.count * FACET_POINTS) {
        const int facet = index / FACET_POINTS;
        const Vector at = facet_point(&work->surface.facet[facet], index % FACET_POINTS);
        const real area = VALUE(launch->operands.factor) *
                          length(facet_area(&work->surface, facet)) *
                          ring_weight(ring_in_cell(s, cell), at) / FACET_POINTS;
        real value[VECTOR_ROW] = ZERO;
        UNROLL
        for (int c = 0; c < CORNERS; c++)
            lanes_add(value, corner_weight(c, at),
                      values_in(launch->operands.in, work->cell.node[c]), VECTOR_ROW);
        UNROLL
        for (int c = 0; c < CORNERS; c++)
            lanes_add(own.c[c], area * corner_weight(c, at), value, VECTOR_ROW);
    }
    add_over_team(out, (const real *)own.c, REALS(CornerValues));
}

/* Adds to a node's values what its cells give it. */
INLINE void assemble_cells(const State *s, Operands operands, int node) {
    UNROLL
    for (int c = 0; c < CORNERS; c++) {
        const int cell = cell_at_corner(s, node, c);
        if (*cell_kind(s, cell) != CELL_EMPTY)
            lanes_add(values_in(operands.out, node), 1, corners_in(operands.in, cell)->c[c],
                      VECTOR_ROW);
    }
}

#endif
