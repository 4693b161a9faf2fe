/* The weighted least squares fit of one plane per quantity to the particles round a node. */
#ifndef PHYSICS_FIT_H
#define PHYSICS_FIT_H

#include "lanes.h"

/* The fitted quantities lie side by side, padded to whole vector registers. Position is one of
 * them, so the moment matrix of Eq. 9 is summed by the same instructions as its right-hand sides.
 */
enum {
    FIT_POSITION = 0,
    FIT_VELOCITY = DIM,
    FIT_STRESS = 2 * DIM,
    FIT_DENSITY = FIT_STRESS + SYMMETRIC,
    FIT_SKEW = FIT_DENSITY + 1, /* see pull_back.h */
    /* In 3D the two share their lanes, as any more would cost a vector. So a case with body forces
     * keeps no geometry there. */
    FIT_BODY_ACCELERATION = FIT_SKEW + (DIM == 3 ? 0 : TURNING_AXES),
    FIT_LANES = PADDED(FIT_BODY_ACCELERATION + DIM),
};

typedef struct {
    real c[FIT_LANES];
} FitValues;

/* The value and slopes of Eq. 7. The sums of W f and of W f r that give them have this form too. */
typedef struct {
    FitValues value;
    FitValues slope[DIM];
} Planes;

INLINE Vector fit_vector(const FitValues *values, int first) {
    return lanes_vector(values->c + first);
}

INLINE Symmetric fit_stress(const FitValues *values) {
    Symmetric stress;
    UNROLL
    for (int k = 0; k < SYMMETRIC; k++)
        stress.c[k] = values->c[FIT_STRESS + k];
    return stress;
}

INLINE void add_fit_values(FitValues *sum, real weight, const FitValues *values) {
    lanes_add(sum->c, weight, values->c, FIT_LANES);
}

/* Sets of the rows of Eq. 9: bit 0 is the value, and bit 1 + k the slope along k. */
enum { ALL_ROWS = (2 << DIM) - 1 };

/* Eq. 9: one particle's terms, for the node at `shift` from where its position is measured. */
INLINE void add_moments(Planes *moments, int rows, real weight, const FitValues *particle,
                        Index shift) {
    enum { POSITION_LANES = FRONT(FIT_LANES, DIM) };
    real origin[POSITION_LANES] = ZERO;
    set_lanes(origin + FIT_POSITION, index_vector(shift));
    FitValues values;
    lanes_copy(values.c, particle->c, FIT_LANES);
    lanes_add(values.c, -1, origin, POSITION_LANES);
    if (rows & 1)
        add_fit_values(&moments->value, weight, &values);
    FOR_AXES(k)
        if (rows & 2 << k)
            add_fit_values(&moments->slope[k],
                           weight * (particle->c[FIT_POSITION + k] - (real)shift.c[k]), &values);
}

/* Eq. 10, solved about the weighted centroid, where it is a well-scaled DIM x DIM system. Falls
 * back on the weighted mean (Sec. 3.5), and returns false, if the caller does not want slopes or
 * the particles lie too near a line or plane to give them. */
INLINE bool fit_planes(Planes *planes, const Planes *sums, real total_weight, bool want_slopes) {
    const real least_spread = R(DIRECT_LEAST_SPREAD) / (1 << 2 * DIM);
    const real per_weight = 1 / total_weight;
    FitValues mean;
    lanes_scale(mean.c, per_weight, sums->value.c, FIT_LANES);
    Vector centroid = fit_vector(&mean, FIT_POSITION);

    FitValues covariance[DIM];
    Matrix spread;
    FOR_AXES(k) {
        lanes_scale(covariance[k].c, per_weight, sums->slope[k].c, FIT_LANES);
        add_fit_values(&covariance[k], -centroid.c[k], &mean);
        FOR_AXES(j)
            spread.c[k][j] = covariance[k].c[FIT_POSITION + j];
    }
    real spread_volume = determinant(spread);
    bool sloped = want_slopes && spread_volume > least_spread;
    Matrix inverse = matrix_scaled(sloped ? 1 / spread_volume : 0, cofactor(spread));
    FOR_AXES(k) {
        lanes_scale(planes->slope[k].c, inverse.c[k][0], covariance[0].c, FIT_LANES);
        FOR_AXES(j)
            if (j > 0)
                add_fit_values(&planes->slope[k], inverse.c[k][j], &covariance[j]);
        add_fit_values(&mean, -centroid.c[k], &planes->slope[k]);
    }
    lanes_copy(planes->value.c, mean.c, FIT_LANES);
    return sloped;
}

/* Adds `weight` times the planes' values at `r` from their node. */
INLINE void add_plane_values(FitValues *sum, real weight, const Planes *planes, Vector r) {
    FitValues values;
    lanes_copy(values.c, planes->value.c, FIT_LANES);
    FOR_AXES(k)
        add_fit_values(&values, r.c[k], &planes->slope[k]);
    add_fit_values(sum, weight, &values);
}

/* Adds `weight` times the planes, moved to a node at `r` from their own. */
INLINE void add_shifted_planes(Planes *sum, real weight, const Planes *planes, Vector r) {
    add_plane_values(&sum->value, weight, planes, r);
    FOR_AXES(k)
        add_fit_values(&sum->slope[k], weight, &planes->slope[k]);
}

#endif
