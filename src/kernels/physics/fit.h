/* The weighted least squares fit of one plane per field to the particles round a node. */
#ifndef PHYSICS_FIT_H
#define PHYSICS_FIT_H

#include "lanes.h"

/* The fields lie side by side, padded to whole vector registers. Position is one of them, so the
 * moment matrix of Eq. 9 is summed by the same instructions as its right-hand sides. */
enum {
    FIELD_POSITION = 0,
    FIELD_VELOCITY = DIM,
    FIELD_STRESS = 2 * DIM,
    FIELD_DENSITY = FIELD_STRESS + SYMMETRIC,
    FIELD_BODY_ACCELERATION = FIELD_DENSITY + 1,
    FIELDS = PADDED(FIELD_BODY_ACCELERATION + DIM),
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
    return lanes_vector(fields->c + first);
}

INLINE Symmetric field_stress(const Fields *fields) {
    Symmetric stress;
    UNROLL
    for (int k = 0; k < SYMMETRIC; k++)
        stress.c[k] = fields->c[FIELD_STRESS + k];
    return stress;
}

INLINE void add_fields(Fields *sum, real weight, const Fields *fields) {
    lanes_add(sum->c, weight, fields->c, FIELDS);
}

/* Sets of the rows of Eq. 9: bit 0 is the value, and bit 1 + k the slope along k. */
enum { ALL_ROWS = (2 << DIM) - 1 };

/* Eq. 9: one particle's terms, for the node at `shift` from where its position is measured. */
INLINE void add_moments(Planes *moments, int rows, real weight, const Fields *particle,
                        Index shift) {
    enum { POSITION_LANES = FRONT(FIELDS, DIM) };
    real origin[POSITION_LANES] = ZERO;
    set_lanes(origin + FIELD_POSITION, index_vector(shift));
    Fields fields;
    lanes_copy(fields.c, particle->c, FIELDS);
    lanes_add(fields.c, -1, origin, POSITION_LANES);
    if (rows & 1)
        add_fields(&moments->value, weight, &fields);
    FOR_AXES(k)
        if (rows & 2 << k)
            add_fields(&moments->slope[k],
                       weight * (particle->c[FIELD_POSITION + k] - (real)shift.c[k]), &fields);
}

/* Eq. 10, solved about the weighted centroid, where it is a well-scaled DIM x DIM system. Falls
 * back on the weighted mean (Sec. 3.5), and returns false, if the caller does not want slopes or
 * the particles lie too near a line or plane to give them. */
INLINE bool fit_planes(Planes *planes, real total_weight, bool want_slopes) {
    const real least_spread = R(1e-3) / (1 << 2 * DIM); /* of a full stencil's determinant */
    const real per_weight = 1 / total_weight;
    Fields mean;
    lanes_scale(mean.c, per_weight, planes->value.c, FIELDS);
    Vector centroid = field_vector(&mean, FIELD_POSITION);

    Fields covariance[DIM];
    Matrix spread;
    FOR_AXES(k) {
        lanes_scale(covariance[k].c, per_weight, planes->slope[k].c, FIELDS);
        add_fields(&covariance[k], -centroid.c[k], &mean);
        FOR_AXES(j)
            spread.c[k][j] = covariance[k].c[FIELD_POSITION + j];
    }
    real spread_volume = determinant(spread);
    bool sloped = want_slopes && spread_volume > least_spread;
    Matrix inverse = matrix_scaled(sloped ? 1 / spread_volume : 0, cofactor(spread));
    FOR_AXES(k) {
        lanes_scale(planes->slope[k].c, inverse.c[k][0], covariance[0].c, FIELDS);
        FOR_AXES(j)
            if (j > 0)
                add_fields(&planes->slope[k], inverse.c[k][j], &covariance[j]);
        add_fields(&mean, -centroid.c[k], &planes->slope[k]);
    }
    lanes_copy(planes->value.c, mean.c, FIELDS);
    return sloped;
}

/* Adds `weight` times the planes' values at `r` from their node. */
INLINE void add_plane_values(Fields *sum, real weight, const Planes *planes, Vector r) {
    Fields values;
    lanes_copy(values.c, planes->value.c, FIELDS);
    FOR_AXES(k)
        add_fields(&values, r.c[k], &planes->slope[k]);
    add_fields(sum, weight, &values);
}

/* Adds `weight` times the planes, moved to a node at `r` from their own. */
INLINE void add_shifted_planes(Planes *sum, real weight, const Planes *planes, Vector r) {
    add_plane_values(&sum->value, weight, planes, r);
    FOR_AXES(k)
        add_fields(&sum->slope[k], weight, &planes->slope[k]);
}

#endif
