/* The material point family. Equation numbers here are those of Wallstedt's proposal. */
#ifndef PHYSICS_GIMP_H
#define PHYSICS_GIMP_H

#include "lanes.h"
#include "weights.h"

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
INLINE Vector stretched_half_width(Vector at_rest, Matrix h) {
    Matrix f = plus_identity(h);
    Vector half_width;
    FOR_AXES(i) {
        real square = 0;
        FOR_AXES(j)
            square += f.c[i][j] * at_rest.c[j] * (f.c[i][j] * at_rest.c[j]);
        half_width.c[i] = real_min(R(0.5), real_sqrt(square));
    }
    return half_width;
}

enum {
    GIMP_MASS = 0,
    GIMP_FORCE = 1,
    GIMP_MOMENTUM = 1 + DIM,
    GIMP_LANES = PADDED(1 + 2 * DIM),
    FORCE_LANES = FRONT(GIMP_LANES, 1 + DIM),
};

typedef struct {
    real c[GIMP_LANES];
} GimpSums;

/* What a particle offers to the nodes round it. */
typedef struct {
    GimpSums own;
    real stress[DIM][FORCE_LANES]; /* minus stress times volume: the force per unit of gradient */
} GimpSample;

/* Eq. 24: the change in the momentum that a particle offers, per cell along each axis. */
typedef struct {
    GimpSums along[DIM];
} MomentumSlopes;

/* Eqs. 2-4, for the node at `shift` from the particle's nearest. `slopes` may be NULL. The weights
 * are applied from the slowest axis inwards, so a row of nodes shares all but the last two lines.
 */
INLINE void add_gimp_sample(GimpSums *sums, const GimpSample *sample, const Basis *basis,
                            const MomentumSlopes *slopes, Index shift) {
    GimpSums term;
    lanes_copy(term.c, sample->own.c, GIMP_LANES);
    FOR_AXES(k)
        if (slopes)
            lanes_add(term.c, (real)shift.c[k], slopes->along[k].c, GIMP_LANES);
    real weight = 1;
    UNROLL
    for (int k = DIM - 1; k >= 0; k--) {
        real value = basis->value.c[k][shift.c[k] + 1];
        real slope = basis->slope.c[k][shift.c[k] + 1];
        real stress[FORCE_LANES];
        lanes_scale(stress, weight, sample->stress[k], FORCE_LANES);
        if (k > 0) {
            lanes_scale(term.c, value, term.c, GIMP_LANES);
            lanes_add(term.c, slope, stress, FORCE_LANES);
            weight *= value;
        } else {
            lanes_add(sums->c, value, term.c, GIMP_LANES);
            lanes_add(sums->c, slope, stress, FORCE_LANES);
        }
    }
}

#endif
