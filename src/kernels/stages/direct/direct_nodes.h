/* The direct transfer on the nodes: the fit, the surface and the extension. */
#ifndef DIRECT_DIRECT_NODES_H
#define DIRECT_DIRECT_NODES_H

#include "../wls/node_shape.h"

/* Secs. 3.2, 3.3 and 3.5, as far as a node can go by itself. */
HOT void direct_fit(const State *s, int node) {
    const WlsSums *sums = wls_sums(s, node);
    NodeShape shape = {-SPLINE_REACH, -1, 0, 0};
    if (sums->cover[COVER_WEIGHT] > TINY) {
        real margin = sums->cover[COVER_MAX_WEIGHT] - VALUE(s->wls.trigger_weight);
        bool fitted =
            fit_planes(node_planes(s, node), &sums->planes, sums->cover[COVER_WEIGHT], margin > 0);
        shape.trust = fitted ? margin : 0;
        shape.alpha = fitted ? 1 : 0;
        real mirror = wall_mirror_factor(&s->walls, place_coordinates(s, node_place(s, node)));
        if (s->wls.surface == SURFACE_FLAGS)
            shape.flag = mirror * surface_sums(s, node)->flags.flag;
        shape.distance = first_distance(s, surface_sums(s, node),
                                        mirror * sums->cover[COVER_VOLUME], shape.flag);
    }
    *node_shape(s, node) = shape;
}

/* Eqs. 15-17 */
INLINE real refine_flag_distance(const State *s, int node) {
    const FlagSums *flags = &surface_sums(s, node)->flags;
    Vector surface = scaled(1 / flags->weight, flags->position);
    Index low;
    FOR_AXES(k)
        low.c[k] = surface.c[k] < -TIE_WIDTH ? -1 : 0;
    Vector at = subtract(surface, index_vector(low));
    Vector inward = ZERO;
    for (int c = 0; c < CORNERS; c++) {
        int corner = node_near(s, node_place(s, node), index_sum(low, corner_shift(c)));
        inward = add_scaled(inward, node_shape(s, corner)->flag, corner_gradient(c, at));
    }
    return distance_from_flags(surface, inward);
}

/* Gives a node the planes of its trusted neighbours. Only untrusted nodes are written and only
 * trusted ones read, so order cannot matter. */
INLINE void borrow_planes(const State *s, int node) {
    Planes sum = ZERO;
    real total = 0;
    for (int member = 0; member < STENCIL; member++) {
        Index shift = stencil_shift(member);
        int neighbour = node_near(s, node_place(s, node), shift);
        real weight = node_shape(s, neighbour)->trust;
        if (weight <= 0)
            continue;
        weight *= nearness(shift);
        add_shifted_planes(&sum, weight, node_planes(s, neighbour), index_vector(opposite(shift)));
        total += weight;
    }
    if (total <= 0)
        return;
    Planes mean = ZERO;
    Vector here = ZERO;
    add_shifted_planes(&mean, 1 / total, &sum, here);
    *node_planes(s, node) = mean;
    node_shape(s, node)->alpha = 1;
}

/* What a node needs its neighbours' fits for. */
HOT void direct_extend(const State *s, int node) {
    NodeShape *shape = node_shape(s, node);
    if (shape->trust < 0)
        return;
    if (s->wls.extension && shape->trust <= 0)
        borrow_planes(s, node);
    if (s->wls.surface == SURFACE_FLAGS && surface_sums(s, node)->flags.weight > TIE_WIDTH)
        shape->distance = refine_flag_distance(s, node);
    if (real_abs(shape->distance) < TIE_WIDTH)
        shape->distance = 0;
}

#endif
