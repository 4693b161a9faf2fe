/* The stages that need a material model. Each skips the particles of other models. */
#ifndef STAGES_MATERIALS_H
#define STAGES_MATERIALS_H

#include "../../launch.h"
#include "../conditions/manufactured.h"
#include "../wls/geometry/kept.h"
#include "prestress.h"
#include "staging.h"

INLINE void note_wave_speed(const State *s, int p, real wave_speed, LocalExtremes *extremes) {
    const real speed = length(load_vector(s, s->particles.velocity, p)) + wave_speed;
    extremes->signal_speed = real_max(speed, extremes->signal_speed);
    check_speed(s, p, speed, extremes);
}

INLINE real update_staged(const State *s, int p, Matrix increment, real dt) {
    const PointStep step = {body_of(s, p),
                            material_of(s, p),
                            p,
                            with_hoop_increment(s, p, increment),
                            s->timing.has_pseudo_time ? 0 : dt,
                            true};
    return update_point(s, step);
}

/* Takes a particle from rest to the deformation that start_particles has given it. */
INLINE void start_material(const State *s, int model, int p, LocalExtremes *extremes) {
    if (!has_model(s, p, model))
        return;
    const Matrix h = load_matrix(s, s->particles.displacement_gradient, p);
    const Matrix none = ZERO;
    store_matrix(s, s->particles.displacement_gradient, p, none);
    if (body_of(s, p)->has_initial_stress && !take_initial_stress(s, p))
        report_failure(s, p, FAILURE_STRESS_NOT_HELD, extremes);
    if (!MODEL_IS_FUSED || material_of(s, p)->is_staged) {
        note_wave_speed(s, p, update_staged(s, p, h, 0), extremes);
        return;
    }
    const BoundMaterial bound = bind_material(s, material_of(s, p));
    note_wave_speed(s, p, strain_point(&bound, UPDATE_STRAIN, p, h, 0), extremes);
}

INLINE void update_material(const State *s, int model, int p, LocalExtremes *extremes) {
    if (has_model(s, p, model) && material_of(s, p)->is_staged)
        note_wave_speed(s, p,
                        update_staged(s, p, load_matrix(s, s->particles.material.increment, p),
                                      VALUE(s->clock->dt)),
                        extremes);
}

/* From the gradient of a small displacement to the change in the first Piola stress P, as the flux
 * dP F^T / J, where F leads to the shape of WLS's geometry. Nothing strains across the plane of a
 * 2D case. */
INLINE void apply_tangent(const State *s, int model, Operands operands, int p) {
    if (!has_model(s, p, model))
        return;
    const BoundMaterial bound = bind_with_options(s, body_of(s, p), material_of(s, p));
    MaterialPoint point = read_point(&bound, p);
    point.h = whole_gradient(s, p);
    const TravelGradient travel = travel_gradient(s, p);
    const Matrix f = product(back_to_built(travel.within), plus_identity(matrix_of(point.h)));
    const Tensor change = material_tangent(&bound.parameters, &point,
                                           tensor_of(product(load_matrix(s, operands.in, p), f)));
    store_matrix(s, operands.out, p,
                 matrix_scaled((1 + volume_change(travel.within)) * (1 + travel.hoop) /
                                   (1 + jacobian_excess(point.h)),
                               product(matrix_of(change), transpose(f))));
}

HOT void test_strength(const State *s, int model, int p) {
    const Body *body = body_of(s, p);
    if (!body->can_fail || has_tag(s, p, TAG_SURFACE | TAG_FAILED) || !has_model(s, p, model) ||
        !(volume_change_of(s, p) > -1)) /* then the run is about to stop, and to say why */
        return;
    if (has_broken(s, body, p, own_stress(s, &body->material, p)))
        fail_particle(s, p, own_energy(s, &body->material, p));
    if (has_tag(s, p, TAG_FAILED) || variable_or_zero(s, ROW_crack_scale, p) > 0)
        hand_over_on_failure(s, body);
}

/* Particles that have gone are included, for the energy that they took with them. */
INLINE void measure_material(const State *s, int model, Measuring measuring, int p) {
    if (!is_measured(s, measuring) || material_of(s, p)->model != model)
        return;
    const real share = s->lattice.volume ? *component(s, s->lattice.volume, 0, p) : 1;
    *component(s, s->particles.material.energy, 0, p) = share * own_energy(s, material_of(s, p), p);
    if (s->particles.material.stress)
        store_symmetric(s, s->particles.material.stress, p, own_stress(s, material_of(s, p), p));
}

/* Leaves the particle's own stress for observe_particle. */
INLINE void observe_material(const State *s, int model, int item) {
    const int p = observed_particle(s, item);
    if (!has_model(s, p, model))
        return;
    const Symmetric stress = own_stress(s, material_of(s, p), p);
    Observation *seen = observation_at(s->reports.observations, s->reports.reported_rows, item);
    for (int k = 0; k < SYMMETRIC; k++)
        seen->stress[k] = stress.c[k];
}

#endif
