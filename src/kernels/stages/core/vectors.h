/* Updates and dot products of whole fields, one component at a time. */
#ifndef CORE_VECTORS_H
#define CORE_VECTORS_H

#include "../../launch.h"
#include "../../physics/real.h"

INLINE void combine_vectors(const State *s, Vectors vectors, int i) {
    (void)s;
    const real x = ((const real *)vectors.x)[i];
    real *y = (real *)vectors.y + i;
    switch (vectors.operation) {
    case VECTOR_SUM: *y = VALUE(vectors.a) * x + VALUE(vectors.b) * *y; break;
    case VECTOR_PRODUCT: *y *= x; break;
    case VECTOR_QUOTIENT: *y = x != 0 ? *y / x : 0; break;
    }
}

/* The sum of the products of every `step`th pair, from `first` to before `end`. */
INLINE double sum_products(const Vectors *vectors, int first, int end, int step) {
    double sum = 0;
    for (int i = first; i < end; i += step)
        sum += (double)((const real *)vectors->x)[i] * ((const real *)vectors->y)[i];
    return sum;
}

#endif
