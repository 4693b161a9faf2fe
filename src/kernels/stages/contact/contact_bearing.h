/* What a particle keeps of its contact from one stage, or one step, to the next. */
#ifndef STAGES_CONTACT_BEARING_H
#define STAGES_CONTACT_BEARING_H

#include "../core/motion.h"
#include "../core/running_sums.h"
#include "contact_markers.h"

#include <assert.h>

/* How a particle bears on what it lies deepest in, or is nearest to touching. */
typedef struct {
    real area; /* 0 if there is nothing, and then the rest is not set */
    real depth;
    /* Under WLS, the depth at which the penalty cancels the pressure that the material bears.
     * Otherwise the particle's reach_along the normal. */
    real relief;
    Vector normal;
} Bearing;

static_assert(sizeof(Bearing) == BEARING_REALS(DIM) * sizeof(real), "the host allocates these");

INLINE real *bearing_area(const State *s, int p) {
    return component(s, s->particles.bearing, 0, p);
}

INLINE Bearing load_bearing(const State *s, int p) {
    void *array = s->particles.bearing;
    const Bearing bearing = {*bearing_area(s, p), *component(s, array, 1, p),
                             *component(s, array, 2, p),
                             load_vector(s, component(s, array, 3, 0), p)};
    return bearing;
}

INLINE void store_bearing(const State *s, int p, const Bearing *bearing) {
    void *array = s->particles.bearing;
    *bearing_area(s, p) = bearing->area;
    *component(s, array, 1, p) = bearing->depth;
    *component(s, array, 2, p) = bearing->relief;
    store_vector(s, component(s, array, 3, 0), p, bearing->normal);
}

/* With UPDATE_SUM_REACTIONS the spring first takes up the last step's slip. */
INLINE Vector rub(const State *s, Update update, int p, const ContactLaw *law, Vector normal,
                  Vector relative, real most) {
    const Vector sliding = across(relative, normal);
    if (update & UPDATE_SUM_REACTIONS) {
        const real step = VALUE(s->clock->kick) * VALUE(s->per_cell_size);
        const Vector spring = across(load_vector(s, s->particles.stick, p), normal);
        store_vector(s, s->particles.stick, p,
                     no_longer_than(add_scaled(spring, step, sliding), most / law->stiffness));
    }
    return friction_traction(law, load_vector(s, s->particles.stick, p), sliding, most);
}

/* The faces of a cut touch only where it has been opened ahead of the tool, so that they can slide.
 */
INLINE real friction_at(const State *s, int p, const Touch *touch) {
    const int wall = touched_wall(touch);
    if (wall < 0 && s->particles.part &&
        s->particles.part[p] & s->particles.part[touch->marker] & PART_IS_CUT)
        return 0;
    return VALUE(wall >= 0 ? s->walls.friction[wall / 2][wall % 2] : s->friction);
}

/* Of an impulse on a particle, from something that has this velocity there. */
INLINE void sum_contact(const State *s, int p, const Touch *touch, Vector position, Vector impulse,
                        Vector velocity) {
    if (touched_wall(touch) >= 0) {
        add_reaction(s, SUM_WALL_IMPULSES + 3 * touched_wall(touch), position, impulse);
        return;
    }
    const Body *own = &s->bodies[body_of(s, p)->node_set];
    const Body *other = &s->bodies[body_of(s, touch->marker)->node_set];
    if (other == own)
        return;
    add_reaction(s, own->impulse_sum, position, impulse);
    add_reaction(s, other->impulse_sum, position, scaled(-1, impulse));
    if (other->method == METHOD_RIGID && !other->is_free)
        add_to_sum(s, SUM_REACTION_WORK, dot(impulse, velocity));
}

INLINE void release_stick(const State *s, Update update, int p) {
    const Vector none = ZERO;
    if (s->particles.stick && update & UPDATE_SUM_REACTIONS)
        store_vector(s, s->particles.stick, p, none);
}

#endif
