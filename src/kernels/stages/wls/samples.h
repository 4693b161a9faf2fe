/* WLS from particles to the nodes' sums. */
#ifndef WLS_SAMPLES_H
#define WLS_SAMPLES_H

#include "../../physics/fit.h"
#include "../../physics/surface.h"
#include "geometry/kept.h"

enum { COVER_WEIGHT, COVER_VOLUME, COVER_MAX_WEIGHT, COVER_LANES = PADDED(3) };

typedef struct WHOLE_LINES {
    Planes planes;
    real cover[COVER_LANES];
} WlsSums;

/* Apart from the others, as most nodes see no surface and never touch theirs. */
typedef struct {
    TangentSums tangents;
    FlagSums flags;
    TractionSums tractions;
} SurfaceSums;

INLINE WlsSums *wls_sums(const State *s, int node) {
    return NODE_ENTRY(WlsSums, s, NODES_WLS_SUMS, node);
}

INLINE Planes *node_planes(const State *s, int node) {
    return NODE_ENTRY(Planes, s, NODES_PLANES, node);
}

INLINE SurfaceSums *surface_sums(const State *s, int node) {
    return NODE_ENTRY(SurfaceSums, s, NODES_SURFACE_SUMS, node);
}

/* The sums of weight and volume are copied with the row of values. */
INLINE void copy_sums(WlsSums *to, const WlsSums *from, int rows) {
    FOR_AXES(k)
        if (rows & 2 << k)
            lanes_copy(to->planes.slope[k].c, from->planes.slope[k].c, FIT_LANES);
    if (!(rows & 1))
        return;
    lanes_copy(to->planes.value.c, from->planes.value.c, FIT_LANES);
    UNROLL
    for (int lane = 0; lane <= COVER_MAX_WEIGHT; lane++)
        to->cover[lane] = from->cover[lane];
}

/* Sums start as zeros after a sort, and only those that were added to are cleared again. */
INLINE bool has_sums(const State *s, int node) {
    return wls_sums(s, node)->cover[COVER_WEIGHT] != 0;
}

/* Under the adjoint transfer surface particles have no weight. */
INLINE bool has_surface_sums(const State *s, int node) {
    return (is_wls_node(s, node) || has_sums(s, node)) &&
           (s->wls.surface == SURFACE_FLAGS || surface_sums(s, node)->tangents.weight != 0);
}

/* What a particle offers to the nodes round it. */
typedef struct WHOLE_LANES {
    FitValues values; /* the position is its offset from its nearest node */
    AxisWeights weights;
    real volume; /* current, in cells, over the factor by which its weights are scaled */
} WlsSample;

/* Sec. 4.1, but for the position and the body force. */
INLINE FitValues take_values(const State *s, real density, PointStress point, int p) {
    FitValues values = ZERO;
    set_lanes(values.c + FIT_VELOCITY, load_vector(s, s->particles.velocity, p));
    UNROLL
    for (int k = 0; k < SYMMETRIC; k++)
        values.c[FIT_STRESS + k] = point.stress.c[k];
    values.c[FIT_DENSITY] = density * (1 / (1 + point.volume_change));
    return values;
}

/* A density over that of the densest material, which keeps the fit's weights near 1. */
INLINE real fit_density(const State *s, real density) {
    return density * VALUE(s->wls.per_density);
}

/* The adjoint transfer weights particles by their mass. */
INLINE WlsSample wls_take_sample(const State *s, Method method, real density, PointStress point,
                                 int p) {
    const bool by_mass = method == METHOD_WLS;
    real volume_ratio = 1 + point.volume_change;
    WlsSample sample = ZERO;
    sample.values = take_values(s, density, point, p);
    set_lanes(sample.values.c + FIT_POSITION, load_vector(s, s->particles.offset, p));
    sample.weights = spline_weights(load_vector(s, s->particles.offset, p));
    const real relative_density = fit_density(s, density);
    const real scale = by_mass ? relative_density * reference_volume(s, p) : 1;
    UNROLL
    for (int i = 0; i < 3; i++)
        sample.weights.c[DIM - 1][i] *= scale;
    sample.volume = volume_ratio * (by_mass ? 1 / relative_density : reference_volume(s, p));
    return sample;
}

