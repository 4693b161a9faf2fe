/* An initial stress is that of an elastic stretch which the material is taken to have had before
 * the start. */
#ifndef STAGES_PRESTRESS_H
#define STAGES_PRESTRESS_H

#include "response.h"

/* By Hooke's law at rest. A liquid has no strain that would give it a shear stress. */
INLINE Symmetric strain_for(Moduli moduli, Symmetric stress) {
    return plus_diagonal(
        symmetric_scaled(moduli.mu > 0 ? 1 / (2 * moduli.mu) : 0, deviator(stress)),
        symmetric_trace(stress) / (9 * bulk_modulus(moduli)));
}

/* For a particle at rest, whose staged stress is the one that it is to have. Returns false if its
 * material cannot hold that. */
SHARED bool take_initial_stress(const State *s, int p) {
    enum { MOST_TRIALS = 400 };
    const real tolerance = PRECISION == 32 ? R(1e-5) : R(1e-11);
    const real most_strain = R(0.1); /* in one trial */
    const Symmetric wanted = staged_stress(s, p);
    const Tensor at_rest = ZERO;
    PointStep step = {body_of(s, p), material_of(s, p), p, at_rest, 0, false};
    const BoundMaterial bound = bind_with_options(s, step.body, step.material);
    const Moduli moduli = bound.parameters.moduli;
    bool is_held = false;
    ROLLED
    for (int trial = 0; trial < MOST_TRIALS; trial++) {
        const Response response = respond(s, &bound, &step);
        if (step.is_final)
            break;
        const Symmetric miss = symmetric_sum(wanted, symmetric_scaled(-1, response.stress));
        const Symmetric strain = strain_for(moduli, miss);
        const real stiffening = real_max(1, (response.stiffness - moduli.lambda) /
                                                (3 * moduli.mu + bulk_modulus(moduli) / 1000));
        step.is_final = is_held =
            contraction(miss, miss) <= tolerance * tolerance * contraction(wanted, wanted);
        const real share = real_min(moduli.mu > 0 ? 1 / stiffening : 1,
                                    most_strain / (real_sqrt(contraction(strain, strain)) + TINY));
        step.increment = compose(symmetric_tensor(symmetric_scaled(is_held ? 0 : share, strain)),
                                 step.increment);
        step.increment = symmetric_tensor(tensor_symmetric_part(step.increment));
    }
    const Matrix none = ZERO;
    store_matrix(s, s->particles.displacement_gradient, p, none);
    store_symmetric(s, solver_variable(s, ROW_prestrain, 0), p,
                    tensor_symmetric_part(step.increment));
    return is_held && !(value_or_zero(s, s->particles.material.plastic_strain, p) > R(1e-6));
}

#endif
