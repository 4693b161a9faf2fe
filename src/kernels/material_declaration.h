/* What code that is compiled without a material model can know of it. */
#ifndef KERNELS_MATERIAL_DECLARATION_H
#define KERNELS_MATERIAL_DECLARATION_H

#include "material_options.h"

/* The values that a key may take. */
typedef enum {
    RANGE_ANY,
    RANGE_POSITIVE,
    RANGE_NOT_NEGATIVE,
    RANGE_FRICTION_ANGLE, /* in degrees */
    RANGE_POISSON_RATIO,
    RANGE_SHARE, /* from 0 to 1 */
    RANGE_TERMS, /* a list of up to MAX_TERMS numbers; the rest are 0 */
} KeyRange;

/* What a model's values must satisfy together. */
typedef struct {
    const char *key; /* that is to blame, or NULL */
    const char *complaint;
} BrokenRule;

/* A model with values, on the host. */
typedef struct {
    double *parameters;
    double density, lambda, mu;
    const MaterialOptions *options;
    const Instruction *code;
    bool is_clay; /* see MODEL_IS_CLAY */
} HostMaterial;

typedef struct {
    const char *name;
    KeyRange range;
    double fallback; /* NaN if the key is required */
    const char *meaning;
} ModelKey;

/* After the types in the model's code. */
typedef enum { STATE_real, STATE_Symmetric, STATE_Tensor } StateType;

typedef struct {
    const char *name;
    StateType type;
    bool is_reported; /* in final.csv, the frames and the C API */
    KeyRange range;   /* of what a caller may set it to */
} ModelVariable;

/* A row of a list of variables, as an initialiser of that. */
#define DECLARE_VARIABLE(name, Type, visibility) {#name, STATE_##Type, VISIBILITY_##visibility},
#define VISIBILITY_INTERNAL false, RANGE_ANY
#define VISIBILITY_REPORTED true, RANGE_ANY
#define VISIBILITY_REPORTED_AMOUNT true, RANGE_NOT_NEGATIVE
#define VISIBILITY_REPORTED_SHARE true, RANGE_SHARE

typedef struct {
    const char *name;
    const ModelKey *keys;           /* ended by one with no name */
    const ModelVariable *variables; /* likewise */
    int parameters;                 /* the keys, and then the constants that follow from them */
    bool is_granular;               /* it comes apart in tension, and is meant to */
    bool is_fused;                  /* see Material.is_staged */
    unsigned traits;                /* the ModelTrait bits */
    /* Given the keys' values, finds those constants, Lame's and is_clay. */
    BrokenRule (*prepare)(HostMaterial *material);
    /* The stress in slow uniaxial tension at a plastic strain; 0 if the model does not say. */
    double (*strength)(const HostMaterial *material, double plastic_strain);
} ModelDeclaration;

/* A model with values for its keys, as the stages see it. */
typedef struct {
    int model;           /* among those that the case uses; -1 for a rigid body */
    int first_parameter; /* in State.materials.parameters */
    int first_variable;  /* in State.materials.variable_rows */
    bool is_rubble;
    /* A plain material's model is fused into the transfers between particles and nodes. Any other
     * is updated in a stage of its own, which leaves its stress in the particles; see response.h.
     */
    bool is_staged;
    Scalar density, lambda, mu; /* at rest */
} Material;

#endif
