/* What the scatters that need no material model give to scatter.cuh. */
#ifndef CUDA_COMMON_SCATTERS_CUH
#define CUDA_COMMON_SCATTERS_CUH

#include "../stages/adjoint_motion.h"
#include "../stages/gimp_gather.h"
#include "scatter.cuh"

/* ---- WLS's surface ---- */

typedef struct {
    AxisWeights weights;
    SurfaceSample sample;
} SurfaceContribution;

INLINE bool surface_takes_part(const State *s, Launch, int p) {
    return marks_surface(s, p) && body_of(s, p)->method == METHOD_WLS;
}

INLINE SurfaceContribution surface_contribution(const State *s, int, int p) {
    SurfaceContribution contribution;
    contribution.sample = take_surface_sample(s, p);
    contribution.weights = spline_weights(contribution.sample.offset);
    return contribution;
}

INLINE void surface_accept(const State *s, SurfaceSums *sums,
                           const SurfaceContribution *contribution, int, Index shift) {
    add_surface_sample(s, sums, &contribution->sample, &contribution->weights, shift);
}

INLINE void surface_flush(const State *s, int, int node, const SurfaceSums *sums) {
    add_atomically((real *)surface_sums(s, node), (const real *)sums, sizeof *sums / sizeof(real));
}

DEFINE_SCATTER(surface, SurfaceContribution, SurfaceSums)

/* ---- Contact and constraints ---- */

INLINE bool boundary_takes_part(const State *s, Launch, int p) {
    return marks_boundary(s, p);
}

INLINE BoundarySample boundary_contribution(const State *s, int, int p) {
    return take_boundary_sample(s, p);
}

INLINE void boundary_accept(const State *, BoundarySums *sums, const BoundarySample *sample, int,
                            Index shift) {
    add_boundary_sample(sums, boundary_parts(sample), sample, shift);
}

INLINE void boundary_flush(const State *s, int, int node, const BoundarySums *sums) {
    BoundarySums *total = boundary_sums(s, node);
    add_atomically((real *)total, (const real *)sums,
                   offsetof(BoundarySums, constraint) / sizeof(real));
    FOR_AXES(k)
        if (sums->constraint.c[k] > 0)
            raise_atomically(&total->constraint.c[k], sums->constraint.c[k]);
}

DEFINE_SCATTER(boundary, BoundarySample, BoundarySums)

/* ---- The adjoint transfer's grips, one axis at a time ---- */

INLINE bool grip_takes_part(const State *s, Launch launch, int p) {
    return is_grip(s, p, launch.parts);
}

INLINE GripSample grip_contribution(const State *s, int axis, int p) {
    return take_grip_sample(s, p, axis);
}

INLINE void grip_accept(const State *, GripSums *sums, const GripSample *sample, int, Index shift) {
    add_grip_sample(sums, sample, shift);
}

INLINE void grip_flush(const State *s, int axis, int node, const GripSums *sums) {
    GripSums *total = grip_sums(s, node, axis);
    add_atomically((real *)total, (const real *)sums,
                   offsetof(GripSums, constraint) / sizeof(real));
    raise_atomically(&total->constraint, sums->constraint);
}

DEFINE_SCATTER(grip, GripSample, GripSums)

/* ---- Its kick, and its fit of the new velocity ---- */

INLINE bool momentum_takes_part(const State *s, Launch, int p) {
    return is_wls_interior(s, p);
}

INLINE MomentumSample momentum_contribution(const State *s, int parts, int p) {
    if (parts & PART_KICK)
        store_vector(s, s->particles.velocity, p, hold_particle(s, p, free_velocity(s, p)));
    MomentumSample sample;
    sample.stencil = spline_stencil(s, p);
    take_momentum(s, parts, VALUE(body_of(s, p)->material.density), p, sample.momentum);
    return sample;
}

INLINE void momentum_accept(const State *, VectorRows *sums, const MomentumSample *sample, int,
                            Index shift) {
    add_momentum_sample(sums, sample, shift);
}

INLINE void momentum_flush(const State *s, int, int node, const VectorRows *sums) {
    add_atomically(second_sums(s, node)->momentum.c, sums->c, ROWS * VECTOR_ROW);
}

DEFINE_SCATTER(momentum, MomentumSample, VectorRows)

/* ---- The GIMP family's mean dilatation ---- */

INLINE bool dilatation_takes_part(const State *s, Launch, int p) {
    return family_of(body_of(s, p)->method) == FAMILY_GIMP && averages_dilatation(s, p);
}

INLINE DilatationSample dilatation_contribution(const State *s, int parts, int p) {
    const Basis basis = gimp_particle_basis(s, p);
    const Gathered own = gimp_gather_particle(s, p, parts & PART_PROJECTED);
    return take_dilatation_sample(s, p, &basis, &own.at);
}

INLINE void dilatation_accept(const State *, DilatationSums *sums, const DilatationSample *sample,
                              int, Index shift) {
    add_dilatation_sample(sums, sample, shift);
}

INLINE void dilatation_flush(const State *s, int, int cell, const DilatationSums *sums) {
    add_atomically((real *)dilatation_sums(s, cell), (const real *)sums,
                   sizeof *sums / sizeof(real));
}

DEFINE_SCATTER(dilatation, DilatationSample, DilatationSums)

#endif
