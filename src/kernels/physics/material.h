/* The functions that every material model provides, chosen by the table in material_table.h. */
#ifndef PHYSICS_MATERIAL_H
#define PHYSICS_MATERIAL_H

#include "materials/drucker_prager.h"
#include "materials/j2_plastic.h"
#include "materials/linear_elastic.h"
#include "materials/neo_hookean.h"
#include "materials/rubble.h"
#include "surface.h"

#define CALL_MODEL(name, function, ...) m->model == MODEL_##name ? name##_##function(__VA_ARGS__):

/* Updates what the model keeps, as the particle's neighbourhood is deformed by I + increment. */
INLINE void material_update(const Material *m, MaterialPoint *p, Matrix increment) {
#define UPDATE(name, memory, keys) CALL_MODEL(name, update, m, p, increment)
    MATERIAL_MODELS(UPDATE)(void) 0; /* NOLINT(bugprone-branch-clone) */
}

/* Cauchy stress. */
INLINE Symmetric material_stress(const Material *m, const MaterialPoint *p) {
#define STRESS(name, memory, keys) CALL_MODEL(name, stress, m, p)
    Symmetric none = ZERO;
    return MATERIAL_MODELS(STRESS) none;
}

/* Strain energy per reference volume. */
INLINE real material_energy(const Material *m, const MaterialPoint *p) {
#define ENERGY(name, memory, keys) CALL_MODEL(name, energy, m, p)
    return MATERIAL_MODELS(ENERGY) 0;
}

/* A bound on the speed of waves. Models give it as a modulus over the reference density. */
INLINE real material_wave_speed(const Material *m, const MaterialPoint *p) {
#define STIFFNESS(name, memory, keys) CALL_MODEL(name, stiffness, m, p)
    return real_sqrt((MATERIAL_MODELS(STIFFNESS) 0) * (1 / VALUE(m->density)));
}

/* The change in the first Piola stress along a change dh in the deformation gradient. */
INLINE Matrix material_tangent(const Material *m, const MaterialPoint *p, Matrix dh) {
#define TANGENT(name, memory, keys) CALL_MODEL(name, tangent, m, p, dh)
    return MATERIAL_MODELS(TANGENT) dh;
}

/* Eq. 30, where `increment` is the velocity gradient times the step. */
INLINE void deform(const Material *m, MaterialPoint *p, Matrix increment) {
    material_update(m, p, increment);
    p->h = matrix_add_scaled(p->h, 1, matrix_add_scaled(product(increment, p->h), 1, increment));
}

/* Whether any principal value of a stress is above `limit`: if none is, limit I - stress has no
 * negative invariant. */
INLINE bool exceeds_in_tension(Symmetric stress, real limit) {
    Symmetric margin = plus_diagonal(symmetric_scaled(-1 / limit, stress), 1);
    real trace = symmetric_trace(margin);
    return trace < 0 || trace * trace < contraction(margin, margin) ||
           symmetric_determinant(margin) < 0;
}

/* The state reached from rest in one step. */
INLINE MaterialPoint deformed_point(const Material *m, Matrix h) {
    MaterialPoint point = ZERO;
    deform(m, &point, h);
    return point;
}

/* The force that holds a reference area vector in a given state: P N dA. */
INLINE Vector manufactured_load(const Material *m, const MaterialPoint *p, Vector reference_area) {
    return apply(symmetric_matrix(material_stress(m, p)), deformed_area(p->h, reference_area));
}

/* The body acceleration that makes a motion exact: b = a - Div P / density (Eq. 10 of Wallstedt's
 * proposal). `curvature[k]` is the derivative of the deformation gradient along X_k. */
INLINE Vector manufactured_acceleration(const Material *m, const MaterialPoint *p,
                                        const Matrix *curvature, Vector acceleration) {
    FOR_AXES(k) {
        Matrix dp = material_tangent(m, p, curvature[k]);
        FOR_AXES(i)
            acceleration.c[i] -= dp.c[i][k] / VALUE(m->density);
    }
    return acceleration;
}

#endif
