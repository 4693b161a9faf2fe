/* The values at the sites of the lattice, by which the particles' kernels and the stencils of
 * lattice.cuh pass a field to each other. */
#ifndef CUDA_SITES_CUH
#define CUDA_SITES_CUH

#include "../stages/wls/geometry/lattice.h"

/* The most that any transfer has: all that is fitted but the position. */
enum { SITE_LANES = FIT_LANES - FIT_VELOCITY };
static_assert((int)STRAIN_LANES <= (int)SITE_LANES, "the strain must fit too");

/* One lane of a block's sites. */
INLINE real *site_values(const State *s, int per_cell, int block, int lane) {
    return (real *)s->lattice.values +
           ((size_t)block * SITE_LANES + lane) * sites_in_block(per_cell);
}

INLINE real *own_site_value(const State *s, int p, int lane) {
    const int per_cell = s->lattice.per_cell;
    return site_values(s, per_cell, s->particles.home[p], lane) +
           site_index(per_cell, unpack_site(s->lattice.site[p]));
}

INLINE void read_site(const State *s, int p, real *values, int lanes) {
    const real *first = own_site_value(s, p, 0);
    UNROLL
    for (int lane = 0; lane < lanes; lane++)
        values[lane] = first[lane * sites_in_block(s->lattice.per_cell)];
}

INLINE void write_site(const State *s, int p, const real *values, int lanes) {
    real *first = own_site_value(s, p, 0);
    UNROLL
    for (int lane = 0; lane < lanes; lane++)
        first[lane * sites_in_block(s->lattice.per_cell)] = values[lane];
}

#endif
