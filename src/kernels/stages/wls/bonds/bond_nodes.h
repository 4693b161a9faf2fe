/* The nodes' distances near a bond. They are part of WLS's geometry. */
#ifndef BONDS_BOND_NODES_H
#define BONDS_BOND_NODES_H

#include "../geometry/clouds.h"
#include "bond_arrays.h"

INLINE void clear_bond_node(const State *s, int node) {
    const BondNode none = ZERO;
    if (node_body(s, node)->is_bonded)
        *bond_node(s, node) = none;
}

INLINE void sum_bonded_face(const State *s, int p) {
    if (bond_partner(s, p) < 0 || has_tag(s, p, TAG_GONE))
        return;
    const Vector offset = load_vector(s, s->particles.offset, p);
    const AxisWeights weights = spline_weights(offset);
    const Vector area = built_area(s, p);
    ROLLED
    for (int member = 0; member < STENCIL; member++) {
        const Index shift = stencil_shift(member);
        TangentSums own = ZERO;
        add_tangent(&own, stencil_weight(&weights, shift) * length(area),
                    subtract(offset, index_vector(shift)), scaled(1 / (length(area) + TINY), area));
        BondNode *node = bond_node(s, node_near(s, particle_place(s, p), shift));
        if (!(own.weight > TIE_WIDTH))
            continue;
        add_fixed(&node->weight, own.weight);
        add_fixed(&node->distance, own.distance);
        FOR_AXES(k) {
            add_fixed(&node->normal[k], own.normal.c[k]);
            add_fixed(&node->distance_normal[k], own.distance_normal.c[k]);
        }
    }
}

/* From the free faces of all the members that see a bond there. */
INLINE real distance_in_group(const State *s, int node) {
    TangentSums sums = ZERO;
    real filled = 0;
    FOR_MEMBERS(s, node, member) {
        if (!sees_bond(s, member))
            continue;
        filled += filled_at(s, member);
        const TangentSums *own = &surface_sums(s, member)->tangents;
        sums.weight += own->weight;
        sums.distance += own->distance;
        sums.normal = add_scaled(sums.normal, 1, own->normal);
        sums.distance_normal = add_scaled(sums.distance_normal, 1, own->distance_normal);
    }
    return without_tie(distance_inside(&sums, filled));
}

INLINE BondDistances find_bond_distances(const State *s, int node) {
    const TangentSums none = ZERO;
    const TangentSums bonded = with_bonded_faces(s, node, none);
    const TangentSums all = with_bonded_faces(s, node, surface_sums(s, node)->tangents);
    BondDistances distances;
    distances.behind_any = distance_inside(&all, filled_at(s, node));
    distances.behind_bond =
        sees_bond(s, node) ? distance_from_tangents(&bonded) : distances.behind_any;
    return distances;
}

/* After weigh_cloud. A kept geometry has the distances to the last bit. */
INLINE void join_surfaces(const State *s, int node) {
    if (!node_body(s, node)->is_bonded)
        return;
    BondDistances *kept = (BondDistances *)s->kept.bond_distances;
    BondNode *own = bond_node(s, node);
    own->distances = s->kept.has_distances ? kept[node] : find_bond_distances(s, node);
    if (kept)
        kept[node] = own->distances;
    if (!sees_bond(s, node))
        return;
    node_geometry(s, node)->reached_by |= SEES_SURFACE;
    if (!s->kept.has_distances)
        set_distance(s, node, distance_in_group(s, node));
}

#endif
