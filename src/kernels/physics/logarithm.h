/* ln(1 + x) for x > -1, and e^x. A call to the C library would keep a CPU from vectorising the
 * stress. */
#ifndef PHYSICS_LOGARITHM_H
#define PHYSICS_LOGARITHM_H

#include "real.h"

#ifdef __CUDACC__
#define real_log1p REAL_FUNCTION(log1p)
#else
/* With 1 + x = 2^e m and m near 1, it is e ln 2 + 2 atanh((m - 1) / (m + 1)). */
INLINE real real_log1p(real x) {
    enum { TERMS = PRECISION == 32 ? 5 : 11 };
    const RealBits whole = {R(INT64_C(1) << FRACTION_BITS)}; /* its low bits count in ones */
    const RealBits one = {1};
    const RealBits root_half = {R(0.70710678118654752440)};
    RealBits m = {1 + x};
    RealBits exponent = {.bits = (m.bits + (one.bits - root_half.bits)) >> FRACTION_BITS};
    m.bits += one.bits - (exponent.bits << FRACTION_BITS);
    exponent.bits |= whole.bits;
    real e = exponent.value - (whole.value + EXPONENT_BIAS);
    real excess = e == 0 ? x : m.value - 1; /* x has digits that 1 + x lost */
    real s = excess / (2 + excess);
    real series = 0;
    UNROLL
    for (int term = TERMS - 1; term >= 0; term--)
        series = series * (s * s) + R(2) / (real)(2 * term + 1);
    return e * R(0.69314718055994530942) + s * series;
}
#endif

/* Good to 1e-14 for |x| < 0.1, and to 1e-7 for |x| < 1. */
INLINE real small_exp(real x) {
    real series = 1;
    UNROLL
    for (int term = 6; term > 0; term--)
        series = 1 + series * x * (R(0.25) / (real)term);
    return series * series * (series * series);
}

#endif
