/* WLS's contact, for a perturbation. Any part of the surface may come to touch before the step is
 * sized again. Its fastest motion then has contact's springs and dashpots on it, but not the recess
 * that would relieve the material behind them, as a particle can bear on a face that does not bear
 * on it. */
#ifndef STABILITY_WORST_CONTACT_H
#define STABILITY_WORST_CONTACT_H

#include "../contact/contact_forces.h"
#include "../wls/operators/node_forms.h"

/* In the place of press_particle. The particle sticks if there is friction. */
INLINE void press_by_worst_contact(const State *s, int p) {
    ContactPoint point = ZERO;
    if (!has_tag(s, p, TAG_SURFACE) || !is_wls_particle(s, p) || bond_partner(s, p) >= 0 ||
        !find_contact_point(s, p, &point))
        return;
    const ContactLaw law = contact_law(s, body_of(s, p), NULL);
    const real spring = law.stiffness * update_sizes(s, UPDATE_STRAIN).strain;
    const real pressure =
        (spring + normal_viscosity(s, &point, &law, TINY)) * dot(point.velocity, point.normal);
    const Vector traction = add_scaled(scaled(-pressure, point.normal),
                                       s->particles.contact.stick ? -spring - law.viscosity : 0,
                                       across(point.velocity, point.normal));
    add_contact_force(s, &point.cell, scaled(point.area * ring_of(s, p), traction));
}

#endif
