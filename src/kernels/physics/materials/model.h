/* Turns a model's declaration into its two structs. A model's header defines these, of which all
 * but the first may be left out, and then includes this file:
 *
 *   MODEL_KEYS(KEY)            KEY(name, range, default or REQUIRED, "meaning") for each key in a
 *                              case file. The ranges are KeyRange's. Every model has `density`.
 *   MODEL_CONSTANTS(CONSTANT)  CONSTANT(name) for each number that material_prepare works out.
 *   MODEL_STATE(VARIABLE)      VARIABLE(name, real, Symmetric or Tensor, REPORTED or INTERNAL) for
 *                              each thing that a particle keeps. All start at 0.
 *   MODEL_IS_GRANULAR          true if the material is meant to come apart in tension. Otherwise a
 *                              gap in it raises a doubt.
 *
 * Models that give a variable one name share its storage and its column. Two names have a meaning
 * to the solver: `dissipation`, per reference volume, enters the energy balance, and
 * `plastic_strain` can be a limit of failure. The header then defines the functions that
 * ../material.h lists. */
#ifndef MATERIALS_MODEL_H
#define MATERIALS_MODEL_H

#include "../elasticity.h"
#include "../logarithm.h"

#ifndef MODEL_CONSTANTS
#define MODEL_CONSTANTS(CONSTANT)
#endif
#ifndef MODEL_IS_GRANULAR
#define MODEL_IS_GRANULAR false
#endif
#ifndef MODEL_STATE
#define MODEL_STATE(VARIABLE)
#endif

/* For a model whose stiffness is given in the usual way; see lame_moduli. */
#define ELASTIC_KEYS(KEY)                                \
    KEY(youngs_modulus, POSITIVE, REQUIRED, "Positive.") \
    KEY(poisson_ratio, POISSON_RATIO, REQUIRED, "Above -1 and below 0.5.")

#define KEY_MEMBER(name, range, fallback, meaning) real name;
#define CONSTANT_MEMBER(name) real name;
typedef struct {
    real density;
    Moduli moduli; /* at rest */
    MODEL_KEYS(KEY_MEMBER)
    MODEL_CONSTANTS(CONSTANT_MEMBER)
} Parameters;

/* The model's own members of Parameters, counted in reals. */
enum { FIRST_PARAMETER = 3, PARAMETERS = sizeof(Parameters) / sizeof(real) - FIRST_PARAMETER };

#define VARIABLE_MEMBER(name, Type, visibility) Type name;
typedef struct {
    Tensor h; /* F - I */
    MODEL_STATE(VARIABLE_MEMBER)
} MaterialPoint;

#endif
