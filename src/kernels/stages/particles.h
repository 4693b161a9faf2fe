/* Reading and writing particles' arrays. */
#ifndef STAGES_PARTICLES_H
#define STAGES_PARTICLES_H

#include "../physics/elasticity.h"
#include "../physics/lanes.h"
#include "../physics/surface.h"
#include "../state.h"

/* Extremes within one thread, kept in the working precision. */
typedef struct {
    real signal_speed, move, error;
    uint64_t failure;
} LocalExtremes;

INLINE real *component(const State *s, void *array, int c, int p) {
    return (real *)array + (size_t)c * s->particles.stride + p;
}

INLINE Vector load_vector(const State *s, void *array, int p) {
    Vector v;
    FOR_AXES(k)
        v.c[k] = *component(s, array, k, p);
    return v;
}

INLINE void store_vector(const State *s, void *array, int p, Vector v) {
    FOR_AXES(k)
        *component(s, array, k, p) = v.c[k];
}

INLINE Matrix load_matrix(const State *s, void *array, int p) {
    Matrix m;
    FOR_AXES(i)
        FOR_AXES(j)
            m.c[i][j] = *component(s, array, i * DIM + j, p);
    return m;
}

INLINE void store_matrix(const State *s, void *array, int p, Matrix m) {
    FOR_AXES(i)
        FOR_AXES(j)
            *component(s, array, i * DIM + j, p) = m.c[i][j];
}

INLINE Symmetric load_symmetric(const State *s, void *array, int p) {
    Symmetric t;
    UNROLL
    for (int k = 0; k < SYMMETRIC; k++)
        t.c[k] = *component(s, array, k, p);
    return t;
}

INLINE void store_symmetric(const State *s, void *array, int p, Symmetric t) {
    UNROLL
    for (int k = 0; k < SYMMETRIC; k++)
        *component(s, array, k, p) = t.c[k];
}

/* Of an array of one component, which the case may lack. */
INLINE real value_or_zero(const State *s, void *array, int p) {
    return array ? *component(s, array, 0, p) : 0;
}

INLINE Index nearest_node(const State *s, int p) {
    Index node;
    FOR_AXES(k)
        node.c[k] = s->particles.node[k * s->particles.stride + p];
    return node;
}

INLINE double reference_position(const State *s, int p, int axis) {
    return s->particles.reference[axis * s->particles.stride + p];
}

INLINE double current_position(const State *s, int p, int axis) {
    double cells = s->particles.node[axis * s->particles.stride + p] +
                   (double)*component(s, s->particles.offset, axis, p);
    return s->grid_min[axis] + s->cell_size.f64 * cells;
}

INLINE Vector position_of(const State *s, int p) {
    Vector position;
    FOR_AXES(k)
        position.c[k] = (real)current_position(s, p, k);
    return position;
}

INLINE Vector node_position(const State *s, Index coordinates) {
    Vector position;
    FOR_AXES(k)
        position.c[k] = (real)(s->grid_min[k] + s->cell_size.f64 * coordinates.c[k]);
    return position;
}

INLINE real reference_volume(const State *s, int p) {
    return *component(s, s->particles.volume, 0, p);
}

INLINE bool has_tag(const State *s, int p, int bit) {
    return (s->particles.tag[p] & bit) != 0;
}

INLINE const Body *body_of(const State *s, int p) {
    return &s->bodies[s->particles.tag[p] & TAG_BODY];
}

INLINE const Material *material_of(const State *s, int p) {
    return has_tag(s, p, TAG_FAILED) ? &body_of(s, p)->rubble : &body_of(s, p)->material;
}

/* Whether a particle is in the grid, and has this Material.model now. */
INLINE bool has_model(const State *s, int p, int model) {
    return !has_tag(s, p, TAG_GONE) && material_of(s, p)->model == model;
}

/* Over the volume of a cell. */
INLINE real particle_mass(const State *s, int p) {
    return VALUE(body_of(s, p)->material.density) * reference_volume(s, p);
}

INLINE int32_t halvings_of(const State *s, int p) {
    return s->particles.halvings ? s->particles.halvings[p] : 0;
}

/* The share of a seeded particle's width that a piece has along a reference axis. */
INLINE real width_share(int32_t halvings, int axis) {
    RealBits power;
    power.bits = (real_bits)(EXPONENT_BIAS - halvings_along(halvings, axis)) << FRACTION_BITS;
    return power.value;
}

/* The most that any reference axis has been stretched. */
INLINE real largest_stretch(Matrix h) {
    const Matrix columns = transpose(plus_identity(h));
    real square = 0;
    FOR_AXES(k)
        square = real_max(square, dot(lanes_vector(columns.c[k]), lanes_vector(columns.c[k])));
    return real_sqrt(square);
}

INLINE Vector displacement_of(const State *s, int p) {
    Vector displacement;
    FOR_AXES(k)
        displacement.c[k] = (real)(current_position(s, p, k) - reference_position(s, p, k));
    return displacement;
}

/* Where a point near a particle's reference position now lies from the particle, in cells. */
INLINE Vector carried_offset(const State *s, int p, const double *reference, size_t stride) {
    Vector offset;
    FOR_AXES(k)
        offset.c[k] =
            (real)((reference[k * stride] - reference_position(s, p, k)) / s->cell_size.f64);
    return apply(plus_identity(load_matrix(s, s->particles.gradient, p)), offset);
}

INLINE Vector body_acceleration(const State *s, int p) {
    Vector none = ZERO;
    return s->particles.body_acceleration ? load_vector(s, s->particles.body_acceleration, p)
                                          : none;
}

INLINE Vector gravity(const State *s) {
    Vector g;
    FOR_AXES(k)
        g.c[k] = VALUE(s->gravity[k]);
    return g;
}

INLINE void report_failure(const State *s, int p, Failure failure, LocalExtremes *extremes) {
    const uint64_t particle = (uint64_t)s->particles.id[p] << FAILURE_INDEX_BITS | (uint64_t)p;
    const uint64_t code = ~(particle << FAILURE_BITS | failure);
    if (code > extremes->failure)
        extremes->failure = code;
}

#endif
