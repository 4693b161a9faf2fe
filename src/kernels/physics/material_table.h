/* The material models, as the case reader and the kernels both see them. */
#ifndef PHYSICS_MATERIAL_TABLE_H
#define PHYSICS_MATERIAL_TABLE_H

#include "portable.h"

/* What a model keeps on each particle besides its deformation. Each includes the one before. */
typedef enum { KEEPS_NOTHING, KEEPS_STRAIN, KEEPS_PLASTIC_STRAIN } Memory;

/* A row is the model's name, which prefixes the functions of its header (see material.h), its
 * Memory, and its own keys in a case file. Their values fill Material.parameter in order:
 *   POSITIVE  is required;
 *   OPTIONAL  is 0 or more, and 0 by default;
 *   ANGLE     is required, in degrees, and stored as its sine; OPTIONAL_ANGLE is 0 by default.
 * Rubble, which has no stiffness at rest, stays last. */
/* clang-format off */
#define MATERIAL_MODELS(ROW)                                                                  \
    ROW(neo_hookean, KEEPS_NOTHING, )                                                         \
    ROW(linear_elastic, KEEPS_STRAIN, )                                                       \
    ROW(j2_plastic, KEEPS_PLASTIC_STRAIN, POSITIVE(yield_stress) OPTIONAL(hardening_modulus)) \
    ROW(drucker_prager, KEEPS_PLASTIC_STRAIN,                                                 \
        ANGLE(friction_angle) OPTIONAL(cohesion) OPTIONAL_ANGLE(dilation_angle))              \
    ROW(rubble, KEEPS_NOTHING, )
/* clang-format on */

#define MODEL_CONSTANT(name, memory, keys) MODEL_##name,
typedef enum { MATERIAL_MODELS(MODEL_CONSTANT) MODEL_COUNT } MaterialModel;

enum { MODEL_PARAMETERS = 4 };

typedef struct {
    MaterialModel model;
    Scalar lambda, mu, density;
    Scalar parameter[MODEL_PARAMETERS];
} Material;

INLINE Memory material_memory(const Material *m) {
#define MEMORY_OF(name, memory, keys) m->model == MODEL_##name ? (memory):
    return MATERIAL_MODELS(MEMORY_OF) KEEPS_NOTHING; /* NOLINT(bugprone-branch-clone) */
}

#endif
