/* What any material becomes when it fails: it resists compression, and nothing else. */
#ifndef MATERIALS_RUBBLE_H
#define MATERIALS_RUBBLE_H

#include "../logarithm.h"
#include "point.h"

#define rubble_update(m, p, increment) (void)0

INLINE real rubble_dilatation(const MaterialPoint *p) {
    return real_log1p(real_min(0, volume_change(p->h)));
}

INLINE Symmetric rubble_stress(const Material *m, const MaterialPoint *p) {
    Symmetric none = ZERO;
    return plus_diagonal(none, bulk_modulus(m) * rubble_dilatation(p) / (1 + volume_change(p->h)));
}

INLINE real rubble_energy(const Material *m, const MaterialPoint *p) {
    return R(0.5) * bulk_modulus(m) * rubble_dilatation(p) * rubble_dilatation(p);
}

#define rubble_stiffness(m, p) hooke_stiffness(m)
#define rubble_tangent(m, p, dh) hooke_tangent(m, dh)

/* The deformation with its shear and any expansion forgotten. A particle in a widening crack would
 * otherwise be drawn out without limit. */
INLINE Matrix crumbled(const MaterialPoint *p) {
    Matrix h = ZERO;
    FOR_AXES(k)
        h.c[k][k] = REAL_FUNCTION(expm1)(rubble_dilatation(p) / DIM);
    return h;
}

#endif
