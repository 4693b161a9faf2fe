/* Noticing that particles must be split, or that WLS can no longer follow a body. */
#ifndef STAGES_WATCH_H
#define STAGES_WATCH_H

#include "../wls/bonds/bond_arrays.h"
#include "hand_over.h"
#include "refinement.h"

/* Where the stretch has no bound, as at the edge of a grip, surface particles move off on both
 * sides and none is left between them to be split. A node that is partly filled then sees under
 * half the surface that a flat face would show it, and the cut surface goes astray. Walls have no
 * surface particles, and a body that starts stretched is not split until it has taken a step. */
INLINE bool sees_hole_in_surface(const State *s, int node, real weight) {
    const real filled = wls_sums(s, node)->cover[COVER_VOLUME];
    const real flat_weight = 3 * filled * (1 - filled);
    return is_wls_node(s, node) && s->clock->step > 0 && flat_weight > R(HOLE_LEAST_WEIGHT) &&
           weight < R(HOLE_SHARE) * flat_weight &&
           !is_near_walls(&s->walls, place_coordinates(s, node_place(s, node)), 1);
}

/* A thin wall or gap puts two opposite faces close to one node. Gaps are left to self-contact, if
 * the body has that. */
INLINE void watch_surface(const State *s, int node) {
    if (!s->clock->watch_is_due)
        return;
    const TangentSums sums = with_bonded_faces(s, node, surface_sums(s, node)->tangents);
    const real least_weight = is_wls_node(s, node) ? R(THIN_WEIGHT) : R(DIRECT_THIN_WEIGHT);
    const real cancelled = is_wls_node(s, node) ? R(THIN_NORMAL) : R(DIRECT_THIN_NORMAL);
    const int node_set = s->grid.role[node / BLOCK_NODES].node_set;
    const bool is_gap = sums.distance < R(GAP_DEPTH) * sums.weight;
    if (sums.weight > least_weight && length(sums.normal) < cancelled * sums.weight &&
        !(is_gap && can_be_parted(&s->bodies[node_set])))
        request_hand_over(s, node_set, CAUSE_THIN);
    if (sees_hole_in_surface(s, node, sums.weight))
        request_hand_over(s, node_set, CAUSE_DISTORTED);
}

/* WLS cannot fit planes to particles that are too far apart, or follow one that is about to turn
 * inside out. */
HOT void watch_particle(const State *s, int p) {
    if (!s->clock->watch_is_due || has_tag(s, p, TAG_GONE))
        return;
    const Matrix h = load_matrix(s, s->particles.displacement_gradient, p);
    /* Most particles have strained too little for any of this, and that is quick to test. */
    if (trace(product(h, transpose(h))) < R(SPLITTING_GROWTH) * R(SPLITTING_GROWTH))
        return;
    const Body *body = body_of(s, p);
    const Side side = longest_side(s, p);
    if (side.need > 1 && can_be_halved(s, p))
        raise_flag(&s->clock->needs_splitting);
    if (s->hand_over.when_unresolved && fits_planes(body->method) &&
        ((side.length > SPLINE_REACH && !has_tag(s, p, TAG_SURFACE) && !can_be_halved(s, p)) ||
         volume_change_of(s, p) < R(LEAST_VOLUME_RATIO - 1)))
        request_hand_over(s, body->node_set, CAUSE_DISTORTED);
}

#endif
