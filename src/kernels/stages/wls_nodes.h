/* WLS from particles to nodes: the sums, the fit, the surface and the extension. */
#ifndef STAGES_WLS_NODES_H
#define STAGES_WLS_NODES_H

#include "../physics/fit.h"
#include "../physics/surface.h"
#include "../physics/walls.h"
#include "grid.h"

/* What a particle offers to the nodes round it. */
typedef struct {
    Fields fields; /* the position is its offset from its nearest node */
    AxisWeights weights;
    real volume; /* current, in cells */
    real area;   /* current, in cell faces */
    real flag;
    Vector normal;
    int particle;
} WlsSample;

typedef struct {
    Planes planes;
    real weight, max_weight, volume;
    TangentSums tangents;
    FlagSums flags;
    TractionSums tractions;
} WlsSums;

typedef struct {
    real distance;
    real trust; /* by how much the node's own fit passed the trigger weight; 0 if it failed */
    real flag;
    real alpha; /* 1 if the node has planes, its own or its neighbours' */
} NodeShape;

INLINE WlsSums *wls_sums(const State *s, int node) {
    return (WlsSums *)s->grid.nodes[NODES_WLS_SUMS] + node;
}

INLINE NodeShape *node_shape(const State *s, int node) {
    return (NodeShape *)s->grid.nodes[NODES_SHAPE] + node;
}

/* Sec. 4.1 */
INLINE void wls_take_sample(const State *s, int p, WlsSample *sample) {
    const Material *material = &body_of(s, p)->material;
    MaterialPoint point = load_point(s, p);
    real volume_ratio = 1 + volume_change(point.h);
    Symmetric stress = material_stress(material, &point);
    Vector offset = load_vector(s, s->particles.offset, p);
    Vector velocity = load_vector(s, s->particles.velocity, p);
    Vector acceleration = body_acceleration(s, p);

    Fields fields = ZERO;
    FOR_AXES(k) {
        fields.c[FIELD_POSITION + k] = offset.c[k];
        fields.c[FIELD_VELOCITY + k] = velocity.c[k];
        fields.c[FIELD_BODY_ACCELERATION + k] = acceleration.c[k];
    }
    for (int k = 0; k < SYMMETRIC; k++)
        fields.c[FIELD_STRESS + k] = stress.c[k];
    fields.c[FIELD_DENSITY] = VALUE(material->density) / volume_ratio;
    sample->fields = fields;
    sample->weights = spline_weights(offset);
    sample->volume = reference_volume(s, p) * volume_ratio;
    sample->particle = p;

    Vector area = ZERO;
    sample->area = 0;
    sample->normal = area;
    if (has_tag(s, p, TAG_SURFACE | TAG_LOADED)) {
        area = load_vector(s, s->particles.area, p);
        Vector deformed = deformed_area(point.h, area);
        sample->area = length(deformed);
        sample->normal = scaled(1 / (sample->area + TINY), deformed);
    }
    sample->flag = particle_flag(reference_volume(s, p), sample->area > 0 ? length(area) : 0);
}

INLINE void add_surface_sample(const State *s, WlsSums *sums, const WlsSample *sample, real weight,
                               Vector r) {
    add_tangent(&sums->tangents, weight * sample->area, r, sample->normal);
    if (s->particles.load) {
        Vector force = load_vector(s, s->particles.load, sample->particle);
        add_traction(&sums->tractions, weight * sample->area, scaled(1 / sample->area, force),
                     sample->normal);
    }
}

/* Adds a sample to the node at `shift` from the particle's nearest. */
INLINE void wls_add_sample(const State *s, WlsSums *sums, const WlsSample *sample, Index shift) {
    real weight = stencil_weight(&sample->weights, shift);
    Fields fields = sample->fields;
    FOR_AXES(k)
        fields.c[FIELD_POSITION + k] -= (real)shift.c[k];
    Vector r = field_vector(&fields, FIELD_POSITION);
    add_moments(&sums->planes, weight, &fields);
    sums->weight += weight;
    sums->volume += weight * sample->volume;
    sums->max_weight = real_max(sums->max_weight, weight);
    if (sample->area > 0)
        add_surface_sample(s, sums, sample, weight, r);
    if (s->surface == SURFACE_FLAGS) {
        real near = tent(r);
        real on_surface = sample->area > 0 ? near : 0;
        sums->flags.flag += near * sample->flag;
        sums->flags.weight += on_surface;
        sums->flags.position = add_scaled(sums->flags.position, on_surface, r);
    }
}

