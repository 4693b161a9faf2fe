/* Small vectors and tensors, passed by value. */
#ifndef PHYSICS_TENSOR_H
#define PHYSICS_TENSOR_H

#include "real.h"

/* Plane and uniaxial strain leave stress along the missing axes, so the diagonal is always whole.
 * The order is xx, yy, zz, xy, yz, xz. */
enum { SYMMETRIC = 3 + DIM * (DIM - 1) / 2 };

/* The pairs of axes. A moment has the last so many components of a Triple. */
enum { TURNING_AXES = DIM * (DIM - 1) / 2 };

typedef struct {
    int c[DIM];
} Index;

typedef struct {
    real c[DIM];
} Vector;

typedef struct {
    real c[DIM][DIM];
} Matrix;

typedef struct {
    real c[SYMMETRIC];
} Symmetric;

INLINE int symmetric_slot(int i, int j) {
    if (i == j)
        return i;
    return i + j == 1 ? 3 : (i + j == 3 ? 4 : 5);
}

INLINE Index index_sum(Index a, Index b) {
    FOR_AXES(k)
        a.c[k] += b.c[k];
    return a;
}

INLINE Vector index_vector(Index a) {
    Vector v;
    FOR_AXES(k)
        v.c[k] = (real)a.c[k];
    return v;
}

/* a + factor b */
INLINE Vector add_scaled(Vector a, real factor, Vector b) {
    FOR_AXES(k)
        a.c[k] += factor * b.c[k];
    return a;
}

INLINE Vector subtract(Vector a, Vector b) {
    return add_scaled(a, -1, b);
}

INLINE Vector scaled(real factor, Vector a) {
    FOR_AXES(k)
        a.c[k] *= factor;
    return a;
}

INLINE real dot(Vector a, Vector b) {
    real sum = a.c[0] * b.c[0];
    UNROLL
    for (int k = 1; k < DIM; k++)
        sum += a.c[k] * b.c[k];
    return sum;
}

INLINE real length(Vector a) {
    return real_sqrt(dot(a, a));
}

#if DIM == 3
INLINE Vector cross(Vector a, Vector b) {
    Vector result;
    FOR_AXES(k)
        result.c[k] = a.c[(k + 1) % 3] * b.c[(k + 2) % 3] - a.c[(k + 2) % 3] * b.c[(k + 1) % 3];
    return result;
}
#endif

INLINE Vector apply(Matrix m, Vector v) {
    Vector result = ZERO;
    FOR_AXES(i)
        FOR_AXES(j)
            result.c[i] += m.c[i][j] * v.c[j];
    return result;
}

/* a + factor b */
INLINE Matrix matrix_add_scaled(Matrix a, real factor, Matrix b) {
    FOR_AXES(i)
        FOR_AXES(j)
            a.c[i][j] += factor * b.c[i][j];
    return a;
}

INLINE Matrix matrix_scaled(real factor, Matrix a) {
    FOR_AXES(i)
        FOR_AXES(j)
            a.c[i][j] *= factor;
    return a;
}

/* m + a (x) b */
INLINE Matrix add_outer(Matrix m, Vector a, Vector b) {
    FOR_AXES(i)
        FOR_AXES(j)
            m.c[i][j] += a.c[i] * b.c[j];
    return m;
}

INLINE Matrix product(Matrix a, Matrix b) {
    Matrix result = ZERO;
    FOR_AXES(i)
        FOR_AXES(j)
            FOR_AXES(k)
                result.c[i][j] += a.c[i][k] * b.c[k][j];
    return result;
}

INLINE Matrix transpose(Matrix a) {
    Matrix result;
    FOR_AXES(i)
        FOR_AXES(j)
            result.c[i][j] = a.c[j][i];
    return result;
}

INLINE Matrix plus_identity(Matrix a) {
    FOR_AXES(k)
        a.c[k][k] += 1;
    return a;
}

INLINE real trace(Matrix a) {
    real sum = 0;
    FOR_AXES(k)
        sum += a.c[k][k];
    return sum;
}

/* det(a) a^-T */
INLINE Matrix cofactor(Matrix a) {
    Matrix result;
#if DIM == 1
    (void)a;
    result.c[0][0] = 1;
#elif DIM == 2
    FOR_AXES(i)
        FOR_AXES(j)
            result.c[i][j] = i == j ? a.c[1 - i][1 - j] : -a.c[1 - i][1 - j];
#else
    FOR_AXES(i)
        FOR_AXES(j)
            result.c[i][j] = a.c[(i + 1) % 3][(j + 1) % 3] * a.c[(i + 2) % 3][(j + 2) % 3] -
                             a.c[(i + 1) % 3][(j + 2) % 3] * a.c[(i + 2) % 3][(j + 1) % 3];
#endif
    return result;
}

INLINE real determinant(Matrix a) {
    Matrix minors = cofactor(a);
    real sum = 0;
    FOR_AXES(k)
        sum += a.c[0][k] * minors.c[0][k];
    return sum;
}

/* det(I + h) - 1 from the invariants of h, which keeps the digits of a small strain. */
INLINE real volume_change(Matrix h) {
    real change = trace(h);
    if (DIM == 3)
        change += trace(cofactor(h));
    if (DIM > 1)
        change += determinant(h);
    return change;
}

/* F - I, with F scaled so that it has this volume_change. */
INLINE Matrix with_volume_change(Matrix h, real change) {
    const real growth = REAL_FUNCTION(expm1)(
        (REAL_FUNCTION(log1p)(change) - REAL_FUNCTION(log1p)(volume_change(h))) / DIM);
    return matrix_add_scaled(h, growth, plus_identity(h));
}

INLINE Symmetric symmetric_part(Matrix a) {
    Symmetric result = ZERO;
    FOR_AXES(i)
        FOR_AXES(j)
            if (j >= i)
                result.c[symmetric_slot(i, j)] = R(0.5) * (a.c[i][j] + a.c[j][i]);
    return result;
}

INLINE Matrix symmetric_matrix(Symmetric s) {
    Matrix result;
    FOR_AXES(i)
        FOR_AXES(j)
            result.c[i][j] = s.c[symmetric_slot(i, j)];
    return result;
}

INLINE Symmetric symmetric_scaled(real factor, Symmetric a) {
    UNROLL
    for (int k = 0; k < SYMMETRIC; k++)
        a.c[k] *= factor;
    return a;
}

INLINE Symmetric symmetric_sum(Symmetric a, Symmetric b) {
    UNROLL
    for (int k = 0; k < SYMMETRIC; k++)
        a.c[k] += b.c[k];
    return a;
}

/* a + value I */
INLINE Symmetric plus_diagonal(Symmetric a, real value) {
    UNROLL
    for (int k = 0; k < 3; k++)
        a.c[k] += value;
    return a;
}

INLINE real symmetric_trace(Symmetric a) {
    return a.c[0] + a.c[1] + a.c[2];
}

INLINE Symmetric deviator(Symmetric a) {
    return plus_diagonal(a, -symmetric_trace(a) * (R(1) / 3));
}

INLINE real symmetric_determinant(Symmetric a) {
    real result = determinant(symmetric_matrix(a));
    UNROLL
    for (int k = DIM; k < 3; k++)
        result *= a.c[k];
    return result;
}

/* a : b */
INLINE real contraction(Symmetric a, Symmetric b) {
    real sum = 0;
    UNROLL
    for (int k = 0; k < SYMMETRIC; k++)
        sum += (k < 3 ? R(1) : R(2)) * a.c[k] * b.c[k];
    return sum;
}

#endif
