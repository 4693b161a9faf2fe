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
    check_speed(s, p, speed, extremes);
}

/* Sets the body force that makes the exact motion obey the equation of motion. Returns its size. */
INLINE real manufacture_body_force(const State *s, const Parameters *m, const MaterialPoint *exact,
                                   int p) {
    Matrix curvature[DIM];
    FOR_AXES(k)
        curvature[k] =
            load_matrix(s, component(s, s->particles.exact_curvature, k * DIM * DIM, 0), p);
    const Vector acceleration =
        subtract(manufactured_acceleration(m, exact, curvature,
                                           load_vector(s, s->particles.exact_acceleration, p)),
                 gravity(s));
    set_body_acceleration(s, p, acceleration);
    return length(acceleration);
}

/* The stress of the exact motion that evaluate_fields has found, and the forces that a manufactured
 * one needs. They are those of the body's material, though the particle may have failed. A particle
 * that stands for a piece of the surface takes a second pass, for the stress there. */
HOT void apply_exact_solution(const State *s, int model, int p, LocalExtremes *extremes) {
    const Body *body = body_of(s, p);
    if (has_tag(s, p, TAG_GONE) || !body->has_exact || body->material.model != model)
        return;
    const Parameters m = bind_material(s, &body->material).parameters;
    const int passes = body->is_manufactured && has_tag(s, p, TAG_LOADED) ? 2 : 1;
    real size = 0;
    ROLLED
    for (int pass = 0; pass < passes; pass++) {
        const Matrix h = load_matrix(
            s, pass ? s->particles.exact_surface_gradient : s->particles.exact_gradient, p);
        const MaterialPoint exact = deformed_point(&m, h);
        const Symmetric stress = material_stress(&m, &exact);
        if (pass == 0)
            store_symmetric(s, s->particles.exact_stress, p, stress);
        if (pass == 0 && body->is_manufactured)
            size += manufacture_body_force(s, &m, &exact, p);
        if (pass == 1 || (body->is_manufactured && has_tag(s, p, TAG_SURFACE))) {
            const Vector load = apply(symmetric_matrix(stress),
                                      deformed_area(h, load_vector(s, s->particles.area, p)));
            set_load(s, p, load); /* P N dA */
            size += length(load);
        }
    }
    if (!is_finite(size))
        report_failure(s, p, FAILURE_FIELD_NOT_FINITE, extremes);
}

/* The energy that a particle can no longer hold counts as dissipated. */
HOT void test_strength(const State *s, int model, int p) {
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

INLINE bool is_measured(const State *s, int parts) {
    return s->clock->row_is_due || parts & PART_UNSCHEDULED;
}

/* Particles that have gone are included, for the energy that they took with them. */
INLINE void measure_material(const State *s, int model, int parts, int p) {
    if (!is_measured(s, parts) || material_of(s, p)->model != model)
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
