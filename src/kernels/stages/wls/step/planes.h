/* The fit with which a step begins. wls_scatter has summed the velocity, stress, density and body
 * force beside the geometry's moments, which saves a second visit to the particles. */
#ifndef STEP_PLANES_H
#define STEP_PLANES_H

#include "../operators/blend.h"
#include "../operators/pooled_fit.h"
#include "../operators/spline_transfer.h"

/* All that a particle offers to a geometry that is already built, but for add_extra_values. It has
 * been multiplied by its mass. */
INLINE FitValues take_weighted_values(const State *s, real density, PointStress point, int p) {
    FitValues values = take_values(s, density, point, p);
    pull_back(&values, load_matrix(s, s->kept.gradient, p));
    const real mass = fit_mass(s, density, p);
    UNROLL
    for (int lane = FIT_VELOCITY; lane < FIT_SKEW + TURNING_AXES; lane++)
        values.c[lane] *= mass;
    return values;
}

INLINE void add_weighted_extras(const State *s, real density, int p, FitValues *values) {
    add_extra_values(s, p, values);
    FOR_AXES(k)
        if (fits_body_acceleration(s))
            values->c[FIT_BODY_ACCELERATION + k] *= fit_mass(s, density, p);
}

/* What the node adds to the velocity of its particles in the coming step. */
INLINE real *kick_plane(const State *s, int node) {
    return rows_in(s->grid.nodes[NODES_KICK], node);
}

INLINE void fit_sample_lanes(const State *s, const Operands *operands, int node, const Halo *sums,
                             LaneRange own) {
    (void)operands;
    real plane[ROWS * FIT_LANES];
    fit_rows(s, node, sums, ENTRIES_OF(wls_sums, s), wls_sums(s, node)->planes.value.c, own, plane);
    write_rows(node_planes(s, node)->value.c, plane, own);
}

INLINE VectorRows velocity_rows(const Planes *planes) {
    VectorRows rows;
    set_row(rows.c, fit_vector(&planes->value, FIT_VELOCITY));
    FOR_AXES(k)
        set_row(rows.c + (1 + k) * VECTOR_ROW, fit_vector(&planes->slope[k], FIT_VELOCITY));
    return rows;
}

/* The filter pulls particles towards the least-squares plane of each node's own cloud. That is a
 * projection, so it can only take kinetic energy away, and keeps momentum and angular momentum.
 * `plane` starts with the pooled slopes, which remain where the cloud has no spread. */
INLINE void fit_own_cloud(const VectorRows *own, const NodeGeometry *geometry, VectorRows *plane) {
    const NodeCloud cloud = own_cloud(geometry);
    VectorRows misses = ZERO;
    FOR_AXES(k) {
        real *miss = misses.c + (1 + k) * VECTOR_ROW;
        lanes_copy(miss, own->c + (1 + k) * VECTOR_ROW, VECTOR_ROW);
        lanes_add(miss, -cloud.centroid.c[k], own->c, VECTOR_ROW);
        FOR_AXES(j)
            lanes_add(miss, -cloud.weight * cloud.covariance.c[k][j],
                      plane->c + (1 + j) * VECTOR_ROW, VECTOR_ROW);
    }
    const InverseMoments inverse = invert_moments(&cloud, R(FILTER_LEAST_VARIANCE));
    solve_rows(misses.c, misses.c, &inverse, VECTOR_ROW);
    add_rows(plane->c, 1, misses.c, VECTOR_ROW);
}

/* After fit_sample_lanes. It gives the velocity's anchored planes, and starts the kick with the
 * filter's pull. */
INLINE void start_kick(const State *s, int node) {
    if (!has_any(s, node, HAS_PLANES))
        return;
    const NodeGeometry *geometry = node_geometry(s, node);
    const bool is_pooled_cloud = geometry->pooled > 0 && geometry->weight > 0;
    VectorRows plane = velocity_rows(node_planes(s, node));
    VectorRows sums = ZERO;
    if (is_pooled_cloud) {
        sums = velocity_rows(&wls_sums(s, node)->planes);
        anchor_plane(geometry, sums.c, &plane);
    }
    copy_rows(rows_in(s->grid.nodes[NODES_VELOCITY_PLANES], node), plane.c, VECTOR_ROW);
    if (is_pooled_cloud)
        fit_own_cloud(&sums, geometry, &plane);
    UNROLL
    for (int first = 0; first < ROWS * VECTOR_ROW; first += VECTOR_ROW)
        lanes_scale(kick_plane(s, node) + first, geometry->weight > 0 ? VALUE(s->clock->filter) : 0,
                    plane.c + first, VECTOR_ROW);
}

/* Of a node's tent function, before the forces act. */
INLINE Vector blend_velocity(const State *s, int node) {
    return blend_own_planes(s, s->grid.nodes[NODES_VELOCITY_PLANES], node);
}

#endif
