/* Noticing that WLS can no longer follow a body, and handing it to the material point family. */
#ifndef STAGES_HAND_OVER_H
#define STAGES_HAND_OVER_H

#include "wls_samples.h"

/* The clock halts for the host at the end of the particles' next update. */
INLINE void request_hand_over(const State *s, int node_set, HandOverCause cause) {
    raise_flag(&s->hand_over_flags[cause * s->grid.node_sets + node_set]);
    raise_flag(&s->clock->needs_hand_over);
}

/* A wall or gap under about 1.5 cells puts two opposite faces close to one node. */
INLINE void watch_surface(const State *s, int node) {
    const TangentSums *sums = &surface_sums(s, node)->tangents;
    const real least_weight = R(0.6); /* of two faces 1.45 cells apart, at a node midway */
    const real cancelled = R(0.3);    /* the mean normal's length; at a right angle it is 0.7 */
    if (sums->weight > least_weight && length(sums->normal) < cancelled * sums->weight)
        request_hand_over(s, s->grid.role[node / BLOCK_NODES].node_set, CAUSE_THIN);
}

/* Particles too far apart to fit planes to, or one that is about to turn inside out. */
INLINE void watch_distortion(const State *s, int p) {
    if (has_tag(s, p, TAG_GONE) || body_of(s, p)->method != METHOD_WLS)
        return;
    const real least_change = R(-0.8); /* in volume; from there a few steps can invert it */
    Matrix h = load_matrix(s, s->particles.gradient, p);
    if (volume_change(h) < least_change ||
        (!has_tag(s, p, TAG_SURFACE) &&
         largest_stretch(h) * VALUE(body_of(s, p)->spacing) > SPLINE_REACH))
        request_hand_over(s, body_of(s, p)->node_set, CAUSE_DISTORTED);
}

/* Runs once the host has changed bodies' methods. Surface particles have no mass, so their going
 * changes neither mass nor momentum; the nearest interior particles take on their loads and
 * constraints. */
INLINE void remove_surface(const State *s, int p) {
    if (has_tag(s, p, TAG_GONE) || family_of(body_of(s, p)->method) != FAMILY_GIMP)
        return;
    if (has_tag(s, p, TAG_SURFACE)) {
        add_to_counter(&s->clock->removed_surface, !has_tag(s, p, TAG_ADDED));
        s->particles.tag[p] |= TAG_GONE;
    } else if (has_tag(s, p, TAG_LOADED_LATER)) {
        s->particles.tag[p] ^= TAG_LOADED_LATER | TAG_LOADED;
        if (s->particles.selection)
            s->particles.selection[p] |= s->particles.selection[p] >> MAX_CONDITIONS;
    }
}

#endif
