/* What is prescribed for one axis of the velocity on the surface near a cell. */
#ifndef PHYSICS_GRIP_H
#define PHYSICS_GRIP_H

#include "surface.h"

/* Weighted sums over the held surface particles, at r from a node. */
typedef struct {
    real weight, velocity;
    Vector position, velocity_position; /* of r, and of v r */
    Matrix spread, normals;             /* of r (x) r, and of n (x) n */
} HeldSums;

INLINE void add_held_point(HeldSums *sums, real weight, Vector r, Vector normal, real velocity) {
    sums->weight += weight;
    sums->velocity += weight * velocity;
    sums->position = add_scaled(sums->position, weight, r);
    sums->velocity_position = add_scaled(sums->velocity_position, weight * velocity, r);
    sums->spread = add_outer(sums->spread, scaled(weight, r), r);
    sums->normals = add_outer(sums->normals, scaled(weight, normal), normal);
}

/* Adds those of the node at `shift`. */
INLINE void pool_held_sums(HeldSums *sums, const HeldSums *other, Vector shift) {
    const Vector position = add_scaled(other->position, other->weight, shift);
    sums->weight += other->weight;
    sums->velocity += other->velocity;
    sums->position = add_scaled(sums->position, 1, position);
    sums->velocity_position = add_scaled(
        add_scaled(sums->velocity_position, 1, other->velocity_position), other->velocity, shift);
    sums->spread =
        add_outer(add_outer(matrix_add_scaled(sums->spread, 1, other->spread), position, shift),
                  shift, other->position);
    sums->normals = matrix_add_scaled(sums->normals, 1, other->normals);
}

/* The prescribed velocity as a plane. The cut surface passes a little way off a corner, and on a
 * flat face nothing is prescribed of the slope across it. There the material's own slope is taken.
 */
typedef struct {
    real velocity;
    Vector centroid, slope;
    Matrix unknown;   /* projects on the directions in which the slope is not prescribed */
    Matrix held_part; /* takes a facet's area vector to the part of it that is held */
} Grip;

/* `normals` sums n (x) n over all the surface particles, held or not. A facet that bevels the
 * corner between a held face and a free one is held over the area that it projects on the held
 * face. */
INLINE Grip fit_grip(const HeldSums *sums, Matrix normals) {
    const real least_spread = R(GRIP_LEAST_VARIANCE);
    const Matrix none = ZERO;
    const Matrix identity = plus_identity(none);
    Grip grip;
    grip.velocity = sums->velocity / sums->weight;
    grip.centroid = scaled(1 / sums->weight, sums->position);
    const Matrix spread = add_outer(
        matrix_add_scaled(matrix_scaled(least_spread, identity), 1 / sums->weight, sums->spread),
        scaled(-1, grip.centroid), grip.centroid);
    const Matrix inverse = matrix_scaled(1 / determinant(spread), cofactor(spread));
    grip.slope = apply(inverse, add_scaled(scaled(1 / sums->weight, sums->velocity_position),
                                           -grip.velocity, grip.centroid));
    grip.unknown = matrix_scaled(least_spread, inverse);
    const TractionSums held = {sums->normals, normals};
    grip.held_part = fit_load_from(&held, matrix_scaled(sums->weight / trace(normals), identity));
    return grip;
}

/* The fit leaves about 1% of a slope along the face unknown. This squares that share. */
INLINE void sharpen_grip(Grip *grip) {
    grip->slope = add_scaled(grip->slope, 1, apply(grip->unknown, grip->slope));
    grip->unknown = product(grip->unknown, grip->unknown);
}

/* Where the material's velocity has the gradient `own_slope`. */
INLINE Vector grip_slope(const Grip *grip, Vector own_slope) {
    return add_scaled(grip->slope, 1, apply(grip->unknown, own_slope));
}

INLINE real grip_velocity(const Grip *grip, Vector at, Vector slope) {
    return grip->velocity + dot(slope, subtract(at, grip->centroid));
}

/* The volume between a held piece of a facet and the true face, which cutting has bevelled off. */
INLINE real bevelled_volume(const Grip *grip, Vector at, Vector held_area) {
    return dot(apply(grip->unknown, subtract(grip->centroid, at)), held_area);
}

#endif
