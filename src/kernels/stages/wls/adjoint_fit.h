/* WLS's adjoint transfer: the nodes' fit, and how its transpose goes back to the particles.
 * docs/theory.md has the whole step. */
#ifndef STAGES_ADJOINT_FIT_H
#define STAGES_ADJOINT_FIT_H

#include "../../physics/cell_moments.h"
#include "../core/halo.h"
#include "../topology/welds.h"
#include "wls_nodes.h"

#include <assert.h>

typedef struct WHOLE_PAIRS {
    real c[ROWS * VECTOR_ROW];
} VectorRows;

typedef struct WHOLE_LANES {
    VectorRows velocity; /* with the mean of the node's own cloud, and the pooled slopes */
    /* From the node's own sums. */
    AxisWeights shares; /* see deal_mass; those along x are masses */
    real weight;        /* the mass of its cloud; 0 if it has none */
    real pooled;        /* see pooled_share */
    Vector centroid;
    /* From its neighbours' too. */
    real per_mass; /* of its tent function; 0 if no particle is near */
    real pooled_weight;
    InverseMoments inverse;
    /* A bit for each other member of the stencil that has a cloud, and for each that pools. */
    uint32_t clouds, poolers;
} NodeFit;

INLINE NodeFit *node_fit(const State *s, int node) {
    return NODE_ENTRY(NodeFit, s, NODES_FIT, node);
}

/* What the node adds to the velocity of its particles in the coming step. */
INLINE VectorRows *kick_plane(const State *s, int node) {
    return NODE_ENTRY(VectorRows, s, NODES_KICK, node);
}

/* A pooling node's result, of which its neighbours' particles are to get their share. */
INLINE real *pooled_result(const State *s, int node) {
    return NODE_ENTRY(StrainRows, s, NODES_POOLED_RESULT, node)->c;
}

/* Once the nodes have their planes, the second half of the step works in the room of the sums. */
typedef struct {
    StrainRows strain;
    VectorRows momentum;
} SecondSums;

static_assert(sizeof(SecondSums) <= sizeof(Planes), "they must leave the cover alone");

INLINE SecondSums *second_sums(const State *s, int node) {
    return (SecondSums *)&wls_sums(s, node)->planes;
}

INLINE real *strain_sums(const State *s, int node) {
    return second_sums(s, node)->strain.c;
}

INLINE real *momentum_sums(const State *s, int node) {
    return second_sums(s, node)->momentum.c;
}

/* What a node can learn from its own sums. */
HOT void adjoint_weigh(const State *s, int node) {
    if (!is_wls_node(s, node))
        return;
    const WlsSums *sums = wls_sums(s, node);
    NodeFit *fit = node_fit(s, node);
    const NodeCloud none = ZERO;
    NodeCloud cloud = none;
    if (sums->cover[COVER_WEIGHT] > R(LEAST_CLOUD_WEIGHT))
        cloud = cloud_of(&sums->planes, sums->cover[COVER_WEIGHT]);
    fit->weight = cloud.weight;
    fit->centroid = cloud.centroid;
    fit->pooled = pooled_share(&cloud);
    fit->shares = deal_mass(&cloud);
    UNROLL
    for (int i = 0; i < 3; i++)
        fit->shares.c[0][i] *= cloud.weight;
    const real mirror = wall_mirror_factor(&s->walls, place_coordinates(s, node_place(node))) *
                        (released_axes(s, node) ? R(0.5) : 1);
    const real filled = mirror * sums->cover[COVER_VOLUME];
    real distance = first_distance(s, surface_sums(s, node), filled, 0);
    if (filled < R(0.5) && distance > -SPLINE_REACH)
        distance = real_min(distance, farthest_inside(filled));
    if (filled > 1 - R(SLIT_EMPTY) && distance < R(SLIT_DEPTH))
        distance = real_max(distance, least_inside(filled));
    if (DIM == 3 && cloud.weight > 0) {
        const real stiffness =
            hooke_stiffness(moduli_of(&block_body(s, node / BLOCK_NODES)->material));
        distance -= edge_setback(&surface_sums(s, node)->tangents, filled,
                                 symmetric_trace(fit_stress(&sums->planes.value)) /
                                     (cloud.weight * stiffness));
    }
    node_shape(s, node)->distance = real_abs(distance) < TIE_WIDTH ? 0 : distance;
}

