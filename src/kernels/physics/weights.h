/* Weight and shape functions. Lengths are in cells. Equation numbers in physics/ are those of
 * Wallstedt and Guilkey's WLS paper unless another is named; docs/references.md lists them all. */
#ifndef PHYSICS_WEIGHTS_H
#define PHYSICS_WEIGHTS_H

#include "tensor.h"

/* One-dimensional weights of the nodes at -1, 0 and +1 from a particle's nearest node. */
typedef struct {
    real c[DIM][3];
} AxisWeights;

/* One-dimensional weights, and their derivatives per cell. */
typedef struct {
    AxisWeights value, slope;
} Basis;

INLINE Index stencil_shift(int member) {
    Index shift;
    FOR_AXES(k) {
        shift.c[k] = member % 3 - 1;
        member /= 3;
    }
    return shift;
}

INLINE Index corner_shift(int corner) {
    Index shift;
    FOR_AXES(k)
        shift.c[k] = (corner >> k) & 1;
    return shift;
}

INLINE Vector corner_position(int corner) {
    return index_vector(corner_shift(corner));
}

/* How far the spline weight reaches, in cells. It is also the distance given to a node that sees no
 * surface. */
#define SPLINE_REACH R(1.5)

/* Eq. 4: the quadratic spline, for a particle at `offset` from its nearest node. */
INLINE AxisWeights spline_weights(Vector offset) {
    AxisWeights w;
    FOR_AXES(k) {
        real x = offset.c[k];
        w.c[k][0] = R(0.5) * (R(0.5) - x) * (R(0.5) - x);
        w.c[k][1] = R(0.75) - x * x;
        w.c[k][2] = R(0.5) * (R(0.5) + x) * (R(0.5) + x);
    }
    return w;
}

INLINE real stencil_weight(const AxisWeights *w, Index shift) {
    real weight = 1;
    FOR_AXES(k) /* from the slowest axis, so that a row of nodes shares the partial product */
        weight *= w->c[DIM - 1 - k][shift.c[DIM - 1 - k] + 1];
    return weight;
}

/* How much a neighbour counts when a node leans on others. */
INLINE real nearness(Index shift) {
    real weight = 1;
    FOR_AXES(k)
        weight *= shift.c[k] ? R(NEIGHBOUR_NEARNESS) : 1;
    return weight;
}

/* Eq. 5: the tent function at `r` from its node. */
INLINE real tent(Vector r) {
    real weight = 1;
    FOR_AXES(k)
        weight *= real_max(0, 1 - real_abs(r.c[k]));
    return weight;
}

/* Eq. 5 within one cell: the tent function of `corner` at the point `at` of the unit cell. */
INLINE real corner_weight(int corner, Vector at) {
    real weight = 1;
    FOR_AXES(k)
        weight *= (corner >> k) & 1 ? at.c[k] : 1 - at.c[k];
    return weight;
}

/* Eqs. 5 and 6 along each axis, for the two nodes of a cell. */
INLINE Basis tent_basis(Vector at) {
    Basis basis = ZERO;
    FOR_AXES(k) {
        basis.value.c[k][0] = 1 - at.c[k];
        basis.value.c[k][1] = at.c[k];
        basis.slope.c[k][0] = -1;
        basis.slope.c[k][1] = 1;
    }
    return basis;
}

/* Eq. 6: the gradient of corner_weight. */
INLINE Vector corner_gradient(int corner, Vector at) {
    Vector gradient;
    FOR_AXES(j) {
        gradient.c[j] = (corner >> j) & 1 ? 1 : -1;
        FOR_AXES(k)
            if (k != j)
                gradient.c[j] *= (corner >> k) & 1 ? at.c[k] : 1 - at.c[k];
    }
    return gradient;
}

#endif
