/* Mass and force from one cell on its corners (Eqs. 19-24), in units where the cell is 1 wide. */
#ifndef PHYSICS_QUADRATURE_H
#define PHYSICS_QUADRATURE_H

#include "cut_cell.h"
#include "fit.h"

typedef struct {
    real mass;
    Vector force; /* times the cell size, so that force / mass is the acceleration times it */
} NodeForce;

typedef struct {
    NodeForce corner[CORNERS];
} CellForces;

/* The planes at a cell's corners. Eq. 19's alpha is 1 for those that can be used and otherwise 0.
 */
typedef struct {
    const Planes *planes[CORNERS];
    real alpha[CORNERS];
    real size; /* of the cell */
} CellPlanes;

/* Eqs. 19-21, with each corner's whole plane where the paper prints its value alone. */
INLINE Fields interpolate_planes(const CellPlanes *cell, Vector at) {
    real weight[CORNERS];
    real total = TINY;
    UNROLL
    for (int c = 0; c < CORNERS; c++) {
        weight[c] = cell->alpha[c] * corner_weight(c, at);
        total += weight[c];
    }
    real per_total = 1 / total;
    Fields fields = ZERO;
    UNROLL
    for (int c = 0; c < CORNERS; c++)
        add_plane_values(&fields, weight[c] * per_total, cell->planes[c],
                         subtract(at, corner_position(c)));
    return fields;
}

/* Eqs. 22-24 at one point. Eq. 24 is printed without its minus sign. */
INLINE void integrate_point(const CellPlanes *cell, Vector at, real volume, CellForces *forces) {
    Fields fields = interpolate_planes(cell, at);
    Matrix stress = symmetric_matrix(field_stress(&fields));
    Vector pull = scaled(cell->size, field_vector(&fields, FIELD_BODY_ACCELERATION));
    UNROLL
    for (int c = 0; c < CORNERS; c++) {
        NodeForce *node = &forces->corner[c];
        real mass = corner_weight(c, at) * fields.c[FIELD_DENSITY] * volume;
        node->mass += mass;
        node->force = add_scaled(add_scaled(node->force, mass, pull), -volume,
                                 apply(stress, corner_gradient(c, at)));
    }
}

INLINE void integrate_full(const CellPlanes *cell, bool gauss, CellForces *forces) {
    const int points = gauss ? CORNERS : 1;
    const real reach = gauss ? R(0.28867513459481288225) : 0; /* 1 / sqrt(12) */
    for (int q = 0; q < points; q++) {
        Vector at;
        FOR_AXES(k)
            at.c[k] = R(0.5) + ((q >> k) & 1 ? reach : -reach);
        integrate_point(cell, at, 1 / (real)points, forces);
    }
}

INLINE Vector simplex_centroid(const Simplex *simplex) {
    Vector sum = simplex->vertex[0];
    FOR_AXES(v)
        sum = add_scaled(sum, 1, simplex->vertex[v + 1]);
    return scaled(R(1) / (DIM + 1), sum);
}

/* Point q of the degree-2 rule with DIM + 1 equal weights. */
INLINE Vector simplex_point(const Simplex *simplex, int q) {
    Vector centroid = simplex_centroid(simplex);
    return add_scaled(centroid, 1 / real_sqrt(R(DIM + 2)), subtract(simplex->vertex[q], centroid));
}

/* A degree-2 rule on every simplex, or Sec. 3.4.2's one point at the centroid of them all. */
INLINE void integrate_cut(const CellPlanes *cell, const real *distance, const CutSurface *surface,
                          bool gauss, CellForces *forces) {
    real volume = 0;
    Vector moment = ZERO;
    for (int index = 0; index < CUT_PARTS; index++) {
        CutPart part;
        cut_part(distance, surface, index, &part);
        for (int s = 0; s < part.count; s++) {
            const Simplex *simplex = &part.simplex[s];
            real share = simplex_volume(simplex);
            volume += share;
            moment = add_scaled(moment, share, simplex_centroid(simplex));
            for (int q = 0; q < (gauss ? DIM + 1 : 0); q++)
                integrate_point(cell, simplex_point(simplex, q), share / (DIM + 1), forces);
        }
    }
    if (!gauss && volume > TINY)
        integrate_point(cell, scaled(1 / volume, moment), volume, forces);
}

enum { FACET_POINTS = DIM == 3 ? 6 : DIM };

/* Point q of a degree-3 rule with equal weights: Gauss's on a segment, Strang and Fix's on a
 * triangle. That is the tent functions' degree, so a uniform stress is in exact equilibrium. */
INLINE Vector facet_point(const Facet *facet, int q) {
    const real on_segment[3] = {R(0.78867513459481288225), R(0.21132486540518711775), 0};
    const real on_triangle[3] = {R(0.65902762237409221518), R(0.23193336855303057250),
                                 R(0.10903900907287721232)};
    Vector at = ZERO;
    FOR_AXES(v) {
        real share = DIM == 1 ? 1 : (DIM == 2 ? on_segment[v] : on_triangle[v]);
        at = add_scaled(at, share, facet->vertex[(q < 3 ? q + v : q + 3 - v) % DIM]);
    }
    return at;
}

/* The surface term of Eq. 3. The load is a tensor at each corner that gives the traction when
 * applied to the facet's own normal; alpha is 0 at corners that have none. */
INLINE void integrate_traction(const Matrix *load, const real *alpha, const CutSurface *surface,
                               CellForces *forces) {
    for (int f = 0; f < surface->count; f++) {
        Vector area = facet_area(surface, f);
        for (int q = 0; q < FACET_POINTS; q++) {
            Vector at = facet_point(&surface->facet[f], q);
            Vector force = ZERO;
            real total = TINY;
            for (int c = 0; c < CORNERS; c++) {
                real weight = alpha[c] * corner_weight(c, at);
                force = add_scaled(force, weight, apply(load[c], area));
                total += weight;
            }
            force = scaled(1 / (total * FACET_POINTS), force);
            UNROLL
            for (int c = 0; c < CORNERS; c++)
                forces->corner[c].force =
                    add_scaled(forces->corner[c].force, corner_weight(c, at), force);
        }
    }
}

#endif
