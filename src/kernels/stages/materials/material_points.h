/* A particle as the material model sees it. Like all that includes ../physics/material.h, this is
 * compiled once for each model. */
#ifndef STAGES_MATERIAL_POINTS_H
#define STAGES_MATERIAL_POINTS_H

#include "../../physics/material.h"
#include "../core/motion.h"

#define VARIABLE_CONSTANT(name, Type, visibility) VARIABLE_INDEX_##name,
enum { MODEL_STATE(VARIABLE_CONSTANT) STATE_VARIABLES };

/* A material's parameters and arrays, looked up once for all its particles. */
typedef struct {
    Parameters parameters;
    size_t stride;
    real *gradient;
    real *state[STATE_VARIABLES + 1];
} BoundMaterial;

INLINE BoundMaterial bind_material(const State *s, const Material *material) {
    BoundMaterial bound = ZERO;
    bound.parameters.density = VALUE(material->density);
    bound.parameters.moduli = moduli_of(material);
    UNROLL
    for (int i = 0; i != PARAMETERS; i++)
        ((real *)&bound.parameters)[FIRST_PARAMETER + i] =
            VALUE(s->materials.parameters[material->first_parameter + i]);
    bound.stride = s->particles.stride;
    bound.gradient = (real *)s->particles.displacement_gradient;
    UNROLL
    for (int v = 0; v != STATE_VARIABLES; v++)
        bound.state[v] = component(s, s->particles.material.state,
                                   s->materials.variable_rows[material->first_variable + v], 0);
    return bound;
}

/* A fused material has no options, so the compiler drops the code for them from the transfers. */
INLINE BoundMaterial bind_with_options(const State *s, const Body *body, const Material *material) {
    BoundMaterial bound = bind_material(s, material);
    bound.parameters.density *= VALUE(body->mass_share);
    bound.parameters.options = &body->options;
    bound.parameters.code = s->programs.code;
    return bound;
}

/* A variable is a struct of reals, with a row of the arrays for each. */
INLINE void copy_reals(real *to, size_t to_stride, const real *from, size_t from_stride,
                       size_t bytes) {
    UNROLL
    for (size_t c = 0; c < bytes / sizeof(real); c++)
        to[c * to_stride] = from[c * from_stride];
}

INLINE MaterialPoint read_point(const BoundMaterial *bound, int p) {
    MaterialPoint point = ZERO;
    FOR_AXES(i)
        FOR_AXES(j)
            point.h.c[i][j] = bound->gradient[(i * DIM + j) * bound->stride + p];
#define READ_VARIABLE(name, Type, visibility)                                                  \
    copy_reals((real *)&point.name, 1, bound->state[VARIABLE_INDEX_##name] + p, bound->stride, \
               sizeof(Type));
    MODEL_STATE(READ_VARIABLE)
    return point;
}

INLINE void write_point(const BoundMaterial *bound, int p, const MaterialPoint *point) {
    FOR_AXES(i)
        FOR_AXES(j)
            bound->gradient[(i * DIM + j) * bound->stride + p] = point->h.c[i][j];
#define WRITE_VARIABLE(name, Type, visibility)                                                     \
    copy_reals(bound->state[VARIABLE_INDEX_##name] + p, bound->stride, (const real *)&point->name, \
               1, sizeof(Type));
    MODEL_STATE(WRITE_VARIABLE)
}

INLINE PointStress point_stress(const BoundMaterial *bound, int p) {
    const MaterialPoint point = read_point(bound, p);
    PointStress result = {material_stress(&bound->parameters, &point), jacobian_excess(point.h)};
    return result;
}

/* Returns the speed of waves. A pass with no UPDATE_STRAIN leaves the point alone, so that a model
 * is updated just once in a step. */
INLINE real strain_point(const BoundMaterial *bound, Update update, int p, Matrix increment,
                         real dt) {
    MaterialPoint point = read_point(bound, p);
    if (update & UPDATE_STRAIN) {
        deform(&bound->parameters, &point, tensor_of(increment), dt);
        write_point(bound, p, &point);
    }
    return material_wave_speed(&bound->parameters, &point);
}

#endif
