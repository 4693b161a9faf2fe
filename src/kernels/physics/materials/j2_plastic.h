/* Von Mises plasticity on the Kirchhoff stress, with isotropic hardening. */
#include "elastic_part.h"

#define MODEL_KEYS(KEY)                                                                    \
    ELASTIC_KEYS(KEY)                                                                      \
    KEY(yield_stress, POSITIVE, REQUIRED, "At which it first yields, in uniaxial stress.") \
    KEY(hardening_modulus, NOT_NEGATIVE, 0, "The slope against plastic strain.")
#define MODEL_STATE(VARIABLE) PLASTIC_STATE(VARIABLE)
#define MODEL_TRAITS (TAKES_HARDENING | TAKES_EQUATION_OF_STATE | MIXES_STATES)
#define MODEL_STRENGTH(m, strain) hardened(m, strain).stress
#define MODEL_RULES(RULE)                                            \
    RULE(hardening,                                                  \
         m->options->hardening != HARDENING_VOCE ||                  \
             VALUE(m->options->hardening_stress) >= m->yield_stress, \
         "has a saturation_stress below the yield_stress")
#define MODEL_IS_FUSED 1
#include "radial_return.h"

INLINE void material_prepare(Parameters *m) {
    m->moduli = lame_moduli(m->youngs_modulus, m->poisson_ratio);
}

INLINE FlowStress hardened(const Parameters *m, real strain) {
    const MaterialOptions *options = m->options;
    const real size = VALUE(options->hardening_stress);
    const real rate = VALUE(options->hardening_rate);
    FlowStress flow = ZERO;
    if (options->hardening == HARDENING_TABLE) {
        const Instruction *rows = m->code + options->formula.first;
        flow.stress = (real)look_up(OP_TABLE, rows, options->formula.length / 2, strain);
        flow.slope = (real)look_up(OP_TABLE_SLOPE, rows, options->formula.length / 2, strain);
        return flow;
    }
    if (options->hardening == HARDENING_POWER) {
        flow = power_law(size, rate, strain);
    } else if (options->hardening == HARDENING_VOCE) {
        flow.stress = (m->yield_stress - size) * REAL_FUNCTION(expm1)(-rate * strain);
        flow.slope = rate * (size - m->yield_stress - flow.stress);
    }
    flow.stress += m->yield_stress + m->hardening_modulus * strain;
    flow.slope += m->hardening_modulus;
    return flow;
}

INLINE FlowStress flow_stress(const Parameters *m, const MaterialPoint *p, real flow, real dt) {
    (void)dt;
    return hardened(m, p->plastic_strain + flow);
}

/* With linear hardening the radial return has a closed form. */
INLINE void material_update(const Parameters *m, MaterialPoint *p, Tensor increment, real dt) {
    if (m->options && m->options->hardening != HARDENING_LINEAR) {
        return_radially(m, p, increment, dt);
        return;
    }
    const real hardening = m->hardening_modulus;
    ElasticPart part = trial_part(p->strain, increment);
    real equivalent = equivalent_stress(m->moduli, &part);
    real strength = m->yield_stress + hardening * p->plastic_strain;
    real flow = real_max(0, equivalent - strength) * (1 / (3 * m->moduli.mu + hardening));
    part.deviator = symmetric_scaled(
        real_min(1, (strength + hardening * flow) / (equivalent + TINY)), part.deviator);
    p->strain = joined_strain(part);
    p->plastic_strain += flow;
    p->dissipation += (strength + R(0.5) * hardening * flow) * flow;
}
