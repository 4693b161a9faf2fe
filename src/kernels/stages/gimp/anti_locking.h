/* The GIMP family's cure for locking. To keep the volume of each of several particles in a cell is
 * more than the nodes can do. So a particle's change of volume in a step is replaced by the mean
 * over the cells that it lies in, as in the F-bar method of Coombs and others (2018). A mean on the
 * nodes would let alternate cells swell and shrink for nothing. */
#ifndef STAGES_ANTI_LOCKING_H
#define STAGES_ANTI_LOCKING_H

#include "../materials/staging.h"
#include "gimp_nodes.h"

typedef struct {
    real volume, change; /* a cell's sums of V, and of V times its relative change */
} DilatationSums;

INLINE DilatationSums *dilatation_sums(const State *s, int cell) {
    return (DilatationSums *)s->grid.nodes[NODES_DILATATION] + cell;
}

INLINE void clear_dilatation(const State *s, int cell) {
    const DilatationSums none = ZERO;
    *dilatation_sums(s, cell) = none;
}

/* A crack's opening must not be shared with the material beside it. */
INLINE bool averages_dilatation(const State *s, int p) {
    return body_of(s, p)->averages_dilatation && !has_tag(s, p, TAG_FAILED);
}

INLINE real dilatation(const State *s, int p, const Interpolated *at) {
    const UpdateSizes sizes = update_sizes(s, UPDATE_STRAIN);
    return jacobian_excess(with_hoop_increment(s, p, deformation_increment(&sizes, at)));
}

/* Particles that meet in a cell bring different pressures, and the forces of that difference do
 * work which the averaged strain does not account for. So their J is drawn to the cell's mean too,
 * by a share that follows the fastest particle's move. It is 0 at rest, and so cannot make a solid
 * creep. */
INLINE real evening_term(const State *s, int p) {
    const real change = volume_change_of(s, p);
    const real move =
        (real)s->clock->last_move *
        (VALUE(s->clock->dt) / VALUE(s->clock->whole_dt)); /* the last step is cut short */
    return R(EVENING_RATE) * move * change / (1 + change);
}

/* The share of a particle that lies in each cell, filed under the cell's lowest corner. */
INLINE AxisWeights cell_shares(const Basis *basis) {
    AxisWeights shares = ZERO;
    FOR_AXES(k) {
        shares.c[k][0] = -basis->slope.c[k][0];
        shares.c[k][1] = basis->slope.c[k][2];
    }
    return shares;
}

/* Whether a member of the stencil is the lowest corner of one of those cells. */
INLINE bool files_a_cell(Index shift) {
    bool files = true;
    FOR_AXES(k)
        files &= shift.c[k] < 1;
    return files;
}

typedef struct {
    AxisWeights shares;
    DilatationSums own;
} DilatationSample;

INLINE DilatationSample take_dilatation_sample(const State *s, int p, const Basis *basis,
                                               const Interpolated *at) {
    const real volume = reference_volume(s, p) * (1 + volume_change_of(s, p));
    const DilatationSample sample = {
        cell_shares(basis), {volume, volume * (dilatation(s, p, at) + evening_term(s, p))}};
    return sample;
}

INLINE void add_dilatation_sample(DilatationSums *sums, const DilatationSample *sample,
                                  Index shift) {
    if (!files_a_cell(shift))
        return;
    const real share = stencil_weight(&sample->shares, shift);
    sums->volume += share * sample->own.volume;
    sums->change += share * sample->own.change;
}

INLINE real *mean_dilatation(const State *s, int cell) {
    return (real *)s->grid.nodes[NODES_MEAN_DILATATION] + cell;
}

INLINE void average_dilatation(const State *s, int cell) {
    const DilatationSums *sums = dilatation_sums(s, cell);
    *mean_dilatation(s, cell) = sums->change / (sums->volume + TINY);
}

/* Scales the step's deformation alike along all axes, to the mean change of volume. */
INLINE void take_mean_dilatation(const State *s, int p, const int node[STENCIL], const Basis *basis,
                                 Interpolated *at) {
    const AxisWeights shares = cell_shares(basis);
    real mean = -evening_term(s, p);
    UNROLL
    for (int member = 0; member < STENCIL; member++)
        if (files_a_cell(stencil_shift(member)))
            mean +=
                stencil_weight(&shares, stencil_shift(member)) * *mean_dilatation(s, node[member]);
    const real own = dilatation(s, p, at);
    const real share = (mean - own) / (DIM * (1 + own));
    const real growth = share * (1 - R(DIM - 1) / 2 * share); /* the DIM-th root, to second order */
    FOR_AXES(k) {
        lanes_add(at->slope[k], growth, at->slope[k], VELOCITY_LANES);
        at->slope[k][k] += growth / update_sizes(s, UPDATE_STRAIN).strain;
    }
}

#endif
