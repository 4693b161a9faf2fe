/* The optional parts of a material, which several models share. docs/materials.md has their laws.
 */
#ifndef KERNELS_MATERIAL_OPTIONS_H
#define KERNELS_MATERIAL_OPTIONS_H

#include "physics/bytecode.h"

/* What a model may declare in MODEL_TRAITS. */
typedef enum {
    TAKES_HARDENING = 1,
    TAKES_EQUATION_OF_STATE = 2, /* its own Kirchhoff pressure must be -K ln J */
    TAKES_PRONY = 4,             /* it must be isotropic, and its stress a function of F alone */
    TAKES_ENERGY = 8,
    TAKES_DAMAGE = 16,
    IS_LIQUID = 32, /* only its volume matters, so the GIMP family forgets its shape */
    /* A mean of its states is a state too, and its stress needs no more of F than the volume. WLS
     * may then reseed it. */
    MIXES_STATES = 64,
} ModelTrait;

enum { MAX_TERMS = 8 }; /* of a series */

typedef enum { HARDENING_LINEAR, HARDENING_VOCE, HARDENING_POWER, HARDENING_TABLE } Hardening;

typedef struct {
    int first, length; /* within State.programs.code */
} Program;

/* The outputs of a typed energy W(I1, I2), whose variables 0 and 1 are those invariants. */
enum { ENERGY_W, ENERGY_W1, ENERGY_W2, ENERGY_W11, ENERGY_W12, ENERGY_W22, ENERGY_OUTPUTS };

typedef struct {
    Program formula; /* a typed energy, or the rows of a table of hardening */
    Hardening hardening;
    Scalar hardening_stress, hardening_rate; /* Voce's two, or a modulus and an exponent */
    bool has_equation_of_state, has_damage;
    Scalar hugoniot_slope, gruneisen_gamma;
    int prony_terms;
    Scalar prony_share[MAX_TERMS], prony_time[MAX_TERMS];
    Scalar damage[5];   /* Johnson and Cook's D1 to D5 */
    Scalar band_energy; /* the fracture energy over the width of a crack on the grid, or 0 */
} MaterialOptions;

/* The state variables that the solver itself knows by name, declared as a model's are. A case has
 * only those that it needs. */
#define SOLVER_VARIABLES(ROW)                                                                      \
    ROW(thickness_change, real, INTERNAL) /* F - I across the plane, or round the axis */          \
    ROW(staged_stress, Symmetric, INTERNAL)                                                        \
    ROW(staged_energy, real, INTERNAL)                                                             \
    ROW(prestrain, Symmetric, INTERNAL)   /* the stretch, less I, that gives the initial stress */ \
    ROW(compression_work, real, INTERNAL) /* of the equation of state, per reference volume */     \
    ROW(last_pressure, real, INTERNAL)                                                             \
    ROW(internal_energy, real, REPORTED) /* per mass */                                            \
    ROW(damage, real, REPORTED_SHARE)                                                              \
    ROW(softening, real, REPORTED_SHARE)                                                           \
    ROW(crack_energy, real, INTERNAL) /* these two are 0 until it softens; see softening.h */      \
    ROW(crack_scale, real, INTERNAL)                                                               \
    ROW(branch_0, Symmetric, INTERNAL) /* the strain of each term of a Prony series follows it */

#define ROW_CONSTANT(name, Type, visibility) ROW_##name,
typedef enum { SOLVER_VARIABLES(ROW_CONSTANT) SOLVER_ROWS } SolverRow;

#endif
