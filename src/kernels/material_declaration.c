/* One model's declaration, for the host. Built once for each model, in 3D and double precision. */
#include "physics/material.h"

#include <string.h>

static Parameters parameters_of(const HostMaterial *material) {
    Parameters m = {.density = material->density,
                    .moduli = {material->lambda, material->mu},
                    .options = material->options,
                    .code = material->code};
    memcpy((char *)&m + FIRST_PARAMETER * sizeof(real), material->parameters,
           PARAMETERS * sizeof(real));
    return m;
}

static BrokenRule prepare(HostMaterial *material) {
    Parameters own = parameters_of(material);
    Parameters *m = &own;
    material_prepare(m);
    memcpy(material->parameters, (char *)m + FIRST_PARAMETER * sizeof(real),
           PARAMETERS * sizeof(real));
    material->lambda = m->moduli.lambda;
    material->mu = m->moduli.mu;
    material->is_clay = MODEL_IS_CLAY(m);
#define CHECK_RULE(key, condition, complaint) \
    if (!(condition))                         \
        return (BrokenRule){#key, complaint};
    MODEL_RULES(CHECK_RULE)
    return (BrokenRule){NULL, NULL};
}

static double strength(const HostMaterial *material, double plastic_strain) {
    const Parameters m = parameters_of(material);
    (void)m, (void)plastic_strain;
    return MODEL_STRENGTH(&m, plastic_strain);
}

#define REQUIRED NAN
#define KEY_ROW(name, range, fallback, meaning) {#name, RANGE_##range, fallback, meaning},
static const ModelKey keys[] = {MODEL_KEYS(KEY_ROW){0}};

static const ModelVariable variables[] = {MODEL_STATE(DECLARE_VARIABLE){0}};

const ModelDeclaration JOIN(declaration_of_, MODEL) = {
    TEXT(MODEL),    keys,         variables, PARAMETERS, MODEL_IS_GRANULAR,
    MODEL_IS_FUSED, MODEL_TRAITS, prepare,   strength};