/* Moves a plane up or down to the mean of the node's own cloud, whose sum of W v is given. */
INLINE void anchor_plane(const NodeFit *fit, const real *sum, VectorRows *plane) {
    lanes_scale(plane->c, fit->weight > 0 ? 1 / fit->weight : 0, sum, VECTOR_ROW);
    FOR_AXES(k)
        lanes_add(plane->c, -fit->centroid.c[k], plane->c + (1 + k) * VECTOR_ROW, VECTOR_ROW);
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
INLINE void fit_own_cloud(const Planes *sums, real weight, VectorRows *plane) {
    const NodeCloud cloud = cloud_of(sums, weight);
    VectorRows misses = ZERO;
    const VectorRows own = velocity_rows(sums);
    FOR_AXES(k) {
        real *miss = misses.c + (1 + k) * VECTOR_ROW;
        lanes_copy(miss, own.c + (1 + k) * VECTOR_ROW, VECTOR_ROW);
        lanes_add(miss, -cloud.centroid.c[k], own.c, VECTOR_ROW);
        FOR_AXES(j)
            lanes_add(miss, -cloud.weight * cloud.covariance.c[k][j],
                      plane->c + (1 + j) * VECTOR_ROW, VECTOR_ROW);
    }
    const InverseMoments inverse = invert_moments(&cloud, R(FILTER_LEAST_VARIANCE));
    solve_rows(misses.c, misses.c, &inverse, VECTOR_ROW);
    add_rows(plane->c, misses.c, VECTOR_ROW);
}

/* Takes the lowest member of the stencil out of a set of them. */
INLINE Index take_member(uint32_t *members) {
    const Index shift = stencil_shift(lowest_bit(*members));
    *members &= *members - 1;
    return shift;
}

INLINE bool has_planes(const State *s, int node) {
    return is_wls_node(s, node) && node_shape(s, node)->alpha > 0;
}

INLINE bool has_pooled_planes(const State *s, int node) {
    return has_planes(s, node) && node_fit(s, node)->pooled > 0;
}

/* Leaves the pooled sums in the place of the node's planes. */
INLINE void adjoint_pool(const State *s, int node, LaneRange own) {
    NodeFit *fit = node_fit(s, node);
    real weight = fit->weight;
    real sums[ROWS * FIT_LANES];
    read_rows(sums, wls_sums(s, node)->planes.value.c, own);
    UNROLL
    for (int row = 0; row < ROWS; row++)
        lanes_scale(sums + row * own.count, weight > 0 ? 1 : 0, sums + row * own.count, own.count);
    const real pooled = fit->pooled;
    for (uint32_t members = fit->clouds; members;) {
        const Index shift = take_member(&members);
        const int other = node_near(s, node_place(node), shift);
        const real share = pooled * nearness(shift);
        real rows[ROWS * FIT_LANES];
        read_rows(rows, wls_sums(s, other)->planes.value.c, own);
        pool_rows(sums, share, rows, shift, own.count);
        pool_positions(sums, share, node_fit(s, other)->weight, node_fit(s, other)->centroid, shift,
                       own);
        weight += share * node_fit(s, other)->weight;
    }
    write_rows(node_planes(s, node)->value.c, sums, own);
    if (own.first == 0)
        fit->pooled_weight = weight;
}

/* Finds the tent function's mass, and whether the node needs planes and can have them. Those that
 * have no cloud need them only as corners of cells with material. */
INLINE void adjoint_survey(const State *s, Update update, int node, const Halo *fits) {
    (void)update;
    NodeFit *fit = node_fit(s, node);
    real mass = 0;
    uint32_t clouds = 0;
    uint32_t poolers = 0;
    UNROLL
    for (int member = 0; member < STENCIL; member++) {
        const Index shift = stencil_shift(member);
        const NodeFit *other = (const NodeFit *)halo_entry(fits, shift);
        mass += stencil_weight(&other->shares, opposite(shift));
        clouds |= (uint32_t)(other->weight > 0) << member;
        poolers |= (uint32_t)(other->pooled > 0) << member;
    }
    fit->per_mass = mass > 0 ? 1 / mass : 0;
    fit->clouds = clouds & ~(1U << STENCIL / 2);
    bool is_needed = clouds >> STENCIL / 2 & 1;
    fit->poolers = is_needed ? poolers & ~(1U << STENCIL / 2) : 0;
    while (clouds && !is_needed)
        is_needed = is_inside(node_shape(s, halo_node(fits, take_member(&clouds)))->distance);
    node_shape(s, node)->trust = is_needed ? (real) !(poolers >> STENCIL / 2 & 1) : -1;
    node_shape(s, node)->alpha = is_needed ? 1 : 0;
}

/* After adjoint_survey and adjoint_pool. */
INLINE void adjoint_solve(const State *s, int node) {
    if (!has_planes(s, node))
        return;
    NodeFit *fit = node_fit(s, node);
    const bool pools = fit->pooled > 0;
    Planes planes;
    read_rows(planes.value.c, (pools ? node_planes(s, node) : &wls_sums(s, node)->planes)->value.c,
              all_lanes(FIT_LANES));
    const NodeCloud cloud = cloud_of(&planes, pools ? fit->pooled_weight : fit->weight);
    const InverseMoments inverse = invert_moments(&cloud, R(LEAST_VARIANCE));
    fit->inverse = inverse;
    solve_rows(planes.value.c, planes.value.c, &inverse, FIT_LANES);
    write_rows(node_planes(s, node)->value.c, planes.value.c, all_lanes(FIT_LANES));

    VectorRows plane = velocity_rows(&planes);
    if (pools) {
        read_rows(planes.value.c, wls_sums(s, node)->planes.value.c, all_lanes(FIT_LANES));
        anchor_plane(fit, velocity_rows(&planes).c, &plane);
    }
    copy_rows(fit->velocity.c, plane.c, VECTOR_ROW);
    if (pools && fit->weight > 0)
        fit_own_cloud(&planes, fit->weight, &plane);
    UNROLL
    for (int first = 0; first < ROWS * VECTOR_ROW; first += VECTOR_ROW)
        lanes_scale(kick_plane(s, node)->c + first, VALUE(s->clock->filter), plane.c + first,
                    VECTOR_ROW);
}

/* The value that a tent function takes: the planes round it, weighted by the mass that they deal to
 * it. */
INLINE Vector blend_planes(const NodeFit *const fits[STENCIL], real per_mass) {
    real sum[VECTOR_ROW] = ZERO;
    UNROLL
    for (int member = 0; member < STENCIL; member++) {
        const Index shift = opposite(stencil_shift(member));
        const real *plane = fits[member]->velocity.c;
        real value[VECTOR_ROW];
        lanes_copy(value, plane, VECTOR_ROW);
        FOR_AXES(k)
            if (shift.c[k] != 0)
                lanes_add(value, (real)shift.c[k], plane + (1 + k) * VECTOR_ROW, VECTOR_ROW);
        lanes_add(sum, stencil_weight(&fits[member]->shares, shift), value, VECTOR_ROW);
    }
    return scaled(per_mass, lanes_vector(sum));
}

INLINE Vector blend_velocity(const State *s, int node) {
    const NodeFit *fits[STENCIL];
    UNROLL
    for (int member = 0; member < STENCIL; member++)
        fits[member] = node_fit(s, node_near(s, node_place(node), stencil_shift(member)));
    return blend_planes(fits, node_fit(s, node)->per_mass);
}

INLINE bool has_poolers(const State *s, int node) {
    return is_wls_node(s, node) && node_fit(s, node)->poolers;
}

/* The transpose of the pooling: adds to a node's plane its share of its neighbours' results.
 * `results` is their halo, or NULL. */
INLINE void unpool(const State *s, int node, const Halo *results, real *plane, LaneRange own) {
    real sum[ROWS * STRAIN_LANES];
    read_rows(sum, plane, own);
    for (uint32_t members = node_fit(s, node)->poolers; members;) {
        const Index shift = take_member(&members);
        const int other =
            results ? halo_node(results, shift) : node_near(s, node_place(node), shift);
        if (node_shape(s, other)->alpha == 0)
            continue;
        real rows[ROWS * STRAIN_LANES];
        read_rows(rows, results ? halo_entry(results, shift) : pooled_result(s, other), own);
        unpool_rows(sum, node_fit(s, other)->pooled * nearness(shift), rows, shift, own.count);
    }
    write_rows(plane, sum, own);
}

/* How a particle lies among the nodes round its nearest. */
typedef struct {
    AxisWeights weights, distances;
} SplineStencil;

INLINE SplineStencil spline_stencil(const State *s, int p) {
    const Vector offset = load_vector(s, s->particles.offset, p);
    SplineStencil stencil;
    stencil.weights = spline_weights(offset);
    FOR_AXES(k) {
        UNROLL
        for (int i = 0; i < 3; i++)
            stencil.distances.c[k][i] = offset.c[k] - (real)(i - 1);
    }
    return stencil;
}

/* The transpose of the scatter: a particle's weighted sum of the planes of the first `members` of
 * its stencil. */
INLINE void gather_planes(real *result, Entries planes, const int node[STENCIL], int members,
                          const SplineStencil *stencil, int lanes) {
    real sum[STRAIN_LANES] = ZERO;
    UNROLL
    for (int first = 0; first < members;
         first += 3) { /* a line along x shares the other axes' terms */
        real line[ROWS * STRAIN_LANES] = ZERO;
        UNROLL
        for (int i = 0; i < 3; i++) {
            const real *plane = planes.first + planes.stride * node[first + i];
            const real weight = stencil->weights.c[0][i];
            lanes_add(line, weight, plane, lanes);
            lanes_add(line, weight * stencil->distances.c[0][i], plane + lanes, lanes);
            FOR_AXES(k)
                if (k > 0)
                    lanes_add(line + (1 + k) * lanes, weight, plane + (1 + k) * lanes, lanes);
        }
        const Index shift = stencil_shift(first);
        real weight = 1;
        FOR_AXES(k)
            if (k > 0) {
                lanes_add(line, stencil->distances.c[k][shift.c[k] + 1], line + (1 + k) * lanes,
                          lanes);
                weight *= stencil->weights.c[k][shift.c[k] + 1];
            }
        lanes_add(sum, weight, line, lanes);
    }
    lanes_copy(result, sum, lanes);
}

#endif
