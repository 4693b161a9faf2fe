/* Sums over the few nodes that touch a wall, a constraint or another body. Terms are added exactly,
 * in fixed point, so that threads may add them in any order and still give the same bits. */
#ifndef STAGES_RUNNING_SUMS_H
#define STAGES_RUNNING_SUMS_H

#include "../../physics/walls.h"
#include "grid.h"

#include <assert.h>

/* Limb i counts in units of 2^(32 i - LOWEST_BIT), and has 31 spare bits for carries. */
enum { LIMB_BITS = 32, LOWEST_BIT = LIMB_BITS * SUM_LIMBS / 2 };

static_assert(LIMB_BITS * (SUM_LIMBS - 1) - LOWEST_BIT == 288, "see pending_sum");

/* A term below about 1e-80 or above 1e90 is left out. */
SHARED void add_to_limbs(int64_t *limbs, real term) {
    const uint64_t hidden_bit = (uint64_t)1 << FRACTION_BITS;
    const RealBits magnitude = {real_abs(term)};
    int exponent = (int)(magnitude.bits >> FRACTION_BITS);
    int position = exponent - EXPONENT_BIAS - FRACTION_BITS + LOWEST_BIT;
    if (exponent == 0 || position < 0 || position / LIMB_BITS + 2 >= SUM_LIMBS)
        return;
    uint64_t digits = (magnitude.bits & (hidden_bit - 1)) | hidden_bit;
    int shift = position % LIMB_BITS;
    uint64_t upper = digits >> (LIMB_BITS - shift);
    const int64_t parts[3] = {(uint32_t)(digits << shift), (uint32_t)upper,
                              (int64_t)(upper >> LIMB_BITS)};
    int64_t *limb = limbs + position / LIMB_BITS;
    UNROLL
    for (int i = 0; i < 3; i++)
        if (parts[i] != 0)
            add_to_counter(limb + i, term < 0 ? -parts[i] : parts[i]);
}

/* `term` is over the volume of a cell. */
INLINE void add_to_sum(const State *s, int index, real term) {
    add_to_limbs(s->reports.running_sums[index].limb, term);
}

/* The moment about the origin of an impulse at a position. `index` is that of the impulse's sums.
 */
SHARED void add_moment(const State *s, int index, Vector position, Vector impulse) {
    FOR_AXES(j)
        FOR_AXES(k)
            if (j < k)
                add_to_sum(s, moment_sum(&s->reports, index) + 3 - j - k,
                           (k == j + 1 ? R(1) : R(-1)) *
                               (position.c[j] * impulse.c[k] - position.c[k] * impulse.c[j]));
}

/* To the sums of a wall, a constraint or a body. A body that is alone has none, and the index 0. */
SHARED void add_reaction(const State *s, int index, Vector position, Vector impulse) {
    if (index == 0)
        return;
    FOR_AXES(k)
        add_to_sum(s, index + k, impulse.c[k]);
    add_moment(s, index, position, impulse);
}

INLINE Vector along_axis(int axis, real size) {
    Vector v;
    FOR_AXES(k)
        v.c[k] = k == axis ? size : 0;
    return v;
}

/* `node` says which walls hold the position. */
INLINE void add_wall_reaction(const State *s, const Walls *walls, Index node, Vector position,
                              Vector impulse) {
    FOR_AXES(k) {
        int face = holding_face(walls, node, k);
        if (face >= 0)
            add_reaction(s, SUM_WALL_IMPULSES + 3 * face, position, along_axis(k, impulse.c[k]));
    }
}

/* Of this step's terms so far. */
SHARED double pending_sum(const RunningSum *running) {
    double sum = 0;
    for (int i = 0; i < SUM_LIMBS; i++)
        sum = sum * 0x1p-32 + (double)running->limb[i];
    return sum * 0x1p288;
}

INLINE void clear_pending(RunningSum *running) {
    for (int i = 0; i < SUM_LIMBS; i++)
        running->limb[i] = 0;
}

/* Those of the history row that is being made. */
INLINE double *row_values(const State *s) {
    return s->reports.row_values + (size_t)s->clock->rows * s->reports.row_width;
}

/* Ends a step for one value of a history row. Probes start unknown, and stay so once gone. */
INLINE void update_running_sum(const State *s, int index) {
    double value = NAN;
    if (index < s->reports.running_sum_count) {
        RunningSum *running = &s->reports.running_sums[index];
        running->total += pending_sum(running) * (index == SUM_DURATION ? 1 : s->cell_volume);
        clear_pending(running);
        value = running->total;
    }
    if (s->clock->row_is_due)
        row_values(s)[index] = value;
}

#endif
