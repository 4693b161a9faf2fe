/* The turning of a rigid body. It is in three dimensions and double precision for every variant. */
#ifndef PHYSICS_ROTATION_H
#define PHYSICS_ROTATION_H

#include "portable.h"

typedef struct {
    double c[3];
} Triple;

typedef struct {
    Triple column[3];
} Triad;

/* a + factor b */
INLINE Triple triple_along(Triple a, double factor, Triple b) {
    UNROLL
    for (int k = 0; k < 3; k++)
        a.c[k] += factor * b.c[k];
    return a;
}

INLINE Triple triple_scaled(double factor, Triple a) {
    const Triple none = ZERO;
    return triple_along(none, factor, a);
}

INLINE double triple_dot(Triple a, Triple b) {
    return a.c[0] * b.c[0] + a.c[1] * b.c[1] + a.c[2] * b.c[2];
}

INLINE Triple triple_cross(Triple a, Triple b) {
    Triple result;
    UNROLL
    for (int k = 0; k < 3; k++)
        result.c[k] = a.c[(k + 1) % 3] * b.c[(k + 2) % 3] - a.c[(k + 2) % 3] * b.c[(k + 1) % 3];
    return result;
}

INLINE Triple triad_times(const Triad *m, Triple v) {
    return triple_along(triple_along(triple_scaled(v.c[0], m->column[0]), v.c[1], m->column[1]),
                        v.c[2], m->column[2]);
}

/* Turns axes by a small angle. Cayley's formula keeps them at right angles and of unit length. */
INLINE Triad turned(const Triad *axes, Triple angle) {
    const double factor = 1 / (1 + triple_dot(angle, angle) / 4);
    Triad result;
    UNROLL
    for (int k = 0; k < 3; k++) {
        const Triple once = triple_cross(angle, axes->column[k]);
        result.column[k] = triple_along(axes->column[k], factor,
                                        triple_along(once, 0.5, triple_cross(angle, once)));
    }
    return result;
}

/* The angular velocity of a body with these axes. `per_inertia` is the inverse of its inertia
 * tensor at rest, and `spin` its angular momentum about its centre. */
INLINE Triple rate_of_turn(const Triad *axes, const Triad *per_inertia, Triple spin) {
    Triple own;
    UNROLL
    for (int k = 0; k < 3; k++)
        own.c[k] = triple_dot(axes->column[k], spin);
    return triad_times(axes, triad_times(per_inertia, own));
}

/* Likewise in the middle of a step. Unless it spins about a principal axis, it changes on the way.
 */
INLINE Triple rate_over_step(const Triad *axes, const Triad *per_inertia, Triple spin, double dt) {
    const Triple first = rate_of_turn(axes, per_inertia, spin);
    Triple rate = first;
    ROLLED
    for (int pass = 0; pass < 3; pass++) {
        const Triad last = turned(axes, triple_scaled(dt, rate));
        rate = triple_scaled(0.5, triple_along(first, 1, rate_of_turn(&last, per_inertia, spin)));
    }
    return rate;
}

#endif
