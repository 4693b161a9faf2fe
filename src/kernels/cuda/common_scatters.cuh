/* What the scatters that need no material model give to scatter.cuh. */
#ifndef CUDA_COMMON_SCATTERS_CUH
#define CUDA_COMMON_SCATTERS_CUH

#include "../stages/gimp/gimp_gather.h"
#include "../stages/wls/adjoint_motion.h"
#include "scatter.cuh"

/* ---- WLS's surface ---- */

typedef struct {
    AxisWeights weights;
    SurfaceSample sample;
} SurfaceContribution;

INLINE bool surface_takes_part(const State *s, Launch, int p) {
    return marks_surface(s, p) && fits_planes(body_of(s, p)->method);
}

INLINE SurfaceContribution surface_contribution(const State *s, Launch, int p) {
    SurfaceContribution contribution;
    contribution.sample = take_surface_sample(s, p);
    contribution.weights = spline_weights(contribution.sample.offset);
    return contribution;
}

INLINE void surface_accept(const State *s, SurfaceSums *sums,
                           const SurfaceContribution *contribution, int, Index shift) {
    add_surface_sample(s, sums, &contribution->sample, &contribution->weights, shift);
}

INLINE Destination surface_destination(const State *s, Launch) {
    return Destination{surface_sums(s, 0), surface_sums(s, 1), REALS(SurfaceSums)};
}

DEFINE_SCATTER(surface, SurfaceContribution, SurfaceSums)

/* ---- Contact and constraints ---- */

INLINE bool boundary_takes_part(const State *s, Launch, int p) {
    return marks_boundary(s, p);
}

INLINE BoundarySample boundary_contribution(const State *s, Launch, int p) {
    return take_boundary_sample(s, p);
}

INLINE void boundary_accept(const State *, BoundarySums *sums, const BoundarySample *sample, int,
                            Index shift) {
    add_boundary_sample(sums, boundary_terms(sample), sample, shift);
}

INLINE Destination boundary_destination(const State *s, Launch) {
    return Destination{boundary_sums(s, 0), boundary_sums(s, 1),
                       offsetof(BoundarySums, constraint) / sizeof(real)};
}

DEFINE_SCATTER(boundary, BoundarySample, BoundarySums)

/* ---- The adjoint transfer's grips, one axis at a time ---- */

INLINE bool grip_takes_part(const State *s, Launch launch, int p) {
    return is_grip(s, p, launch.axis);
}

INLINE GripSample grip_contribution(const State *s, Launch launch, int p) {
    return take_grip_sample(s, p, launch.axis);
}

INLINE void grip_accept(const State *, GripSums *sums, const GripSample *sample, int, Index shift) {
    add_grip_sample(sums, sample, shift);
}

INLINE Destination grip_destination(const State *s, Launch launch) {
    return Destination{grip_sums(s, 0, launch.axis), grip_sums(s, 1, launch.axis),
                       offsetof(GripSums, constraint) / sizeof(real)};
}

DEFINE_SCATTER(grip, GripSample, GripSums)

/* ---- Its kick, and its fit of the new velocity ---- */

ROOMY_KERNEL(adjoint_kick_kernel, Launch) {
    __shared__ PLANE_COPIES(VECTOR_ROW) tile;
    if (!is_running(&s))
        return;
    const int block = (int)blockIdx.x;
    FOR_BATCHES(&s, block, p, takes_part, is_wls_interior(&s, p)) {
        real change[VECTOR_ROW];
        gather_by_layers(&s, block, p, takes_part, ENTRIES_OF(kick_plane, &s), VECTOR_ROW,
                         tile.copies, &tile.reached, change);
        if (takes_part)
            store_vector(&s, s.particles.velocity, p,
                         hold_particle(&s, p, velocity_after(&s, p, lanes_vector(change))));
    }
}

INLINE bool momentum_takes_part(const State *s, Launch, int p) {
    return is_wls_interior(s, p);
}

INLINE MomentumSample momentum_contribution(const State *s, Launch launch, int p) {
    MomentumSample sample;
    sample.stencil = spline_stencil(s, p);
    take_momentum(s, launch.update, VALUE(body_of(s, p)->material.density), p, sample.momentum);
    return sample;
}

INLINE void momentum_accept(const State *, VectorRows *sums, const MomentumSample *sample, int,
                            Index shift) {
    add_momentum_sample(sums, sample, shift);
}

INLINE Destination momentum_destination(const State *s, Launch) {
    return Destination{momentum_sums(s, 0), momentum_sums(s, 1), REALS(VectorRows)};
}

DEFINE_SCATTER(momentum, MomentumSample, VectorRows)

static void kick_and_scatter(Device *device, const State *s, Launch launch) {
    if (launch.update & UPDATE_KICK)
        LAUNCH_BLOCKS(device, adjoint_kick_kernel, s->grid.blocks, THREADS, *s, launch);
    run_momentum_scatter(device, s, launch);
}
#define run_momentum_scatter kick_and_scatter

/* ---- The GIMP family's mean dilatation ---- */

INLINE bool dilatation_takes_part(const State *s, Launch, int p) {
    return family_of(body_of(s, p)->method) == FAMILY_GIMP && averages_dilatation(s, p);
}

INLINE DilatationSample dilatation_contribution(const State *s, Launch launch, int p) {
    const Basis basis = gimp_particle_basis(s, p);
    const Gathered own = gimp_gather_particle(s, p, launch.update & UPDATE_PROJECTED);
    return take_dilatation_sample(s, p, &basis, &own.at);
}

INLINE void dilatation_accept(const State *, DilatationSums *sums, const DilatationSample *sample,
                              int, Index shift) {
    add_dilatation_sample(sums, sample, shift);
}

INLINE Destination dilatation_destination(const State *s, Launch) {
    return Destination{dilatation_sums(s, 0), dilatation_sums(s, 1), REALS(DilatationSums)};
}

DEFINE_SCATTER(dilatation, DilatationSample, DilatationSums)

#endif
