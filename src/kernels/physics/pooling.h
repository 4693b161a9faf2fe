/* The fit of the adjoint transfer. It is linear in the particles' values, and each step here has a
 * transpose, by which the nodes' results go back to the particles.
 *
 * `rows` are DIM + 1 runs of `lanes` reals. As sums they are those of W f and of W f r, with r from
 * the node; as a plane they are the value at the node and the slopes. */
#ifndef PHYSICS_POOLING_H
#define PHYSICS_POOLING_H

#include "fit.h"
#include "weights.h"

/* The weighted particles round a node. */
typedef struct {
    real weight;
    Vector centroid;
    Matrix covariance;
} NodeCloud;

/* The sums of W, W r and W r (x) r, with r from a node. */
typedef struct {
    real weight;
    Vector first;
    Matrix second;
} CloudSums;

/* From sums whose first lanes are the particles' positions. */
INLINE CloudSums position_sums(const Planes *sums, real weight) {
    CloudSums own;
    own.weight = weight;
    own.first = fit_vector(&sums->value, FIT_POSITION);
    FOR_AXES(k)
        set_lanes(own.second.c[k], fit_vector(&sums->slope[k], FIT_POSITION));
    return own;
}

/* Adds `share` of the cloud of the node at `shift`. */
INLINE void pool_cloud(CloudSums *sums, real share, const NodeCloud *cloud, Index shift) {
    const real weight = share * cloud->weight;
    const Vector centroid = add_scaled(cloud->centroid, 1, index_vector(shift));
    sums->weight += weight;
    sums->first = add_scaled(sums->first, weight, centroid);
    sums->second =
        matrix_add_scaled(sums->second, weight, add_outer(cloud->covariance, centroid, centroid));
}

/* The weight must not be 0. */
INLINE NodeCloud cloud_of(const CloudSums *sums) {
    NodeCloud cloud;
    cloud.weight = sums->weight;
    cloud.centroid = scaled(1 / sums->weight, sums->first);
    FOR_AXES(k)
        FOR_AXES(j)
            cloud.covariance.c[k][j] = sums->second.c[k][j] * (1 / sums->weight) -
                                       cloud.centroid.c[k] * cloud.centroid.c[j];
    return cloud;
}

/* The share of its neighbours' sums that a node adds to its own. It rises smoothly from 0, for a
 * node on a flat face, as the particles close in on a line or plane and leave the slopes in doubt.
 */
INLINE real pooled_share(const NodeCloud *cloud) {
    const real enough = R(POOLING_SPREAD) / (1 << 2 * DIM);
    const real lack = real_max(0, 1 - determinant(cloud->covariance) * (1 / enough));
    return R(POOLED_SHARE) * lack * lack;
}

/* The inverse of Eq. 9's moment matrix. */
typedef struct {
    real per_weight;
    Vector centroid;
    Matrix per_spread;
} InverseMoments;

/* Particles in a line or plane, which not even pooling has spread, get no slope across it. `least`
 * is the variance below which slopes are damped. */
INLINE InverseMoments invert_moments(const NodeCloud *cloud, real least) {
    Matrix spread = cloud->covariance;
    const real thinnest = /* within a factor of DIM below the least eigenvalue */
        determinant(spread) / real_max(trace(cofactor(spread)), least * least);
    FOR_AXES(k)
        spread.c[k][k] += least - real_min(real_max(thinnest, 0), least);
    InverseMoments inverse = {
        1 / cloud->weight, cloud->centroid,
        matrix_scaled(1 / determinant(spread) / cloud->weight, cofactor(spread))};
    return inverse;
}

/* Eq. 10, from sums to a plane. It is its own transpose. */
INLINE void solve_rows(real *plane, const real *sums, const InverseMoments *inverse, int lanes) {
    real value[FIT_LANES];
    real centred[DIM][FIT_LANES];
    lanes_scale(value, inverse->per_weight, sums, lanes);
    FOR_AXES(k) {
        lanes_copy(centred[k], sums + (1 + k) * lanes, lanes);
        lanes_add(centred[k], -inverse->centroid.c[k], sums, lanes);
    }
    FOR_AXES(k) {
        real slope[FIT_LANES];
        lanes_scale(slope, inverse->per_spread.c[k][0], centred[0], lanes);
        FOR_AXES(j)
            if (j > 0)
                lanes_add(slope, inverse->per_spread.c[k][j], centred[j], lanes);
        lanes_add(value, -inverse->centroid.c[k], slope, lanes);
        lanes_copy(plane + (1 + k) * lanes, slope, lanes);
    }
    lanes_copy(plane, value, lanes);
}

