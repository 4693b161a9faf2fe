/* From particles to the nodes' sums, weighted by mass and the spline; and the transpose, from the
 * nodes' planes to particles. */
#ifndef OPERATORS_SPLINE_TRANSFER_H
#define OPERATORS_SPLINE_TRANSFER_H

#include "node_forms.h"

/* How a particle lies among the nodes round its nearest. */
typedef struct {
    AxisWeights weights, distances;
} SplineStencil;

INLINE SplineStencil spline_stencil(const State *s, int p) {
    const Vector offset = load_vector(s, s->particles.offset, p);
    SplineStencil stencil;
    stencil.weights = spline_weights(offset);
    FOR_AXES(k) {
        UNROLL
        for (int i = 0; i < 3; i++)
            stencil.distances.c[k][i] = offset.c[k] - (real)(i - 1);
    }
    return stencil;
}

/* The mass that weights a particle in the fit. */
INLINE real fit_mass(const State *s, real density, int p) {
    return fit_density(s, density) * reference_volume(s, p);
}

/* The volume that the integrals over the cells give a particle, over its own. `gathered` is the
 * lane STRAIN_VOLUME of its sums of them. */
INLINE real volume_share(const State *s, real density, real gathered) {
    return fit_density(s, density) * gathered;
}

/* Likewise, but kept large enough to divide by. */
INLINE real usable_volume_share(const State *s, int p, const real sums[STRAIN_LANES]) {
    return real_max(volume_share(s, VALUE(body_of(s, p)->material.density), sums[STRAIN_VOLUME]),
                    R(LEAST_STRAIN_VOLUME));
}

typedef struct {
    real weighted[VECTOR_ROW];
    SplineStencil stencil;
} FieldSample;

INLINE void weigh_operand(const State *s, const Operands *operands, real density, int p,
                          FieldSample *sample) {
    real value[VECTOR_ROW];
    set_row(value, load_operand(s, operands, p));
    lanes_scale(sample->weighted, VALUE(operands->factor) * fit_mass(s, density, p), value,
                VECTOR_ROW);
}

/* The back ends make the stage field_scatter of this. */
INLINE void add_field_sample(real *sums, const FieldSample *sample, Index shift) {
    real weighted[VECTOR_ROW];
    lanes_copy(weighted, sample->weighted, VECTOR_ROW);
    UNROLL
    for (int k = DIM - 1; k >= 0; k--) /* a line of nodes along x shares all but the last */
        lanes_scale(weighted, sample->stencil.weights.c[k][shift.c[k] + 1], weighted, VECTOR_ROW);
    lanes_add(sums, 1, weighted, VECTOR_ROW);
    FOR_AXES(k)
        lanes_add(sums + (1 + k) * VECTOR_ROW, sample->stencil.distances.c[k][shift.c[k] + 1],
                  weighted, VECTOR_ROW);
}

/* The transpose of the scatter: a particle's weighted sum of the planes of the first `members` of
 * its stencil. */
INLINE void gather_planes(real *result, Entries planes, const int node[STENCIL], int members,
                          const SplineStencil *stencil, int lanes) {
    real sum[STRAIN_LANES] = ZERO;
    UNROLL
    for (int first = 0; first < members;
         first += 3) { /* a line along x shares the other axes' terms */
        real line[ROWS * STRAIN_LANES] = ZERO;
        UNROLL
        for (int i = 0; i < 3; i++) {
            const real *plane = entry_of(planes, node[first + i]);
            const real weight = stencil->weights.c[0][i];
            lanes_add(line, weight, plane, lanes);
            lanes_add(line, weight * stencil->distances.c[0][i], plane + lanes, lanes);
            FOR_AXES(k)
                if (k > 0)
                    lanes_add(line + (1 + k) * lanes, weight, plane + (1 + k) * lanes, lanes);
        }
        const Index shift = stencil_shift(first);
        real weight = 1;
        FOR_AXES(k)
            if (k > 0) {
                lanes_add(line, stencil->distances.c[k][shift.c[k] + 1], line + (1 + k) * lanes,
                          lanes);
                weight *= stencil->weights.c[k][shift.c[k] + 1];
            }
        lanes_add(sum, weight, line, lanes);
    }
    lanes_copy(result, sum, lanes);
}

/* For one particle by itself. */
INLINE void gather_own_planes(const State *s, int p, Entries planes, int lanes, real *result) {
    int node[STENCIL];
    list_stencil(s, p, node);
    const SplineStencil stencil = spline_stencil(s, p);
    gather_planes(result, planes, node, STENCIL, &stencil, lanes);
}

SHARED_WHOLE void gather_own_integrals(const State *s, const void *integrals, int p,
                                       real sums[STRAIN_LANES]) {
    gather_own_planes(s, p, ENTRIES_IN(StrainRows, integrals), STRAIN_LANES, sums);
}

/* The mass of an interior particle of WLS in the fit; 0 for any other. */
INLINE real gathering_mass(const State *s, int p) {
    return is_wls_interior(s, p) ? fit_mass(s, VALUE(body_of(s, p)->material.density), p) : 0;
}

HOT void gather_field(const State *s, Operands operands, int p) {
    const real mass = gathering_mass(s, p);
    real sum[VECTOR_ROW] = ZERO;
    if (mass > 0)
        gather_own_planes(s, p, ENTRIES_IN(VectorRows, operands.in), VECTOR_ROW, sum);
    store_result(s, &operands, 0, p, mass, sum);
}

/* The derivatives of a component follow each other in the output. */
INLINE void gather_integrals(const State *s, Operands operands, int p) {
    const real mass = gathering_mass(s, p);
    real sums[STRAIN_LANES] = ZERO;
    if (mass > 0)
        gather_own_integrals(s, operands.in, p, sums);
    if (mass > 0 && operands.integrand == OF_ONE)
        sums[0] = usable_volume_share(s, p, sums) * reference_volume(s, p) / mass;
    FOR_AXES(k)
        if (k == 0 || operands.integrand == OF_GRADIENT)
            store_result(s, &operands, k, p, mass, sums + k * VECTOR_ROW);
}

#endif
