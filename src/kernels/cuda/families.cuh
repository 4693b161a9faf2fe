/* What each method's particles offer to scatter.cuh, and how its nodes take that. */
#ifndef CUDA_FAMILIES_CUH
#define CUDA_FAMILIES_CUH

#include "scatter.cuh"

/* ---- The material point family ---- */

typedef struct {
    Basis basis;
    GimpSample sample;
} GimpContribution;

INLINE bool gimp_takes_part(const State *s, int p) {
    return family_of(body_of(s, p)->method) == FAMILY_GIMP;
}

INLINE GimpContribution gimp_contribution(const State *s, int p) {
    GimpContribution contribution = {gimp_particle_basis(s, p),
                                     gimp_take_sample(s, material_of(s, p), p)};
    if (gimp_has_extras(s))
        gimp_add_extras(s, p, &contribution.sample);
    return contribution;
}

INLINE void gimp_accept(const State *s, GimpSums *sums, const GimpContribution *contribution, int p,
                        Index shift) {
    if (s->particles.velocity_gradient) { /* too rare to spend shared memory on */
        MomentumSlopes slopes = momentum_slopes(s, p);
        add_gimp_sample(sums, &contribution->sample, &contribution->basis, &slopes, shift);
    } else {
        add_gimp_sample(sums, &contribution->sample, &contribution->basis, NULL, shift);
    }
}

INLINE void gimp_flush(const State *s, int node, const GimpSums *sums) {
    add_atomically(gimp_sums(s, node)->c, sums->c, GIMP_LANES);
}

DEFINE_SCATTER(gimp, GimpContribution, GimpSums)

/* ---- WLS's fit ---- */

INLINE bool wls_takes_part(const State *s, int p) {
    return body_of(s, p)->method == METHOD_WLS;
}

INLINE WlsSample wls_contribution(const State *s, int p) {
    WlsSample sample = wls_take_sample(s, material_of(s, p), p);
    if (wls_has_extras(s))
        wls_add_extras(s, p, &sample);
    return sample;
}

INLINE void wls_accept(const State *, WlsSums *sums, const WlsSample *sample, int, Index shift) {
    wls_add_sample(sums, ALL_ROWS, sample, shift);
}

INLINE void wls_flush(const State *s, int node, const WlsSums *sums) {
    WlsSums *total = wls_sums(s, node);
    add_atomically(total->planes.value.c, sums->planes.value.c, FIT_LANES);
    FOR_AXES(k)
        add_atomically(total->planes.slope[k].c, sums->planes.slope[k].c, FIT_LANES);
    add_atomically(total->cover, sums->cover, COVER_MAX_WEIGHT);
    raise_atomically(&total->cover[COVER_MAX_WEIGHT], sums->cover[COVER_MAX_WEIGHT]);
}

DEFINE_SCATTER(wls, WlsSample, WlsSums)

/* ---- WLS's surface ---- */

typedef struct {
    AxisWeights weights;
    SurfaceSample sample;
} SurfaceContribution;

INLINE bool surface_takes_part(const State *s, int p) {
    return marks_surface(s, p) && wls_takes_part(s, p);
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

INLINE bool boundary_takes_part(const State *s, int p) {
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
