/* WLS's geometry on the nodes: how the particles round each are to be fitted, and how far the node
 * lies inside the surface. It is built from the sums of wls_scatter, and the operators only read
 * it. */
#ifndef GEOMETRY_CLOUDS_H
#define GEOMETRY_CLOUDS_H

#include "../../../physics/cell_moments.h"
#include "../../core/halo.h"
#include "../../topology/welds.h"
#include "../node_shape.h"

typedef struct WHOLE_LANES { /* NOLINT(clang-analyzer-optin.performance.Padding): see below */
    /* From the node's own sums. */
    AxisWeights shares;  /* see deal_mass; those along x are masses */
    real weight;         /* the mass of its cloud; 0 if it has none */
    real pooled;         /* see pooled_share */
    uint32_t reached_by; /* HAS_SUMS and SEES_SURFACE */
    /* From its neighbours' too. Those read the members on either side meanwhile, which a GPU does
     * 16 bytes at a time. */
    __attribute__((aligned(16))) real per_mass; /* of its tent function; 0 if no particle is near */
    /* A bit for each other member of the stencil that has a cloud, and for each that pools. */
    uint32_t clouds, poolers;
    InverseMoments inverse; /* set only if it has planes */
    /* Of its own cloud, if it has one. */
    __attribute__((aligned(16))) Vector centroid;
    Matrix covariance;
} NodeGeometry;

/* How many of its first reals a node's neighbours read: the shares, or those and the next two. */
enum { SHARE_REALS = REALS(AxisWeights), CLOUD_REALS = SHARE_REALS + 2 };

INLINE NodeGeometry *node_geometry(const State *s, int node) {
    return NODE_ENTRY(NodeGeometry, s, NODES_GEOMETRY, node);
}

INLINE const NodeGeometry *halo_geometry(const Halo *halo, Index shift) {
    return (const NodeGeometry *)halo_entry(halo, halo->geometry, shift);
}

INLINE NodeCloud own_cloud(const NodeGeometry *geometry) {
    const NodeCloud cloud = {geometry->weight, geometry->centroid, geometry->covariance};
    return cloud;
}

/* That which the clouds deal to a node's tent function, over the volume of a cell. */
INLINE real tent_mass(const State *s, int node) {
    const real per_mass = node_geometry(s, node)->per_mass * VALUE(s->wls.per_density);
    return per_mass > 0 ? 1 / per_mass : 0;
}

/* What kind of work a node has. These repeat the geometry in a byte, so that a stage can pass over
 * a node without fetching that. A node of another family has none. */
typedef uint8_t NodeTraits;
enum {
    HAS_SUMS = 1, /* an interior particle has a weight there */
    SEES_SURFACE = 2,
    HAS_CLOUD = 4,
    HAS_MASS = 8, /* its tent function has */
    HAS_PLANES = 16,
    HAS_POOLERS = 32,
    IS_POOLER = 64, /* it has planes, and they take a share of its neighbours' sums */
    IS_REACHED = HAS_SUMS | SEES_SURFACE,
};

INLINE NodeTraits *node_traits(const State *s, int node) {
    return (NodeTraits *)s->grid.nodes[NODES_TRAITS] + node;
}

INLINE bool has_any(const State *s, int node, int traits) {
    return *node_traits(s, node) & traits;
}

/* The share of a node's weight that its body fills, with its mirror images. */
INLINE real filled_at(const State *s, int node) {
    return wall_mirror_factor(&s->walls, place_coordinates(s, node_place(s, node))) *
           (released_axes(s, node) ? R(0.5) : 1) * wls_sums(s, node)->cover[COVER_VOLUME];
}

INLINE real distance_inside(const TangentSums *sums, real filled) {
    real distance = distance_by_normals(sums, filled);
    if (filled < R(0.5) && distance > -SPLINE_REACH)
        distance = real_min(distance, farthest_inside(filled));
    if (filled > R(0.5) && distance < SPLINE_REACH - R(SLIT_ROOM))
        distance = real_max(distance, least_inside(filled));
    return distance;
}

INLINE real without_tie(real distance) {
    return real_abs(distance) < TIE_WIDTH ? 0 : distance;
}

INLINE void set_distance(const State *s, int node, real distance) {
    node_shape(s, node)->distance = distance;
    if (keeps_geometry(s))
        kept_node(s, node)->distance = distance;
}