/* Row by row, as all else here works, so that a copy can stay in registers. */
INLINE void copy_rows(real *to, const real *from, int lanes) {
    UNROLL
    for (int row = 0; row < ROWS; row++)
        lanes_copy(to + row * lanes, from + row * lanes, lanes);
}

/* From and to rows that start an entry, or an even number of reals into it. */
INLINE void read_rows(real *own_rows, const real *rows, LaneRange own) {
    UNROLL
    for (int row = 0; row < ROWS; row++)
        read_lanes(own_rows + row * own.count, rows + row * own.width + own.first, own.count,
                   starts_even(own, row));
}

INLINE void write_rows(real *rows, const real *own_rows, LaneRange own) {
    UNROLL
    for (int row = 0; row < ROWS; row++)
        write_lanes(rows + row * own.width + own.first, own_rows + row * own.count, own.count,
                    starts_even(own, row));
}

INLINE void scale_rows(real *result, real factor, const real *x, int lanes) {
    UNROLL
    for (int row = 0; row < ROWS; row++)
        lanes_scale(result + row * lanes, factor, x + row * lanes, lanes);
}

INLINE void add_rows(real *sum, real factor, const real *x, int lanes) {
    UNROLL
    for (int row = 0; row < ROWS; row++)
        lanes_add(sum + row * lanes, factor, x + row * lanes, lanes);
}

/* Adds `share` of the sums of the node at `shift`. */
INLINE void pool_rows(real *sums, real share, const real *other, Vector shift, int lanes) {
    lanes_add(sums, share, other, lanes);
    FOR_AXES(k) {
        lanes_add(sums + (1 + k) * lanes, share, other + (1 + k) * lanes, lanes);
        lanes_add(sums + (1 + k) * lanes, share * shift.c[k], other, lanes);
    }
}

/* The transpose: adds `share` of the plane of the node at `shift`. */
INLINE void unpool_rows(real *plane, real share, const real *other, Vector shift, int lanes) {
    lanes_add(plane, share, other, lanes);
    FOR_AXES(k) {
        lanes_add(plane + (1 + k) * lanes, share, other + (1 + k) * lanes, lanes);
        lanes_add(plane, -share * shift.c[k], other + (1 + k) * lanes, lanes);
    }
}

/* How a node deals out its cloud's mass to the tent functions at -1, 0 and +1 along each axis. The
 * shares have the centroid and variance that the particles' own tent weights would have. A uniform
 * acceleration of the nodes is then one of the particles, whatever their arrangement; and the
 * nodes' velocity loses the flattening of a curved field that the fit and the tents would give it.
 */
INLINE AxisWeights deal_mass(const NodeCloud *cloud) {
    const real least = R(LEAST_TENT_SHARE);
    const real tent_variance = R(1) / 6;
    AxisWeights shares;
    FOR_AXES(k) {
        const real centroid = cloud->centroid.c[k];
        const real mean = real_min(real_max(centroid, 3 * least - 1), 1 - 3 * least);
        const real wanted = tent_variance + cloud->covariance.c[k][k] + centroid * centroid;
        const real square = real_min(real_max(wanted, real_abs(mean) + 2 * least), 1 - least);
        shares.c[k][0] = (square - mean) / 2;
        shares.c[k][1] = 1 - square;
        shares.c[k][2] = (square + mean) / 2;
    }
    return shares;
}

/* Three sums of three values along each axis. */
typedef struct {
    real c[DIM][3][3];
} AxisSums;

/* Replaces the vectors of a stencil's nodes by their weighted sums, one axis at a time. The digits
 * in base 3 of an index then say which sum was taken along each axis. */
INLINE void sum_along_axes(real values[STENCIL][VECTOR_ROW], const AxisSums *sums) {
    FOR_AXES(k) {
        const int step = k == 0 ? 1 : (k == 1 ? 3 : 9);
        UNROLL
        for (int first = 0; first < STENCIL; first++) {
            if (first / step % 3 != 0)
                continue;
            real line[3][VECTOR_ROW];
            UNROLL
            for (int i = 0; i < 3; i++)
                lanes_copy(line[i], values[first + i * step], VECTOR_ROW);
            UNROLL
            for (int sum = 0; sum < 3; sum++) {
                real *result = values[first + sum * step];
                lanes_scale(result, sums->c[k][sum][0], line[0], VECTOR_ROW);
                lanes_add(result, sums->c[k][sum][1], line[1], VECTOR_ROW);
                lanes_add(result, sums->c[k][sum][2], line[2], VECTOR_ROW);
            }
        }
    }
}

/* The index, in those results, of the second sum along an axis and the first along the others. */
INLINE int second_sum_along(int axis) {
    return axis == 0 ? 1 : (axis == 1 ? 3 : 9);
}

#endif
