/* The compile-time parameters of every kernel source: DIM (1, 2 or 3) and PRECISION (32 or 64). */
#ifndef PHYSICS_REAL_H
#define PHYSICS_REAL_H

#include "portable.h"
#include "tuning.h"

#if PRECISION == 32
typedef float real;
typedef uint32_t real_bits;
#define VALUE(constant) ((constant).f32)
#define REAL_FUNCTION(name) name##f
#define TIE_WIDTH 1e-5F
#define TINY 1e-30F
#elif PRECISION == 64
typedef double real;
typedef uint64_t real_bits;
#define VALUE(constant) ((constant).f64)
#define REAL_FUNCTION(name) name
/* Lengths below this, in cells, count as zero wherever a sign picks a branch. Bodies are often
 * aligned with the grid, and round-off must not make that choice. */
#define TIE_WIDTH 1e-9
/* Keeps a quotient of two vanishing sums finite. */
#define TINY 1e-200
#else
#error "PRECISION must be 32 or 64"
#endif

typedef union {
    real value;
    real_bits bits;
} RealBits;

enum { FRACTION_BITS = PRECISION == 32 ? 23 : 52, EXPONENT_BIAS = PRECISION == 32 ? 127 : 1023 };

#define R(literal) ((real)(literal))
#define real_abs REAL_FUNCTION(fabs)
#define real_floor REAL_FUNCTION(floor)
#define real_sqrt REAL_FUNCTION(sqrt)

/* NOLINTBEGIN(bugprone-macro-parentheses): k is declared here */
#define FOR_AXES(k) \
    UNROLL          \
    for (int k = 0; (k) < DIM; (k)++)
/* NOLINTEND(bugprone-macro-parentheses) */

enum {
    CORNERS = 1 << DIM,                           /* nodes of a cell; bit k is the side along k */
    STENCIL = DIM == 1 ? 3 : (DIM == 2 ? 9 : 27), /* a node and its neighbours */
};

INLINE real real_max(real a, real b) {
    return a > b ? a : b;
}

INLINE real real_min(real a, real b) {
    return a < b ? a : b;
}

#endif
