/* One model's declaration, for the host. Built once for each model, in 3D and double precision. */
#include "physics/material.h"

#include <string.h>

static void prepare(double *parameters, double density, double *lambda, double *mu) {
    Parameters m = {.density = density};
    char *own = (char *)&m + FIRST_PARAMETER * sizeof(real);
    memcpy(own, parameters, PARAMETERS * sizeof(real));
    material_prepare(&m);
    memcpy(parameters, own, PARAMETERS * sizeof(real));
    *lambda = m.moduli.lambda;
    *mu = m.moduli.mu;
}

#define REQUIRED NAN
#define KEY_ROW(name, range, fallback, meaning) {#name, RANGE_##range, fallback, meaning},
static const ModelKey keys[] = {MODEL_KEYS(KEY_ROW){0}};

enum { INTERNAL, REPORTED };
#define VARIABLE_ROW(name, Type, visibility) {#name, STATE_##Type, visibility},
static const ModelVariable variables[] = {MODEL_STATE(VARIABLE_ROW){0}};

const ModelDeclaration JOIN(declaration_of_, MODEL) = {
    TEXT(MODEL), keys, variables, PARAMETERS, MODEL_IS_GRANULAR, prepare};
