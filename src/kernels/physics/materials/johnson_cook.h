/* Johnson and Cook's metal (1983), heated by its own plastic work, and their damage law (1985). */
#include "elastic_part.h"

#define MODEL_KEYS(KEY)                                                                        \
    ELASTIC_KEYS(KEY)                                                                          \
    KEY(yield_stress, POSITIVE, REQUIRED, "A.")                                                \
    KEY(hardening_modulus, NOT_NEGATIVE, 0, "B.")                                              \
    KEY(hardening_exponent, POSITIVE, 1, "Johnson and Cook's n.")                              \
    KEY(rate_sensitivity, NOT_NEGATIVE, 0, "Johnson and Cook's C.")                            \
    KEY(reference_rate, POSITIVE, 1, "The rate of plastic strain above which it is stronger.") \
    KEY(thermal_exponent, POSITIVE, 1, "Johnson and Cook's m.")                                \
    KEY(room_temperature, ANY, REQUIRED, "At which it starts.")                                \
    KEY(melting_temperature, ANY, REQUIRED, "At which it has no strength.")                    \
    KEY(specific_heat, POSITIVE, REQUIRED, "Per mass.")                                        \
    KEY(heat_fraction, SHARE, 0.9, "The share of plastic work that heats it.")
#define MODEL_RULES(RULE)                                                   \
    RULE(melting_temperature, m->melting_temperature > m->room_temperature, \
         "must be above room_temperature")
#define MODEL_STATE(VARIABLE)                                                              \
    PLASTIC_STATE(VARIABLE)                                                                \
    VARIABLE(warming, real, INTERNAL) /* apart, so that single precision keeps a step's */ \
    VARIABLE(temperature, real, REPORTED)                                                  \
    VARIABLE(damage, real, REPORTED_SHARE)
#define MODEL_TRAITS (TAKES_EQUATION_OF_STATE | TAKES_DAMAGE | MIXES_STATES)
#define MODEL_STRENGTH(m, strain) \
    ((m)->yield_stress + power_law((m)->hardening_modulus, (m)->hardening_exponent, strain).stress)
#include "radial_return.h"

INLINE void material_prepare(Parameters *m) {
    m->moduli = lame_moduli(m->youngs_modulus, m->poisson_ratio);
}

INLINE real homologous_temperature(const Parameters *m, const MaterialPoint *p) {
    return real_min(1, p->warming / (m->melting_temperature - m->room_temperature));
}

/* Slower flow counts as at the reference rate, and so does a body's initial displacement. */
INLINE real log_rate(const Parameters *m, real flow, real dt) {
    return dt > 0 && flow > m->reference_rate * dt
               ? REAL_FUNCTION(log)(flow / (m->reference_rate * dt))
               : 0;
}

INLINE FlowStress flow_stress(const Parameters *m, const MaterialPoint *p, real flow, real dt) {
    const FlowStress gain =
        power_law(m->hardening_modulus, m->hardening_exponent, p->plastic_strain + flow);
    const real cold = 1 - power_law(1, m->thermal_exponent, homologous_temperature(m, p)).stress;
    const real slow = cold * (m->yield_stress + gain.stress);
    const real faster = m->rate_sensitivity * log_rate(m, flow, dt);
    const FlowStress result = {slow * (1 + faster),
                               cold * gain.slope * (1 + faster) +
                                   (faster > 0 ? slow * m->rate_sensitivity / flow : 0)};
    return result;
}

/* The law was fitted up to a triaxiality of 1.5, so more counts as that. */
INLINE real strain_at_failure(const Parameters *m, const MaterialPoint *p, real flow, real dt) {
    const real least = R(1e-4);
    const Scalar *d = m->options->damage;
    const ElasticPart part = split_strain(p->strain);
    const real triaxiality = real_min(R(1.5), bulk_modulus(m->moduli) * part.dilatation /
                                                  (equivalent_stress(m->moduli, &part) + TINY));
    const real strain =
        VALUE(d[0]) + VALUE(d[1]) * REAL_FUNCTION(exp)(real_min(30, VALUE(d[2]) * triaxiality));
    return real_max(least, strain * (1 + VALUE(d[3]) * log_rate(m, flow, dt)) *
                               (1 + VALUE(d[4]) * homologous_temperature(m, p)));
}

INLINE void material_update(const Parameters *m, MaterialPoint *p, Tensor increment, real dt) {
    const real flow = return_radially(m, p, increment, dt);
    const ElasticPart part = split_strain(p->strain);
    if (flow > 0 && m->options && m->options->has_damage)
        p->damage = real_min(1, p->damage + flow / strain_at_failure(m, p, flow, dt));
    p->warming += m->heat_fraction * equivalent_stress(m->moduli, &part) * flow /
                  (m->density * m->specific_heat);
    p->temperature = m->room_temperature + p->warming;
}
