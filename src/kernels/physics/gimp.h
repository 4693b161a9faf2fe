/* The material point family. Equation numbers here are those of Wallstedt's proposal. */
#ifndef PHYSICS_GIMP_H
#define PHYSICS_GIMP_H

#include "weights.h"

/* One-dimensional weights, and their derivatives per cell. */
typedef struct {
    AxisWeights value, slope;
} Basis;

/* Eq. 1: the tent function averaged over a particle of half-width l, up to half a cell. With
 * l = 0 that is MPM's tent, and with l = 1/2 the quadratic B-spline. */
INLINE Basis gimp_basis(Vector offset, Vector half_width) {
    Basis basis;
    FOR_AXES(k) {
        real x = offset.c[k];
        real l = half_width.c[k];
        /* The shares of the particle above and below its nearest node. A point on it is above. */
        real per_width = 1 / (2 * l + TINY);
        real above = real_min(1, real_max(0, (x + l + TINY) * per_width));
        real below = 1 - above;
        real upper = above * above * l + real_max(0, x - l);
        real lower = below * below * l + real_max(0, -x - l);
        basis.value.c[k][0] = lower;
        basis.value.c[k][1] = 1 - lower - upper;
        basis.value.c[k][2] = upper;
        basis.slope.c[k][0] = -below;
        basis.slope.c[k][1] = below - above;
        basis.slope.c[k][2] = above;
    }
    return basis;
}

/* cpGIMP's particle size. The proposal scales each side by F's diagonal; the length of F's row is
 * the same for a stretch along the axes, and does not vanish under rotation. */
INLINE Vector stretched_half_width(real at_rest, Matrix h) {
    Matrix f = plus_identity(h);
    Vector half_width;
    FOR_AXES(i) {
        real square = 0;
        FOR_AXES(j)
            square += f.c[i][j] * f.c[i][j];
        half_width.c[i] = real_min(R(0.5), at_rest * real_sqrt(square));
    }
    return half_width;
}

INLINE Vector stencil_gradient(const Basis *basis, Index shift) {
    Vector gradient;
    FOR_AXES(j) {
        gradient.c[j] = 1;
        FOR_AXES(k)
            gradient.c[j] *= (k == j ? &basis->slope : &basis->value)->c[k][shift.c[k] + 1];
    }
    return gradient;
}

typedef struct {
    real mass;
    Vector momentum, force;
} GimpSums;

/* What a particle offers to the nodes round it. */
typedef struct {
    Basis basis;
    GimpSums own;           /* with the momentum extrapolated to its nearest node */
    Matrix stress_volume;   /* per cell size */
    Matrix momentum_change; /* per cell, if gradient enhanced */
} GimpSample;

/* Eqs. 2-4 and 24, for the node at `shift` from the particle's nearest. */
INLINE void add_gimp_sample(GimpSums *sums, const GimpSample *sample, Index shift, bool enhanced) {
    real weight = stencil_weight(&sample->basis.value, shift);
    Vector momentum = sample->own.momentum;
    if (enhanced)
        momentum = add_scaled(momentum, 1, apply(sample->momentum_change, index_vector(shift)));
    sums->mass += weight * sample->own.mass;
    sums->momentum = add_scaled(sums->momentum, weight, momentum);
    sums->force = subtract(add_scaled(sums->force, weight, sample->own.force),
                           apply(sample->stress_volume, stencil_gradient(&sample->basis, shift)));
}

#endif
