/* What the scatters that need no material model give to scatter.cuh. */
#ifndef CUDA_SURFACE_SCATTERS_CUH
#define CUDA_SURFACE_SCATTERS_CUH

#include "../stages/boundary.h"
#include "scatter.cuh"

/* ---- WLS's surface ---- */

typedef struct {
    AxisWeights weights;
    SurfaceSample sample;
} SurfaceContribution;

INLINE bool surface_takes_part(const State *s, int, int p) {
    return marks_surface(s, p) && body_of(s, p)->method == METHOD_WLS;
}

INLINE SurfaceContribution surface_contribution(const State *s, int p) {
    SurfaceContribution contribution;
    contribution.sample = take_surface_sample(s, p);
    contribution.weights = spline_weights(contribution.sample.offset);
    return contribution;
}

INLINE void surface_accept(const State *s, SurfaceSums *sums,
                           const SurfaceContribution *contribution, int, Index shift) {
    add_surface_sample(s, sums, &contribution->sample, &contribution->weights, shift);
}

INLINE void surface_flush(const State *s, int node, const SurfaceSums *sums) {
    add_atomically((real *)surface_sums(s, node), (const real *)sums, sizeof *sums / sizeof(real));
}

DEFINE_SCATTER(surface, SurfaceContribution, SurfaceSums)

/* ---- Contact and constraints ---- */

INLINE bool boundary_takes_part(const State *s, int, int p) {
    return marks_boundary(s, p);
}

INLINE BoundarySample boundary_contribution(const State *s, int p) {
    return take_boundary_sample(s, p);
}

INLINE void boundary_accept(const State *, BoundarySums *sums, const BoundarySample *sample, int,
                            Index shift) {
    add_boundary_sample(sums, boundary_parts(sample), sample, shift);
}

INLINE void boundary_flush(const State *s, int node, const BoundarySums *sums) {
    BoundarySums *total = boundary_sums(s, node);
    add_atomically((real *)total, (const real *)sums,
                   offsetof(BoundarySums, constraint) / sizeof(real));
    FOR_AXES(k)
        if (sums->constraint.c[k] > 0)
            raise_atomically(&total->constraint.c[k], sums->constraint.c[k]);
}

DEFINE_SCATTER(boundary, BoundarySample, BoundarySums)

#endif
