/* Contact at a node: where each side's surface is, and the impulse between them. */
#ifndef PHYSICS_CONTACT_H
#define PHYSICS_CONTACT_H

#include "surface.h"

/* Spline-weighted sums of the particles' volumes, and of those times their offsets from a node. */
typedef struct {
    real filled;
    Vector moment;
} VolumeSums;

/* A body's surface as a node sees it. */
typedef struct {
    real distance; /* in cells, positive inside */
    Vector normal; /* outward; its length is how far it can be trusted */
} Outline;

/* The mean normal is short at a corner, so a flat face that the corner presses on weighs more in
 * the contact normal. */
INLINE Outline outline_from_tangents(const TangentSums *sums) {
    Vector mean = scaled(1 / sums->weight, sums->normal);
    real flatness = dot(mean, mean) * dot(mean, mean);
    Outline outline = {distance_from_tangents(sums), scaled(flatness * flatness, mean)};
    return outline;
}

/* Without surface particles. The filled share places a thick body's face, but would put that of a
 * chip too far back. The material's centroid does not: the line through its values for a face at
 * depths 0 and -3/2 bounds the distance from below. */
INLINE Outline outline_from_volume(const VolumeSums *sums) {
    const real centroid_at_face = R(13) / 32;
    Vector centroid = scaled(1 / sums->filled, sums->moment);
    real reach = length(centroid);
    real from_centroid =
        (centroid_at_face - reach) * (SPLINE_REACH / (SPLINE_REACH - centroid_at_face));
    Outline outline = {
        real_max(distance_from_volume(sums->filled), from_centroid),
        scaled(-R(VOLUME_NORMAL_TRUST) / real_max(reach, centroid_at_face), centroid)};
    return outline;
}

/* The change in relative velocity that cuts its part along `normal` down to `allowed`, with
 * Coulomb friction. Times the reduced mass, it is the impulse of Bardenhagen et al. (2001). */
INLINE Vector contact_change(Vector relative, Vector normal, real allowed, real friction) {
    real approach = dot(relative, normal);
    real stopped = real_max(0, approach - allowed);
    Vector sliding = add_scaled(relative, -approach, normal);
    real gripped = real_min(1, friction * stopped / (length(sliding) + TINY));
    return add_scaled(scaled(-stopped, normal), -gripped, sliding);
}

#endif
