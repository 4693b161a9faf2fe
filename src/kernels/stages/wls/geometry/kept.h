/* A geometry that is kept for many steps. The operators go on working in the shape that it was
 * built in, and these functions translate between that shape and the present one. */
#ifndef GEOMETRY_KEPT_H
#define GEOMETRY_KEPT_H

#include "../../../physics/pull_back.h"
#include "../../core/motion.h"

/* Checkpoints hold these as they are, so no back end may pad them. */
typedef struct {
    double travel[DIM]; /* of the tent function */
    double distance;    /* from the surface. It depends on the stress, so cannot be found again. */
} KeptNode;

INLINE KeptNode *kept_node(const State *s, int node) {
    return (KeptNode *)s->kept.nodes + node;
}

INLINE Vector node_travel(const State *s, int node) {
    Vector travel;
    FOR_AXES(k)
        travel.c[k] = keeps_geometry(s) ? (real)kept_node(s, node)->travel[k] : 0;
    return travel;
}

INLINE TravelGradient travel_gradient(const State *s, int p) {
    TravelGradient gradient = ZERO;
    if (keeps_geometry(s))
        gradient.within = load_matrix(s, s->kept.gradient, p);
    gradient.hoop = value_or_zero(s, s->kept.hoop, p);
    return gradient;
}

/* In 3D only one of these two can hold; see FIT_BODY_ACCELERATION. */
INLINE bool fits_skew(const State *s) {
    return DIM < 3 || keeps_geometry(s);
}

INLINE bool fits_body_acceleration(const State *s) {
    return DIM < 3 || !keeps_geometry(s);
}

INLINE Vector fitted_body_acceleration(const State *s, const FitValues *fitted) {
    const Vector none = ZERO;
    return fits_body_acceleration(s) ? fit_vector(fitted, FIT_BODY_ACCELERATION) : none;
}

/* A particle's area vector in the shape of the geometry, with no ring. */
INLINE Vector built_area(const State *s, int p) {
    const Vector area = deformed_area(load_matrix(s, s->particles.displacement_gradient, p),
                                      load_vector(s, s->particles.area, p));
    if (!keeps_geometry(s))
        return area;
    const TravelGradient travel = {load_matrix(s, s->kept.gradient, p), 0};
    return earlier_area(&travel, area);
}

/* The next two are for a kept geometry alone, and have no branches. The operators have gathered the
 * rate of R. This one advances R if the particle `moves`, and leaves the velocity gradient in the
 * place of that rate. */
INLINE void bring_forward(const State *s, const UpdateSizes *sizes, bool moves, int p,
                          Interpolated *at) {
    const Matrix within = load_matrix(s, s->kept.gradient, p);
    const Matrix rate = velocity_gradient(at);
    if (moves)
        store_matrix(s, s->kept.gradient, p, matrix_add_scaled(within, sizes->move, rate));
    const Matrix gradient = product(rate, back_to_built(within));
    FOR_AXES(i)
        FOR_AXES(k)
            at->slope[k][i] = gradient.c[i][k];
}

/* In the place of move_particle. */
INLINE Move add_travel(const State *s, const UpdateSizes *sizes, int p, const Gathered *gathered) {
    Move move = {0, false};
    const Vector step = step_of(sizes, gathered, &move);
    Vector offset = load_vector(s, s->particles.offset, p);
    FOR_AXES(k)
        offset.c[k] += (real)(*travel_along(s, p, k) += step.c[k]);
    Index node = nearest_node(s, p);
    rebase(&node, &offset);
    move.at_walls = is_at_walls(&s->walls, node);
    return move;
}

#endif
