/* The stages that need a material model. Each skips the particles of other models. */
#ifndef STAGES_MATERIALS_H
#define STAGES_MATERIALS_H

#include "failure.h"
#include "material_points.h"
#include "work.h"

/* Takes a particle from rest to the deformation that start_particles has given it. */
INLINE void start_material(const State *s, int model, int p, LocalExtremes *extremes) {
    if (!has_model(s, p, model))
        return;
    const BoundMaterial bound = bind_material(s, material_of(s, p));
    const MaterialPoint point =
        deformed_point(&bound.parameters, load_matrix(s, s->particles.gradient, p));
    write_point(&bound, p, &point);
    const real speed = length(load_vector(s, s->particles.velocity, p)) +
                       material_wave_speed(&bound.parameters, &point);
    extremes->signal_speed = real_max(speed, extremes->signal_speed);
    inspect_particle(s, p, speed, extremes);
}

/* Returns a number that is finite if the body force and the load are. */
INLINE real manufacture_forces(const State *s, const Parameters *m, MaterialPoint exact, int p) {
    Matrix curvature[DIM];
    FOR_AXES(k)
        curvature[k] =
            load_matrix(s, component(s, s->particles.exact_curvature, k * DIM * DIM, 0), p);
    const Vector acceleration =
        subtract(manufactured_acceleration(m, &exact, curvature,
                                           load_vector(s, s->particles.exact_acceleration, p)),
                 gravity(s));
    set_body_acceleration(s, p, acceleration);
    if (!has_tag(s, p, TAG_SURFACE | TAG_LOADED))
        return length(acceleration);
    if (has_tag(s, p, TAG_LOADED))
        exact = deformed_point(m, load_matrix(s, s->particles.exact_surface_gradient, p));
    const Vector force = manufactured_load(m, &exact, load_vector(s, s->particles.area, p));
    set_load(s, p, force);
    return length(acceleration) + length(force);
}

/* The stress of the exact motion that evaluate_fields has found, and the forces that a manufactured
 * one needs. They are those of the body's material, though the particle may have failed. */
INLINE void apply_exact_solution(const State *s, int model, int p, LocalExtremes *extremes) {
    const Body *body = body_of(s, p);
    if (has_tag(s, p, TAG_GONE) || !body->has_exact || body->material.model != model)
        return;
    const Parameters m = bind_material(s, &body->material).parameters;
    const MaterialPoint exact = deformed_point(&m, load_matrix(s, s->particles.exact_gradient, p));
    store_symmetric(s, s->particles.exact_stress, p, material_stress(&m, &exact));
    if (body->is_manufactured && !is_finite(manufacture_forces(s, &m, exact, p)))
        report_failure(s, p, FAILURE_FIELD_NOT_FINITE, extremes);
}

/* The energy that a particle can no longer hold counts as dissipated. */
INLINE void test_strength(const State *s, int model, int p) {
    const Body *body = body_of(s, p);
    if (!body->can_fail || has_tag(s, p, TAG_SURFACE | TAG_FAILED) || !has_model(s, p, model))
        return;
    const BoundMaterial bound = bind_material(s, &body->material);
    const MaterialPoint point = read_point(&bound, p);
    const real change = jacobian_excess(point.h);
    if (!(change > -1))
        return; /* the run is about to stop, and to say why */
    if (!is_overstrained(s, body, p, material_stress(&bound.parameters, &point)))
        return;
    *component(s, s->particles.dissipation, 0, p) +=
        material_energy(&bound.parameters, &point) -
        compaction_energy(bound.parameters.moduli, compaction(change, 0));
    fail_particle(s, p);
}

INLINE void measure_material(const State *s, int model, int p) {
    if (!s->clock->row_is_due || !has_model(s, p, model))
        return;
    const BoundMaterial bound = bind_material(s, material_of(s, p));
    const MaterialPoint point = read_point(&bound, p);
    *component(s, s->particles.energy, 0, p) = material_energy(&bound.parameters, &point);
    if (s->particles.stress)
        store_symmetric(s, s->particles.stress, p, material_stress(&bound.parameters, &point));
}

/* Leaves the particle's own stress for observe_particle. */
INLINE void observe_material(const State *s, int model, int item) {
    const int p = s->reports.first_particle + item;
    if (!has_model(s, p, model))
        return;
    const BoundMaterial bound = bind_material(s, material_of(s, p));
    const Symmetric stress = point_stress(&bound, p).stress;
    Observation *seen = observation_at(s->reports.observations, s->reports.reported_rows, item);
    for (int k = 0; k < SYMMETRIC; k++)
        seen->stress[k] = stress.c[k];
}

#endif