/* `weight` is that of the node's cloud. */
INLINE real find_distance(const State *s, int node, real weight) {
    const real filled = filled_at(s, node);
    real distance = distance_inside(&surface_sums(s, node)->tangents, filled);
    if (DIM == 3 && weight > 0) {
        const real stiffness =
            hooke_stiffness(moduli_of(&block_body(s, node / BLOCK_NODES)->material));
        distance -= edge_setback(&surface_sums(s, node)->tangents, filled,
                                 symmetric_trace(fit_stress(&wls_sums(s, node)->planes.value)) /
                                     (weight * stiffness));
    }
    return without_tie(distance);
}

/* What a node can learn from its own sums. */
HOT void weigh_cloud(const State *s, int node) {
    if (!is_wls_node(s, node))
        return;
    const WlsSums *sums = wls_sums(s, node);
    NodeGeometry *geometry = node_geometry(s, node);
    NodeCloud cloud = ZERO;
    if (sums->cover[COVER_WEIGHT] > R(LEAST_CLOUD_WEIGHT)) {
        const CloudSums own = position_sums(&sums->planes, sums->cover[COVER_WEIGHT]);
        cloud = cloud_of(&own);
        geometry->centroid = cloud.centroid;
        geometry->covariance = cloud.covariance;
    }
    geometry->weight = cloud.weight;
    geometry->pooled = pooled_share(&cloud);
    if (geometry->pooled == 0)
        geometry->inverse = invert_moments(&cloud, R(LEAST_VARIANCE));
    geometry->shares = deal_mass(&cloud);
    UNROLL
    for (int i = 0; i < 3; i++)
        geometry->shares.c[0][i] *= cloud.weight;
    geometry->reached_by = (has_sums(s, node) ? HAS_SUMS : 0) |
                           (surface_sums(s, node)->tangents.weight != 0 ? SEES_SURFACE : 0);
    set_distance(s, node,
                 s->kept.has_distances ? (real)kept_node(s, node)->distance
                                       : find_distance(s, node, cloud.weight));
}

/* For a node that adds a share of its neighbours' clouds to its own. */
INLINE void invert_pooled_cloud(const State *s, NodeGeometry *geometry, uint32_t clouds,
                                const Halo *halo) {
    CloudSums sums = ZERO;
    while (clouds) {
        const bool is_own = lowest_bit(clouds) == STENCIL / 2;
        const Index shift = take_member(&clouds);
        const NodeCloud other = own_cloud(node_geometry(s, halo_node(halo, shift)));
        pool_cloud(&sums, is_own ? 1 : geometry->pooled * nearness(shift), &other, shift);
    }
    const NodeCloud pooled = cloud_of(&sums);
    geometry->inverse = invert_moments(&pooled, R(LEAST_VARIANCE));
}

/* Finds the tent function's mass, and whether the node needs planes and can have them. Those that
 * have no cloud need them only as corners of cells with material. */
INLINE void link_clouds(const State *s, const Operands *operands, int node, const Halo *halo) {
    (void)operands;
    if (is_spare_node(s, node))
        return;
    NodeGeometry *geometry = node_geometry(s, node);
    const uint32_t itself = 1U << STENCIL / 2;
    real mass = 0;
    uint32_t clouds = 0;
    uint32_t poolers = 0;
    UNROLL
    for (int member = 0; member < STENCIL; member++) {
        const Index shift = stencil_shift(member);
        const NodeGeometry *other = halo_geometry(halo, shift);
        mass += stencil_weight(&other->shares, opposite(shift));
        clouds |= (uint32_t)(other->weight > 0) << member;
        poolers |= (uint32_t)(other->pooled > 0) << member;
    }
    geometry->per_mass = mass > 0 ? 1 / mass : 0;
    geometry->clouds = clouds & ~itself;
    geometry->poolers = clouds & itself ? poolers & ~itself : 0;
    bool is_needed = clouds & itself;
    for (uint32_t rest = clouds; rest && !is_needed;)
        is_needed = is_inside(node_shape(s, halo_node(halo, take_member(&rest)))->distance);
    node_shape(s, node)->trust = is_needed ? (real) !(poolers & itself) : -1;
    node_shape(s, node)->alpha = is_needed ? 1 : 0;
    *node_traits(s, node) = (NodeTraits)(geometry->reached_by | (clouds & itself ? HAS_CLOUD : 0) |
                                         (mass > 0 ? HAS_MASS : 0) | (is_needed ? HAS_PLANES : 0) |
                                         (geometry->poolers ? HAS_POOLERS : 0) |
                                         (is_needed && poolers & itself ? IS_POOLER : 0));
    if (is_needed && poolers & itself)
        invert_pooled_cloud(s, geometry, clouds, halo);
}

#endif
