/* The weighted least squares fit of one plane per field to the particles round a node. */
#ifndef PHYSICS_FIT_H
#define PHYSICS_FIT_H

#include "tensor.h"

/* The fields lie side by side, padded to whole vector registers. Position is one of them, so the
 * moment matrix of Eq. 9 is summed by the same instructions as its right-hand sides. */
enum {
    FIELD_POSITION = 0,
    FIELD_VELOCITY = DIM,
    FIELD_STRESS = 2 * DIM,
    FIELD_DENSITY = FIELD_STRESS + SYMMETRIC,
    FIELD_BODY_ACCELERATION = FIELD_DENSITY + 1,
    FIELDS = (FIELD_BODY_ACCELERATION + DIM + 3) / 4 * 4,
};

typedef struct {
    real c[FIELDS];
} Fields;

/* Before fit_planes, the sums of W f and of W f r; after it, the value and slopes of Eq. 7. */
typedef struct {
    Fields value;
    Fields slope[DIM];
} Planes;

INLINE Vector field_vector(const Fields *fields, int first) {
    Vector v;
    FOR_AXES(k)
        v.c[k] = fields->c[first + k];
    return v;
}

INLINE Symmetric field_stress(const Fields *fields) {
    Symmetric stress;
    for (int k = 0; k < SYMMETRIC; k++)
        stress.c[k] = fields->c[FIELD_STRESS + k];
    return stress;
}

INLINE void add_fields(Fields *__restrict__ sum, real weight, const Fields *__restrict__ fields) {
#ifdef _OPENMP
#pragma omp simd
#endif
    for (int f = 0; f < FIELDS; f++)
        sum->c[f] += weight * fields->c[f];
}

/* Eq. 9: one particle's terms. Its position field is measured from the node, in cells. */
INLINE void add_moments(Planes *moments, real weight, const Fields *particle) {
    add_fields(&moments->value, weight, particle);
    FOR_AXES(k)
        add_fields(&moments->slope[k], weight * particle->c[FIELD_POSITION + k], particle);
}

/* Eq. 10, solved about the weighted centroid, where it is a well-scaled DIM x DIM system. Falls
 * back on the weighted mean (Sec. 3.5), and returns false, if the caller does not want slopes or
 * the particles lie too near a line or plane to give them. */
INLINE bool fit_planes(Planes *planes, real total_weight, bool want_slopes) {
    const real least_spread = R(1e-3) / (1 << 2 * DIM); /* of a full stencil's determinant */
    const real per_weight = 1 / total_weight;
    Planes fit = ZERO;
    add_fields(&fit.value, per_weight, &planes->value);
    Vector centroid = field_vector(&fit.value, FIELD_POSITION);

    Fields covariance[DIM] = ZERO;
    Matrix spread;
    FOR_AXES(k) {
        add_fields(&covariance[k], per_weight, &planes->slope[k]);
        add_fields(&covariance[k], -centroid.c[k], &fit.value);
        FOR_AXES(j)
            spread.c[k][j] = covariance[k].c[FIELD_POSITION + j];
    }
    real spread_volume = determinant(spread);
    bool sloped = want_slopes && spread_volume > least_spread;
    if (sloped) {
        Matrix inverse = matrix_scaled(1 / spread_volume, cofactor(spread));
        FOR_AXES(k) {
            FOR_AXES(j)
                add_fields(&fit.slope[k], inverse.c[k][j], &covariance[j]);
            add_fields(&fit.value, -centroid.c[k], &fit.slope[k]);
        }
    }
    *planes = fit;
    return sloped;
}

/* Adds `weight` times the planes' values at `r` from their node. */
INLINE void add_plane_values(Fields *sum, real weight, const Planes *planes, Vector r) {
    add_fields(sum, weight, &planes->value);
    FOR_AXES(k)
        add_fields(sum, weight * r.c[k], &planes->slope[k]);
}

/* Adds `weight` times the planes, moved to a node at `r` from their own. */
INLINE void add_shifted_planes(Planes *sum, real weight, const Planes *planes, Vector r) {
    add_plane_values(&sum->value, weight, planes, r);
    FOR_AXES(k)
        add_fields(&sum->slope[k], weight, &planes->slope[k]);
}

#endif