/* For a kept geometry alone. */
INLINE void wls_pull_back(const State *s, int p, WlsSample *sample) {
    pull_back(&sample->values, load_matrix(s, s->kept.gradient, p));
}

INLINE bool wls_has_extras(const State *s) {
    return s->particles.loads.body_acceleration || is_axisymmetric(s);
}

INLINE void add_extra_values(const State *s, int p, FitValues *values) {
    if (fits_body_acceleration(s))
        set_lanes(values->c + FIT_BODY_ACCELERATION, body_acceleration(s, p));
    if (DIM == 2 && s->kept.hoop)
        pull_back_hoop(values, *component(s, s->kept.hoop, 0, p));
}

INLINE void wls_add_extras(const State *s, int p, WlsSample *sample) {
    add_extra_values(s, p, &sample->values);
    sample->volume /= ring_of(s, p); /* the surface is found in the plane */
}

/* Adds a sample to the node at `shift` from the particle's nearest. */
INLINE void wls_add_sample(WlsSums *sums, int rows, const WlsSample *sample, Index shift) {
    real weight = stencil_weight(&sample->weights, shift);
    add_moments(&sums->planes, rows, weight, &sample->values, shift);
    if (!(rows & 1))
        return;
    sums->cover[COVER_WEIGHT] += weight;
    sums->cover[COVER_VOLUME] += weight * sample->volume;
    sums->cover[COVER_MAX_WEIGHT] = real_max(sums->cover[COVER_MAX_WEIGHT], weight);
}

typedef struct {
    Vector offset, normal, traction;
    real area; /* in the shape of the geometry, in cell faces */
    real flag;
} SurfaceSample;

/* Flags are summed over the interior too. */
INLINE bool marks_surface(const State *s, int p) {
    return has_tag(s, p, TAG_SURFACE | TAG_LOADED) || s->wls.surface == SURFACE_FLAGS;
}

INLINE SurfaceSample take_surface_sample(const State *s, int p) {
    SurfaceSample sample = ZERO;
    Vector area = ZERO;
    sample.offset = load_vector(s, s->particles.offset, p);
    if (has_tag(s, p, TAG_SURFACE | TAG_LOADED) && bond_partner(s, p) < 0) {
        area = load_vector(s, s->particles.area, p);
        const Vector deformed = built_area(s, p);
        sample.area = length(deformed);
        sample.normal = scaled(1 / (sample.area + TINY), deformed);
        if (s->particles.loads.load)
            sample.traction =
                scaled(1 / (sample.area * ring_at(s, built_radial_place(s, p)) + TINY),
                       load_vector(s, s->particles.loads.load, p));
    }
    sample.flag = particle_flag(reference_volume(s, p), length(area));
    return sample;
}

INLINE void add_surface_sample(const State *s, SurfaceSums *sums, const SurfaceSample *sample,
                               const AxisWeights *weights, Index shift) {
    Vector r = subtract(sample->offset, index_vector(shift));
    real weight = stencil_weight(weights, shift) * sample->area;
    add_tangent(&sums->tangents, weight, r, sample->normal);
    if (s->particles.loads.load || s->grid.nodes[NODES_GRIP_SUMS])
        add_traction(&sums->tractions, weight, sample->traction, sample->normal);
    if (s->wls.surface == SURFACE_FLAGS) {
        real near = tent(r);
        real on_surface = sample->area > 0 ? near : 0;
        sums->flags.flag += near * sample->flag;
        sums->flags.weight += on_surface;
        sums->flags.position = add_scaled(sums->flags.position, on_surface, r);
    }
}

#endif
