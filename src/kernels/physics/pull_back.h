/* Between the present shape and an earlier one, in which WLS built its geometry. R is the
 * deformation gradient from that shape to this. The flux P = det R sigma R^-T gives the same forces
 * there as the stress sigma does here, whatever R is, but it is not symmetric. */
#ifndef PHYSICS_PULL_BACK_H
#define PHYSICS_PULL_BACK_H

#include "fit.h"

/* R - I, and round an axis likewise for the hoop. */
typedef struct {
    Matrix within;
    real hoop;
} TravelGradient;

/* Of the part of the flux that is not symmetric, for i < k. */
INLINE int skew_slot(int i, int k) {
    return i + k - 1;
}

/* Entry i, k of a flux, whose lanes start with that of FIT_STRESS. */
INLINE real flux_entry(const real *lanes, bool has_skew, int i, int k) {
    const real symmetric = lanes[symmetric_slot(i, k)];
    if (i == k || !has_skew)
        return symmetric;
    return symmetric + (i < k ? R(1) : R(-1)) * lanes[FIT_SKEW - FIT_STRESS + skew_slot(i, k)];
}

INLINE Matrix fit_flux(const FitValues *values, bool has_skew) {
    Matrix flux;
    FOR_AXES(i)
        FOR_AXES(k)
            flux.c[i][k] = flux_entry(values->c + FIT_STRESS, has_skew, i, k);
    return flux;
}

/* Turns a stress into its flux, but for the stretching of a hoop. */
INLINE void pull_back(FitValues *values, Matrix within) {
    const Matrix flux =
        product(symmetric_matrix(fit_stress(values)), cofactor(plus_identity(within)));
    UNROLL
    for (int k = DIM; k < 3; k++)
        values->c[FIT_STRESS + k] *= 1 + volume_change(within);
    FOR_AXES(i)
        FOR_AXES(k) {
            if (i <= k)
                values->c[FIT_STRESS + symmetric_slot(i, k)] = (flux.c[i][k] + flux.c[k][i]) / 2;
            if (i < k)
                values->c[FIT_SKEW + skew_slot(i, k)] = (flux.c[i][k] - flux.c[k][i]) / 2;
        }
}

/* The rest of it. A longer hoop widens every face but its own. */
INLINE void pull_back_hoop(FitValues *values, real hoop) {
    FOR_AXES(i)
        FOR_AXES(k) {
            if (i <= k)
                values->c[FIT_STRESS + symmetric_slot(i, k)] *= 1 + hoop;
            if (i < k)
                values->c[FIT_SKEW + skew_slot(i, k)] *= 1 + hoop;
        }
}

/* What a present area vector was: R^T a / det R. */
INLINE Vector earlier_area(const TravelGradient *travel, Vector area) {
    return scaled(1 / ((1 + volume_change(travel->within)) * (1 + travel->hoop)),
                  apply(transpose(plus_identity(travel->within)), area));
}

/* From a flux back to its stress. */
INLINE Symmetric stress_of_flux(const FitValues *values, const TravelGradient *travel) {
    const real per_volume = 1 / (1 + volume_change(travel->within));
    Symmetric stress = symmetric_part(
        matrix_scaled(per_volume / (1 + travel->hoop),
                      product(fit_flux(values, true), transpose(plus_identity(travel->within)))));
    UNROLL
    for (int k = DIM; k < 3; k++)
        stress.c[k] = per_volume * values->c[FIT_STRESS + k];
    return stress;
}

/* R^-1 */
INLINE Matrix back_to_built(Matrix within) {
    return matrix_scaled(1 / (1 + volume_change(within)),
                         transpose(cofactor(plus_identity(within))));
}

#endif
