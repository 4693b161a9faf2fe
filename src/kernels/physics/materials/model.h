/* Turns a model's declaration into its two structs. A model's header defines these, of which all
 * but the first may be left out, and then includes this file:
 *
 *   MODEL_KEYS(KEY)            KEY(name, range, default or REQUIRED, "meaning") for each key in a
 *                              case file. The ranges are KeyRange's. Every model has `density`.
 *   MODEL_CONSTANTS(CONSTANT)  CONSTANT(name) for each number that material_prepare works out.
 *   MODEL_STATE(VARIABLE)      VARIABLE(name, real, Symmetric or Tensor, REPORTED or INTERNAL) for
 *                              each thing that a particle keeps. All start at 0. With
 * REPORTED_AMOUNT a caller cannot set it below 0, and with REPORTED_SHARE nor above 1.
 *   MODEL_IS_GRANULAR          true if the material is meant to come apart in tension. Otherwise a
 *                              gap in it raises a doubt.
 *   MODEL_IS_CLAY(m)           true for those values with which a granular model holds together.
 *   MODEL_RULES(RULE)          RULE(key, condition on m, "complaint") for each thing that must hold
 *                              of the keys together. The complaint follows the key's name.
 *   MODEL_TRAITS               ModelTrait's bits: the optional parts that it can be given.
 *   MODEL_VISCOSITY(m)         its shear viscosity, which limits the step.
 *   MODEL_MOST_TENSION(m)      the limit of its mean Kirchhoff stress, for an equation of state.
 *   MODEL_STRENGTH(m, strain)  its stress in uniaxial tension at a plastic strain.
 *   MODEL_IS_FUSED             1 to compile it into the transfers. That is faster if its functions
 *                              are short and have no branches, but takes much longer to build.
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
#ifndef MODEL_IS_CLAY
#define MODEL_IS_CLAY(m) false
#endif
#ifndef MODEL_RULES
#define MODEL_RULES(RULE)
#endif
#ifndef MODEL_TRAITS
#define MODEL_TRAITS 0
#endif
#ifndef MODEL_VISCOSITY
#define MODEL_VISCOSITY(m) 0
#endif
#ifndef MODEL_MOST_TENSION
#define MODEL_MOST_TENSION(m) R(INFINITY)
#endif
#ifndef MODEL_STRENGTH
#define MODEL_STRENGTH(m, strain) 0
#endif
#ifndef MODEL_IS_FUSED
#define MODEL_IS_FUSED 0
#endif
#ifndef MODEL_STATE
#define MODEL_STATE(VARIABLE)
#endif

/* For a model whose stiffness is given in the usual way; see lame_moduli. */
#define ELASTIC_KEYS(KEY)                                \
    KEY(youngs_modulus, POSITIVE, REQUIRED, "Positive.") \
    KEY(poisson_ratio, POISSON_RATIO, REQUIRED, "Above -1 and below 0.5.")

#define EXTENT_ANY
#define EXTENT_POSITIVE
#define EXTENT_NOT_NEGATIVE
#define EXTENT_FRICTION_ANGLE
#define EXTENT_POISSON_RATIO
#define EXTENT_SHARE
#define EXTENT_TERMS [MAX_TERMS]
#define KEY_MEMBER(name, range, fallback, meaning) real name EXTENT_##range;
#define CONSTANT_MEMBER(name) real name;
typedef struct {
    real density;
    Moduli moduli; /* at rest */
    MODEL_KEYS(KEY_MEMBER)
    MODEL_CONSTANTS(CONSTANT_MEMBER)
    real end_of_reals;
    const MaterialOptions *options; /* NULL if it has none */
    const Instruction *code;        /* that holds their formula */
} Parameters;

/* The model's own members of Parameters, counted in reals. */
enum {
    FIRST_PARAMETER = 3,
    PARAMETERS = offsetof(Parameters, end_of_reals) / sizeof(real) - FIRST_PARAMETER
};

#define VARIABLE_MEMBER(name, Type, visibility) Type name;
typedef struct {
    Tensor h; /* F - I */
    MODEL_STATE(VARIABLE_MEMBER)
} MaterialPoint;

#endif
