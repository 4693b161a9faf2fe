/* A node's signed distance from the surface, in cells and positive inside. */
#ifndef PHYSICS_SURFACE_H
#define PHYSICS_SURFACE_H

#include "weights.h"

/* Weighted sums over the surface particles that a node sees. */
typedef struct {
    real weight;
    real distance; /* of the node behind each particle's tangent plane */
    Vector normal;
    Vector distance_normal;
} TangentSums;

/* The sums of Eqs. 13 and 15. */
typedef struct {
    real flag;
    real weight;
    Vector position;
} FlagSums;

/* Weighted sums of t (x) n and n (x) n over the same particles, for their tractions t. */
typedef struct {
    Matrix traction_normal;
    Matrix normal_normal;
} TractionSums;

/* Nanson's relation: a reference area vector after the deformation I + h. */
INLINE Vector deformed_area(Matrix h, Vector reference_area) {
    return apply(cofactor(plus_identity(h)), reference_area);
}

INLINE void add_tangent(TangentSums *sums, real weight, Vector r, Vector normal) {
    real distance = dot(normal, r);
    sums->weight += weight;
    sums->distance += weight * distance;
    sums->normal = add_scaled(sums->normal, weight, normal);
    sums->distance_normal = add_scaled(sums->distance_normal, weight * distance, normal);
}

/* The mean distance behind the tangent planes, each weighted again by 1 + n . N, where N is the
 * direction of the mean normal. That changes nothing on a smooth face, favours the nearer face at
 * a corner, and removes the far face of a thin wall altogether. */
INLINE real distance_from_tangents(const TangentSums *sums) {
    Vector normal = scaled(1 / sums->weight, sums->normal);
    Vector facing = scaled(1 / (length(normal) + R(NORMAL_SOFTENING)), normal);
    return (sums->distance + dot(facing, sums->distance_normal)) /
           (sums->weight + dot(facing, sums->normal));
}

INLINE void add_traction(TractionSums *sums, real weight, Vector traction, Vector normal) {
    sums->traction_normal = add_outer(sums->traction_normal, scaled(weight, traction), normal);
    sums->normal_normal = add_outer(sums->normal_normal, scaled(weight, normal), normal);
}

INLINE real fine_ridge(void) {
    return R(PRECISION == 32 ? COARSE_RIDGE : FINE_RIDGE);
}

/* The tensor L that best gives t = L n for all the particles. Marching squares bevels a corner,
 * and L then puts on the bevel what the two faces should have carried. A flat face determines L
 * along one direction only; a small ridge sets the rest to zero. */
INLINE Matrix fit_load(const TractionSums *sums, real ridge) {
    Matrix normals = sums->normal_normal;
    Matrix load = matrix_scaled(1 + ridge, sums->traction_normal);
    real weight = trace(normals);
    FOR_AXES(k)
        normals.c[k][k] += ridge * weight;
    FOR_AXES(k) { /* Gauss-Jordan on columns: cofactors would cancel away in single precision */
        real per_pivot = 1 / normals.c[k][k];
        FOR_AXES(i) {
            normals.c[i][k] *= per_pivot;
            load.c[i][k] *= per_pivot;
        }
        FOR_AXES(j) {
            real factor = j == k ? 0 : normals.c[k][j];
            FOR_AXES(i) {
                normals.c[i][j] -= factor * normals.c[i][k];
                load.c[i][j] -= factor * load.c[i][k];
            }
        }
    }
    return load;
}

/* Likewise, but `guess` and not zero stands for what the particles leave open. */
INLINE Matrix fit_load_from(const TractionSums *sums, Matrix guess) {
    const TractionSums rest = {
        matrix_add_scaled(sums->traction_normal, -1, product(guess, sums->normal_normal)),
        sums->normal_normal};
    return matrix_add_scaled(guess, 1, fit_load(&rest, fine_ridge()));
}

INLINE void add_traction_sums(TractionSums *sums, const TractionSums *more) {
    sums->traction_normal = matrix_add_scaled(sums->traction_normal, 1, more->traction_normal);
    sums->normal_normal = matrix_add_scaled(sums->normal_normal, 1, more->normal_normal);
}

/* Eq. 13's flag, scaled by the particle's share of a cell or of a cell's face, so that it is the
 * paper's 2 and 1 at four particles a cell in 2D and Eq. 14 holds for any number. */
INLINE real particle_flag(real reference_volume, real reference_area) {
    return 8 * reference_volume + 2 * reference_area;
}

/* Eq. 14 */
INLINE real rough_distance_from_flags(real flag) {
    return flag > 2 ? 1 : -1;
}

/* Eq. 17. `surface` is Eq. 15's point, measured from the node; `inward` is Eq. 16's gradient. */
INLINE real distance_from_flags(Vector surface, Vector inward) {
    return dot(surface, inward) < 0 ? length(surface) : -length(surface);
}

/* The spline weight along one axis. It is how much of a flat face a node sees at this depth. */
INLINE real spline_at(real depth) {
    const real rest = real_max(0, SPLINE_REACH - real_abs(depth));
    return rest > 1 ? R(0.75) - depth * depth : rest * rest / 2;
}

/* Its integral from 0 up to a depth of at most SPLINE_REACH. */
INLINE real filled_beyond_half(real depth) {
    const real rest = SPLINE_REACH - depth;
    return depth < R(0.5) ? depth * (R(0.75) - depth * depth / 3) : R(0.5) - rest * rest * rest / 6;
}

/* The share of a node's weight that the material behind the face fills. */
INLINE real filled_behind_face(real depth) {
    return R(0.5) + (depth < 0 ? -filled_beyond_half(-depth) : filled_beyond_half(depth));
}

/* The depth behind a flat face at which the spline weight covers the fraction `filled` of
 * material. The 1/2 level is that of Eq. 44 in Wallstedt's proposal; inverting the profile makes
 * the values either side of it interpolate linearly. */
INLINE real distance_from_volume(real filled) {
    real excess = real_min(real_abs(filled - R(0.5)), R(0.5));
    real depth = 0;
    for (int pass = 0; pass < 4; pass++) /* Newton's method, from below on a concave profile */
        depth += (excess - filled_beyond_half(depth)) / spline_at(depth);
    return filled > R(0.5) ? depth : -depth;
}

/* A node off an acute corner may see only the far face, and lies behind that. So it counts as no
 * further inside than this. */
INLINE real farthest_inside(real filled) {
    return distance_from_volume(filled) + R(CORNER_ROOM);
}

/* Likewise the two faces of a slit that has closed cancel, and would leave a hole round it. */
INLINE real least_inside(real filled) {
    return distance_from_volume(filled) - R(SLIT_ROOM);
}

/* A node on a convex edge has the same distance as those beside it on the two faces. As all three
 * passed through the surface together, half a cell would come or go at once, and an edge in tension
 * would wrinkle. So it counts as up to a quarter of a cell further out. That costs some of the
 * section, so it grows with the `tension`, the trace of the stress over the material's stiffness.
 */
INLINE real edge_setback(const TangentSums *sums, real filled, real tension) {
    const real bend = 1 - length(sums->normal) / (sums->weight + TINY); /* 0.29 at a right angle */
    const real convex =
        real_min(1, real_max(0, R(1 / EDGE_FILLED_RANGE) * (R(EDGE_FILLED) - filled)));
    const real need = real_min(1, real_max(0, R(1 / EDGE_TENSION) * tension));
    return sums->weight > TIE_WIDTH ? R(EDGE_SETBACK) * bend * convex * need * need : 0;
}

#endif
