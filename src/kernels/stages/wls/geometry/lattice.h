/* Where the particles of a kept geometry lie on the lattice, if they all do. Each block has the
 * sites whose nearest nodes are its own. */
#ifndef GEOMETRY_LATTICE_H
#define GEOMETRY_LATTICE_H

#include "../../../physics/lattice.h"
#include "../operators/node_forms.h"

enum {
    MOST_SITES_PER_CELL = DIM == 3 ? 3 : 4, /* as most_sites_per_cell */
    NO_SITE = -1,
    SITE_RANK_BITS = 2,
    SITE_NODE_BITS = BLOCK_NODE_BITS,
};

/* Along one side of a block. */
INLINE int sites_along(int per_cell) {
    return BLOCK_WIDTH * per_cell;
}

/* A sheet is a block's sites at one place along the last axis. */
INLINE int sites_in_sheet(int per_cell) {
    return (DIM > 1 ? sites_along(per_cell) : 1) * (DIM > 2 ? sites_along(per_cell) : 1);
}

INLINE int sites_in_block(int per_cell) {
    return sites_in_sheet(per_cell) * sites_along(per_cell);
}

/* One of a block's. */
typedef struct {
    int node, rank; /* along the last axis: its nearest, and its rank among that node's sites */
    int within;     /* its sheet, with x fastest */
} Site;

INLINE int32_t pack_site(Site site) {
    return (site.within << SITE_NODE_BITS | site.node) << SITE_RANK_BITS | site.rank;
}

INLINE Site unpack_site(int32_t packed) {
    const Site site = {packed >> SITE_RANK_BITS & ((1 << SITE_NODE_BITS) - 1),
                       packed & ((1 << SITE_RANK_BITS) - 1),
                       packed >> (SITE_RANK_BITS + SITE_NODE_BITS)};
    return site;
}

/* Within its block, with x fastest. */
INLINE int site_index(int per_cell, Site site) {
    return (site.node * per_cell + site.rank) * sites_in_sheet(per_cell) + site.within;
}

INLINE int32_t *holders_of(const State *s, int block) {
    return s->lattice.holder + (size_t)block * sites_in_block(s->lattice.per_cell);
}

/* Among those of all blocks, that of a site which is counted along each axis from the lowest of a
 * node's. It may be up to two nodes away. */
INLINE int site_near(const State *s, int per_cell, Place place, Index site) {
    Index shift;
    FOR_AXES(k)
        shift.c[k] = (site.c[k] + REACH * per_cell) / per_cell - REACH;
    const int node = node_near(s, place, shift);
    int index = node / BLOCK_NODES;
    UNROLL
    for (int k = DIM - 1; k >= 0; k--)
        index = index * sites_along(per_cell) + site.c[k] +
                (local_coordinates(node).c[k] - shift.c[k]) * per_cell;
    return index;
}

/* Returns false if it is at none. A strained body can have its particles at sites, but only with
 * gaps between them. */
INLINE bool locate_site(const State *s, int p, Site *site) {
    const int per_cell = s->lattice.per_cell;
    const Index local = particle_place(s, p).local;
    const Matrix h = load_matrix(s, s->particles.displacement_gradient, p);
    /* A geometry that is restored was not strained when it was built. A new lattice has no gaps. */
    bool is_there = s->kept.has_distances || s->tracers.count > 0 ||
                    trace(product(h, transpose(h))) < R(KEPT_STRAIN) * R(KEPT_STRAIN);
    site->within = 0;
    UNROLL
    for (int k = DIM - 1; k >= 0; k--) {
        const real offset = *component(s, s->particles.offset, k, p);
        const real spacings = (offset - site_offset(per_cell, 0)) * (real)per_cell + R(0.5);
        const int rank = (int)real_min(real_max(spacings, 0), (real)(per_cell - 1));
        is_there &= real_abs(offset - site_offset(per_cell, rank)) < SEEDING_ROUND_OFF &&
                    (unsigned)local.c[k] < BLOCK_WIDTH;
        if (k < DIM - 1) {
            site->within = site->within * sites_along(per_cell) + local.c[k] * per_cell + rank;
            continue;
        }
        site->node = local.c[k];
        site->rank = rank;
    }
    return is_there;
}

/* After a sort. The holders start as zeros. */
INLINE void find_site(const State *s, int p) {
    Site site;
    s->lattice.site[p] = NO_SITE;
    if (!is_wls_interior(s, p))
        return;
    if (locate_site(s, p, &site) &&
        !exchange(holders_of(s, s->particles.home[p]) + site_index(s->lattice.per_cell, site),
                  1 + p))
        s->lattice.site[p] = pack_site(site);
    else
        raise_flag(&s->clock->is_off_lattice);
}

/* After that. The range of a block with no such particles is empty. */
INLINE void bound_sites(const State *s, int block) {
    Index low = local_coordinates(BLOCK_NODES - 1);
    Index high = ZERO;
    for (int p = s->grid.first_particle[block]; p < s->grid.first_particle[block + 1]; p++) {
        const Index local = particle_place(s, p).local;
        FOR_AXES(k)
            if (s->lattice.site[p] != NO_SITE) {
                low.c[k] = local.c[k] < low.c[k] ? local.c[k] : low.c[k];
                high.c[k] = local.c[k] < high.c[k] ? high.c[k] : local.c[k] + 1;
            }
    }
    NodeRange range = {{0, 0, 0}, {1, 1, 1}};
    FOR_AXES(k) {
        range.low[k] = (uint8_t)low.c[k];
        range.high[k] = (uint8_t)high.c[k];
    }
    s->lattice.range[block] = range;
}

INLINE bool has_sites(const State *s, int block) {
    return s->lattice.range[block].high[0] > 0;
}

#endif
