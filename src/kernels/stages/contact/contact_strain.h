/* The transpose of the pressure that the material bears in contact: a surface particle's overlap
 * counts as a compression of the material behind it. Without that, contact would create energy. */
#ifndef STAGES_CONTACT_STRAIN_H
#define STAGES_CONTACT_STRAIN_H

#include "../rigid/rigid_bodies.h"
#include "../wls/operators/tents.h"
#include "contact_forces.h"

INLINE Vector new_velocity(const State *s, const HostCell *cell) {
    return lanes_vector(interpolate_velocity(s, cell).motion.c + MOTION_VELOCITY);
}

/* Over what a particle bears on, in the coming step. */
INLINE Vector new_relative_velocity(const State *s, int p, int marker, const HostCell *cell) {
    const Vector own = new_velocity(s, cell);
    HostCell other;
    if (marker < 0)
        return own;
    if (body_of(s, marker)->method == METHOD_WLS && find_other_cell(s, p, cell, marker, &other))
        return subtract(own, new_velocity(s, &other));
    return subtract(own, rigid_velocity(s, marker, 1));
}

/* The material gives way behind the particle by `recess`. Under pressure that is the overlap at the
 * end of the step. Otherwise it is no less, and tends to what leaves the surface free. */
INLINE void strain_by_contact(const State *s, int p) {
    if (has_tag(s, p, TAG_GONE) || body_of(s, p)->method != METHOD_WLS)
        return;
    real *recess = component(s, s->particles.contact.recess, 0, p);
    if (!s->particles.contact.is_touching[p]) {
        *recess = 0;
        return;
    }
    const Touch touch = load_touch(s, p);
    const real relief = *component(s, s->particles.contact.relief, 0, p);
    const real area = *component(s, s->particles.contact.area, 0, p);
    const HostCell cell = host_cell(s, p);
    real change = touch.face.depth + overlap_released(s, p, &touch) - *recess -
                  update_sizes(s, UPDATE_STRAIN).strain *
                      dot(new_relative_velocity(s, p, touch.marker, &cell), touch.face.normal);
    if (touch.face.depth <= relief + TIE_WIDTH) /* the faces of a new cut coincide exactly */
        change = real_max(change, R(RECESS_RELAXATION) * (relief - *recess));
    *recess += change;
    const Matrix none = ZERO;
    if (has_tag(s, p, TAG_SURFACE))
        add_contact_strain(s, &cell,
                           add_outer(none, scaled(-change * area, touch.face.normal),
                                     built_normal(s, p, touch.face.normal)));
}

#endif
