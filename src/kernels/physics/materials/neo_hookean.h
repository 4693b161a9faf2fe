/* The compressible neo-Hookean solid. */
#ifndef MATERIALS_NEO_HOOKEAN_H
#define MATERIALS_NEO_HOOKEAN_H

#include "../logarithm.h"
#include "point.h"

#define neo_hookean_update(m, p, increment) (void)0

/* Eq. 32 */
INLINE Symmetric neo_hookean_stress(const Material *m, const MaterialPoint *p) {
    real change = volume_change(p->h);
    real per_volume = 1 / (1 + change);
    Symmetric stress =
        symmetric_part(matrix_scaled(VALUE(m->mu) * per_volume, left_stretch_excess(p->h)));
    return plus_diagonal(stress, VALUE(m->lambda) * real_log1p(change) * per_volume);
}

/* Eq. 31 */
INLINE real neo_hookean_energy(const Material *m, const MaterialPoint *p) {
    real log_j = real_log1p(volume_change(p->h));
    return R(0.5) * VALUE(m->lambda) * log_j * log_j +
           VALUE(m->mu) * (R(0.5) * trace(left_stretch_excess(p->h)) - log_j);
}

/* Eq. 33's lambda + 3 mu, raised as compression and stretch raise the acoustic tensor. Bounds on
 * -ln J and on the largest eigenvalue of F F^T stand in for the values, which cost more. */
INLINE real neo_hookean_stiffness(const Material *m, const MaterialPoint *p) {
    Matrix excess = left_stretch_excess(p->h);
    real stretch = 0;
    FOR_AXES(i) {
        real row = 0;
        FOR_AXES(j)
            row += i == j ? excess.c[i][j] : real_abs(excess.c[i][j]);
        stretch = real_max(stretch, row);
    }
    real squeezed = VALUE(m->lambda) / (1 + volume_change(p->h));
    return real_max(VALUE(m->lambda), squeezed) + VALUE(m->mu) * (3 + stretch);
}

/* The derivative of P = lambda ln J F^-T + mu (F - F^-T) in the direction dh. */
INLINE Matrix neo_hookean_tangent(const Material *m, const MaterialPoint *p, Matrix dh) {
    real change = volume_change(p->h);
    Matrix inverse_t = matrix_scaled(1 / (1 + change), cofactor(plus_identity(p->h)));
    Matrix rate_t = product(inverse_t, transpose(dh));
    Matrix dp = matrix_scaled(VALUE(m->mu), dh);
    dp = matrix_add_scaled(dp, VALUE(m->lambda) * trace(rate_t), inverse_t);
    return matrix_add_scaled(dp, VALUE(m->mu) - VALUE(m->lambda) * real_log1p(change),
                             product(rate_t, inverse_t));
}

#endif
