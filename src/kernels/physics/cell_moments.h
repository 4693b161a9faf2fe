/* The adjoint transfer's integrals over a cell. Within it the stress and the velocity's gradient
 * are both sums of tent functions, so the integrals of their products in pairs give the force, and
 * its transpose the strain. */
#ifndef PHYSICS_CELL_MOMENTS_H
#define PHYSICS_CELL_MOMENTS_H

#include "pooling.h"
#include "quadrature.h"

/* See find_corner_values. The fit raises a curved field by 1/8 of its second derivative, and the
 * tents raise its mean over a cell by 1/12. This takes both off again. */
#define STRESS_CURVATURE_CORRECTION (R(5) / 24)

/* The integrals over the material of products of (1 - x)^2, x (1 - x) and x^2 along the axes. */
typedef struct WHOLE_PAIRS {
    real c[STENCIL];
} CellMoments;

/* Where the product of two corners' tent functions is among them. */
INLINE int pair_index(int a, int b) {
    int index = 0;
    UNROLL
    for (int k = DIM - 1; k >= 0; k--)
        index = 3 * index + (a >> k & 1) + (b >> k & 1);
    return index;
}

INLINE real whole_cell_moment(int index) {
    real moment = 1;
    FOR_AXES(k)
        moment *= stencil_shift(index).c[k] ? R(1) / 3 : R(1) / 6;
    return moment;
}

/* The integral of a corner's tent function. `moments` is NULL for a whole cell. */
INLINE real corner_volume(const CellMoments *moments, int corner) {
    real volume = 0;
    UNROLL
    for (int c = 0; c < CORNERS; c++)
        volume += moments ? moments->c[pair_index(corner, c)] : R(1) / (CORNERS * CORNERS);
    return volume;
}

/* Along the radius, the products of tent functions have their centroids at 1/4, 1/2 and 3/4 of the
 * cell. */
INLINE CellMoments whole_cell_moments(Ring ring) {
    CellMoments moments;
    UNROLL
    for (int index = 0; index < STENCIL; index++)
        moments.c[index] =
            whole_cell_moment(index) * (ring.first + ring.slope * (real)(1 + index % 3) / 4);
    return moments;
}

INLINE void add_point_moments(CellMoments *moments, Vector at, real volume) {
    AxisWeights products;
    FOR_AXES(k) {
        products.c[k][0] = (1 - at.c[k]) * (1 - at.c[k]);
        products.c[k][1] = (1 - at.c[k]) * at.c[k];
        products.c[k][2] = at.c[k] * at.c[k];
    }
    UNROLL
    for (int i = 0; i < 3; i++)
        products.c[DIM - 1][i] *= volume;
    UNROLL
    for (int index = 0; index < STENCIL; index++)
        moments->c[index] += stencil_weight(&products, stencil_shift(index));
}

/* By a degree-2 rule. */
INLINE void add_simplex_moments(CellMoments *moments, const Simplex *simplex, Ring ring) {
    const real share = simplex_volume(simplex) / (DIM + 1);
    UNROLL
    for (int q = 0; q < DIM + 1; q++) {
        const Vector at = simplex_point(simplex, q);
        add_point_moments(moments, at, share * ring_weight(ring, at));
    }
}

/* By a team. */
INLINE void find_cut_moments(const CutSurface *surface, Ring ring, CellMoments *moments) {
    CellMoments own = ZERO;
    FOR_TEAM(index, simplex_count(surface)) {
        const Simplex simplex = cut_simplex(surface, index);
        add_simplex_moments(&own, &simplex, ring);
    }
    clear_by_team(moments->c, STENCIL);
    add_over_team(moments->c, own.c, STENCIL);
}

/* The integral of the field with these corner values, times the tent function of corner `a`. Each
 * corner has `lanes` values. */
INLINE void find_corner_moment(const CellMoments *moments, const real *value, int lanes, int a,
                               real *moment) {
    real sum[FIT_LANES] = ZERO;
    UNROLL
    for (int b = 0; b < CORNERS; b++)
        lanes_add(sum, moments->c[pair_index(a, b)], value + b * lanes, lanes);
    lanes_copy(moment, sum, lanes);
}

