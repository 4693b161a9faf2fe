/* What code that is compiled without a material model can know of it. */
#ifndef KERNELS_MATERIAL_DECLARATION_H
#define KERNELS_MATERIAL_DECLARATION_H

#include "physics/portable.h"

/* The values that a key may take. */
typedef enum {
    RANGE_ANY,
    RANGE_POSITIVE,
    RANGE_NOT_NEGATIVE,
    RANGE_FRICTION_ANGLE, /* in degrees */
    RANGE_POISSON_RATIO,
} KeyRange;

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
} ModelVariable;

typedef struct {
    const char *name;
    const ModelKey *keys;           /* ended by one with no name */
    const ModelVariable *variables; /* likewise */
    int parameters;                 /* the keys, and then the constants that follow from them */
    bool is_granular;               /* it comes apart in tension, and is meant to */
    /* Given the keys' values, finds those constants and Lame's. */
    void (*prepare)(double *parameters, double density, double *lambda, double *mu);
} ModelDeclaration;

/* A model with values for its keys, as the stages see it. */
typedef struct {
    int model;           /* among those that the case uses; -1 for a rigid body */
    int first_parameter; /* in State.parameters */
    int first_variable;  /* in State.variable_rows */
    bool is_rubble;
    Scalar density, lambda, mu; /* at rest */
} Material;

#endif
