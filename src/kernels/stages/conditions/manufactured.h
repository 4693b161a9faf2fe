/* The stress of an exact solution, and the forces that make a manufactured one obey the equation of
 * motion. */
#ifndef STAGES_MANUFACTURED_H
#define STAGES_MANUFACTURED_H

#include "../materials/material_points.h"
#include "work.h"

INLINE real exact_hoop(const State *s, int which, int p) {
    return is_axisymmetric(s) ? *component(s, s->particles.exact.hoop, which, p) : 0;
}

/* The change in the first Piola stress as a sheet thickens. */
SHARED Tensor thickening_tangent(Parameters m, MaterialPoint point) {
    Tensor thicker = ZERO;
    thicker.c[2][2] = 1;
    return material_tangent(&m, &point, thicker);
}

/* Sets the thickness at which a sheet has no stress across it, by Newton's method. */
SHARED Tensor with_free_faces(Parameters m, Tensor h) {
    ROLLED
    for (int pass = 0; pass < 8; pass++) {
        const MaterialPoint point = deformed_point(&m, h);
        h.c[2][2] -= piola_stress(h, material_stress(&m, &point)).c[2][2] /
                     thickening_tangent(m, point).c[2][2];
    }
    return h;
}

/* b = a - Div P / density (Eq. 10 of Wallstedt's proposal), less gravity. */
INLINE Vector manufactured_acceleration(const State *s, const Parameters *m,
                                        const MaterialPoint *exact, Symmetric stress, int p) {
    Vector divergence = ZERO;
    FOR_AXES(k) {
        Tensor curvature = tensor_of(
            load_matrix(s, component(s, s->particles.exact.curvature, k * DIM * DIM, 0), p));
        if (DIM == 2)
            curvature.c[2][2] = exact_hoop(s, HOOP_SLOPES + k, p);
        Tensor change = material_tangent(m, exact, curvature);
        if (is_plane_stress(s)) {
            const Tensor thickening = thickening_tangent(*m, *exact);
            change = tensor_add_scaled(change, -change.c[2][2] / thickening.c[2][2], thickening);
        }
        FOR_AXES(i)
            divergence.c[i] += change.c[i][k];
    }
    if (is_axisymmetric(s)) {
        const Tensor piola = piola_stress(exact->h, stress);
        FOR_AXES(i)
            divergence.c[i] += (piola.c[i][0] - (i == 0 ? piola.c[2][2] : 0)) /
                               (real)off_the_axis(s, reference_position(s, p, 0));
    }
    return subtract(
        add_scaled(load_vector(s, s->particles.exact.acceleration, p), -1 / m->density, divergence),
        gravity(s));
}

/* Returns its size. */
INLINE real manufacture_body_force(const State *s, int p, Vector acceleration) {
    set_body_acceleration(s, p, acceleration);
    return length(acceleration);
}

/* P N dA. Returns its size. */
INLINE real manufacture_load(const State *s, const MaterialPoint *exact, Symmetric stress, int p) {
    const Vector area = deformed_area(matrix_of(exact->h), load_vector(s, s->particles.area, p));
    const real depth = DIM == 2 ? (1 + exact->h.c[2][2]) * surface_ring(s, p, true) : 1;
    const Vector load = apply(symmetric_matrix(stress), scaled(depth, area));
    set_load(s, p, load);
    return length(load);
}

/* For the exact motion that evaluate_fields has found. The stress is that of the body's model,
 * though the particle may have failed. A particle that stands for a piece of the surface takes a
 * second pass, for the stress there. */
HOT void apply_exact_solution(const State *s, int model, int p, LocalExtremes *extremes) {
    const Body *body = body_of(s, p);
    if (has_tag(s, p, TAG_GONE) || !body->has_exact || body->material.model != model)
        return;
    const Parameters m = bind_with_options(s, body, &body->material).parameters;
    const int passes = body->is_manufactured && has_tag(s, p, TAG_LOADED) ? 2 : 1;
    real size = 0;
    ROLLED
    for (int pass = 0; pass < passes; pass++) {
        Tensor h = tensor_of(load_matrix(
            s, pass ? s->particles.exact.surface_gradient : s->particles.exact.gradient, p));
        if (DIM == 2)
            h.c[2][2] = exact_hoop(s, pass ? HOOP_AT_SURFACE : HOOP_OWN, p);
        if (is_plane_stress(s))
            h = with_free_faces(m, h);
        const MaterialPoint exact = deformed_point(&m, h);
        const Symmetric stress = material_stress(&m, &exact);
        if (pass == 0)
            store_symmetric(s, s->particles.exact.stress, p, stress);
        if (pass == 0 && body->is_manufactured)
            size +=
                manufacture_body_force(s, p, manufactured_acceleration(s, &m, &exact, stress, p));
        if (pass == 1 || (body->is_manufactured && has_tag(s, p, TAG_SURFACE)))
            size += manufacture_load(s, &exact, stress, p);
    }
    if (!is_finite(size))
        report_failure(s, p, FAILURE_FIELD_NOT_FINITE, extremes);
}

#endif
