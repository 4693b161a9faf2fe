/* The material models, as the case reader and the kernels both see them. */
#ifndef PHYSICS_MATERIAL_TABLE_H
#define PHYSICS_MATERIAL_TABLE_H

#include "portable.h"

/* A row is the model's name, which prefixes the functions of its header (see material.h), and
 * whether it keeps a symmetric tensor of history on each particle. */
#define MATERIAL_MODELS(ROW) ROW(neo_hookean, false) ROW(linear_elastic, true)

#define MODEL_CONSTANT(name, history) MODEL_##name,
typedef enum { MATERIAL_MODELS(MODEL_CONSTANT) MODEL_COUNT } MaterialModel;

typedef struct {
    MaterialModel model;
    Scalar lambda, mu, density;
} Material;

#endif
