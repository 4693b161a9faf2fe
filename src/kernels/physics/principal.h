/* Functions of a symmetric tensor that are given by its principal values. One value is told apart
 * from the other two, which are then a problem in a plane, after Scherzinger and Dohrmann (2008).
 * That stays accurate where two are equal, and has no branches. */
#ifndef PHYSICS_PRINCIPAL_H
#define PHYSICS_PRINCIPAL_H

#include "deformation.h"

/* With a, b and c the unit vectors along the axes of the three values. */
typedef struct {
    real value[3];  /* the second is at least the third */
    Symmetric lone; /* a (x) a */
    Symmetric pair; /* b (x) b - c (x) c */
} Principal;

/* Sets the value of a deviator that is furthest from its other two, and that value's axis. Scaled
 * to n : n = 6, it is the root of x^3 - 3 x = det n that is between sqrt(3) and 2 in size. */
INLINE void find_lone_value(Symmetric shear, Principal *principal) {
    const real square = contraction(shear, shear) * (R(1) / 6);
    const real per_size = 1 / real_sqrt(square + TINY);
    const Symmetric n = symmetric_scaled(per_size, shear);
    const real third = symmetric_determinant(n);
    real x = R(1.7320508075688772935) + R(0.134) * real_abs(third); /* within 0.014 */
    UNROLL
    for (int pass = 0; pass < 2; pass++) { /* Halley's method, which cubes that error each time */
        const real miss = x * (x * x - 3) - real_abs(third);
        const real slope = 3 * (x * x - 1);
        x -= miss * slope / (slope * slope - 3 * miss * x);
    }
    x = third < 0 ? -x : x;
    principal->value[0] = x * square * per_size;
    principal->lone = symmetric_scaled(
        1 / (3 * (x * x - 1)),
        plus_diagonal(symmetric_sum(symmetric_square(n), symmetric_scaled(x, n)), x * x - 3));
}

/* Of a tensor with no trace. In 1D and 2D, z is a principal axis. */
INLINE Principal principal_of(Symmetric shear) {
    Principal principal = ZERO;
    principal.value[0] = shear.c[2];
    principal.lone.c[2] = 1;
    if (DIM == 3)
        find_lone_value(shear, &principal);
    const real centre = -principal.value[0] / 2; /* of Mohr's circle for the pair */
    const Symmetric rest =
        plus_diagonal(symmetric_sum(shear, symmetric_scaled(3 * centre, principal.lone)), -centre);
    const real square = contraction(rest, rest) / 2;
    const real per_radius = 1 / real_sqrt(square + TINY);
    principal.value[1] = centre + square * per_radius;
    principal.value[2] = centre - square * per_radius;
    principal.pair = symmetric_scaled(per_radius, rest);
    return principal;
}

/* Values that were equal must have stayed so, since they have no axes of their own. */
INLINE Symmetric from_principal(const Principal *principal) {
    const real *value = principal->value;
    const real centre = (value[1] + value[2]) / 2;
    return plus_diagonal(
        symmetric_sum(symmetric_scaled(value[0] - centre, principal->lone),
                      symmetric_scaled((value[1] - value[2]) / 2, principal->pair)),
        centre);
}

#endif
