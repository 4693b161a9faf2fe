/* Handing a body that WLS can no longer follow to the material point family. */
#ifndef STAGES_HAND_OVER_H
#define STAGES_HAND_OVER_H

#include "../wls/samples.h"

/* The clock halts for the host at the end of the particles' next update. */
INLINE void request_hand_over(const State *s, int node_set, HandOverCause cause) {
    raise_flag(&s->hand_over.flags[cause * s->grid.node_sets + node_set]);
    raise_flag(&s->clock->needs_hand_over);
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
        if (s->particles.loads.selection)
            s->particles.loads.selection[p] |= s->particles.loads.selection[p] >> MAX_CONDITIONS;
    }
}

#endif