/* The velocity's derivative along each axis, each in a row, and a lane for 1. */
enum {
    STRAIN_VOLUME = VECTOR_ROW > DIM ? DIM : DIM *DIM,
    STRAIN_LANES = VECTOR_ROW > DIM ? DIM *VECTOR_ROW : DIM *DIM + 1,
};

typedef struct {
    real c[ROWS * STRAIN_LANES];
} StrainRows;

/* These rows are put together from vectors, and a CPU would stall on reading them in wider pieces.
 * So they are worked on in slices, which are single lanes on a GPU. */
enum { SLICE = PADDED(1) };

INLINE void add_by_slices(real *sum, real factor, const real *x) {
    UNROLL
    for (int first = 0; first < STRAIN_LANES; first += SLICE)
        lanes_add(sum + first, factor, x + first, SLICE);
}

INLINE void scale_by_slices(real *result, real factor, const StrainRows *x) {
    UNROLL
    for (int row = 0; row < ROWS * STRAIN_LANES; row += STRAIN_LANES) {
        UNROLL
        for (int first = 0; first < STRAIN_LANES; first += SLICE)
            lanes_scale(result + row + first, factor, x->c + row + first, SLICE);
    }
}

INLINE void clear_by_slices(real *lanes, int count) {
    const real none[SLICE] = ZERO;
    UNROLL
    for (int first = 0; first < count; first += SLICE)
        lanes_copy(lanes + first, none, SLICE);
}

INLINE void add_volume(real *lanes, real volume) {
    real unit[SLICE] = ZERO;
    unit[STRAIN_VOLUME % SLICE] = 1;
    lanes_add(lanes + STRAIN_VOLUME / SLICE * SLICE, volume, unit, SLICE);
}

/* The integral of a corner's tent function times the velocity's gradient, and times 1. */
INLINE void strain_moment(real *moment, const real velocity[CORNERS][VECTOR_ROW],
                          const CellMoments *moments, int corner) {
    real volume = 0;
    clear_by_slices(moment, STRAIN_LANES);
    UNROLL
    for (int c = 0; c < CORNERS; c++) {
        const real product = moments->c[pair_index(corner, c)];
        volume += product;
        FOR_AXES(k) {
            real difference[VECTOR_ROW];
            lanes_copy(difference, velocity[c | 1 << k], VECTOR_ROW);
            lanes_add(difference, -1, velocity[c & ~(1 << k)], VECTOR_ROW);
            lanes_add(moment + k * VECTOR_ROW, product, difference, VECTOR_ROW);
        }
    }
    add_volume(moment, volume);
}

/* The transpose of find_corner_values, for the node at `corner`. It takes the moment of the corner
 * across the edge along `axis`, or with an axis of -1 its own. */
INLINE void add_strain_moment(StrainRows *sums, const real *moment, int corner, int axis) {
    if (axis < 0)
        add_by_slices(sums->c, 1, moment);
    FOR_AXES(k)
        if (axis < 0 || axis == k)
            add_by_slices(sums->c + (1 + k) * STRAIN_LANES,
                          corner >> k & 1 ? -STRESS_CURVATURE_CORRECTION
                                          : STRESS_CURVATURE_CORRECTION,
                          moment);
}

/* What those give a node whose cells are all whole, in closed form. `sums` starts as zeros, and
 * `velocity` is used up. */
INLINE void whole_cells_strain(StrainRows *sums, real velocity[STENCIL][VECTOR_ROW]) {
    const real line[3][3] = {{R(1) / 6, R(2) / 3, R(1) / 6}, {R(-0.5), 0, R(0.5)}, {1, -2, 1}};
    AxisSums differences;
    FOR_AXES(k) {
        UNROLL
        for (int i = 0; i < 9; i++)
            differences.c[k][i / 3][i % 3] = line[i / 3][i % 3];
    }
    sum_along_axes(velocity, &differences);
    FOR_AXES(k) {
        lanes_copy(sums->c + k * VECTOR_ROW, velocity[second_sum_along(k)], VECTOR_ROW);
        FOR_AXES(j)
            lanes_scale(sums->c + (1 + j) * STRAIN_LANES + k * VECTOR_ROW,
                        STRESS_CURVATURE_CORRECTION,
                        velocity[second_sum_along(k) + second_sum_along(j)], VECTOR_ROW);
    }
    add_volume(sums->c, 1);
}

#endif