INLINE real first_distance(const State *s, const WlsSums *sums, real filled, real flag) {
    if (s->surface == SURFACE_FLAGS)
        return rough_distance_from_flags(flag);
    if (s->surface == SURFACE_VOLUME)
        return distance_from_volume(filled);
    if (sums->tangents.weight > TIE_WIDTH * TIE_WIDTH)
        return distance_from_tangents(&sums->tangents);
    return filled > R(0.25) ? R(1.5) : R(-1.5);
}

/* Secs. 3.2, 3.3 and 3.5, as far as a node can go by itself. */
INLINE void wls_fit(const State *s, int node) {
    WlsSums *sums = wls_sums(s, node);
    NodeShape shape = {R(-1.5), 0, 0, 0};
    if (sums->weight > TINY) {
        real margin = sums->max_weight - VALUE(s->trigger_weight);
        if (fit_planes(&sums->planes, sums->weight, margin > 0)) {
            shape.trust = margin;
            shape.alpha = 1;
        }
        real mirror = wall_mirror_factor(&s->walls, place_coordinates(s, node_place(node)));
        shape.flag = mirror * sums->flags.flag;
        shape.distance = first_distance(s, sums, mirror * sums->volume, shape.flag);
    }
    *node_shape(s, node) = shape;
}

/* Eqs. 15-17 */
INLINE real refine_flag_distance(const State *s, int node) {
    const FlagSums *flags = &wls_sums(s, node)->flags;
    Vector surface = scaled(1 / flags->weight, flags->position);
    Index low;
    FOR_AXES(k)
        low.c[k] = surface.c[k] < -TIE_WIDTH ? -1 : 0;
    Vector at = subtract(surface, index_vector(low));
    Vector inward = ZERO;
    for (int c = 0; c < CORNERS; c++) {
        int corner = node_near(s, node_place(node), index_sum(low, corner_shift(c)));
        inward = add_scaled(inward, node_shape(s, corner)->flag, corner_gradient(c, at));
    }
    return distance_from_flags(surface, inward);
}

/* Gives a node the planes of its trusted neighbours. Only untrusted nodes are written and only
 * trusted ones read, so order cannot matter. */
INLINE void borrow_planes(const State *s, int node) {
    Planes sum = ZERO;
    real total = 0;
    for (int member = 0; member < STENCIL; member++) {
        Index shift = stencil_shift(member);
        int neighbour = node_near(s, node_place(node), shift);
        real weight = node_shape(s, neighbour)->trust;
        if (weight <= 0)
            continue;
        weight *= nearness(shift);
        add_shifted_planes(&sum, weight, &wls_sums(s, neighbour)->planes,
                           index_vector(opposite(shift)));
        total += weight;
    }
    if (total <= 0)
        return;
    Planes mean = ZERO;
    Vector here = ZERO;
    add_shifted_planes(&mean, 1 / total, &sum, here);
    wls_sums(s, node)->planes = mean;
    node_shape(s, node)->alpha = 1;
}

/* What a node needs its neighbours' fits for. */
INLINE void wls_extend(const State *s, int node) {
    NodeShape *shape = node_shape(s, node);
    const WlsSums *sums = wls_sums(s, node);
    if (sums->weight <= TINY)
        return;
    if (s->extension && shape->trust <= 0)
        borrow_planes(s, node);
    if (s->surface == SURFACE_FLAGS && sums->flags.weight > TIE_WIDTH)
        shape->distance = refine_flag_distance(s, node);
    if (real_abs(shape->distance) < TIE_WIDTH)
        shape->distance = 0;
}

#endif
