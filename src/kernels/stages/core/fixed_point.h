/* Sums on the nodes that particles add to in fixed point, so that their order cannot matter. */
#ifndef STAGES_FIXED_POINT_H
#define STAGES_FIXED_POINT_H

#include "../../physics/real.h"

#define FIXED_ONE R(0x1p52)

INLINE void add_fixed(int64_t *sum, real term) {
    const real most = 64; /* only a run that is blowing up has more */
    add_to_counter(sum, (int64_t)(FIXED_ONE * (real_abs(term) < most ? term : 0)));
}

INLINE real from_fixed(int64_t sum) {
    return (real)sum * (1 / FIXED_ONE);
}

INLINE real take_fixed(int64_t *sum) {
    const real value = from_fixed(*sum);
    *sum = 0;
    return value;
}

#endif
