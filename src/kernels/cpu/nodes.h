/* The loops over nodes that WLS arranges by blocks. */
#ifndef CPU_NODES_H
#define CPU_NODES_H

#include "loops.h"
#include "prefetch.h"

/* The nodes of a block that have work, as bits. */
INLINE uint64_t working_nodes(const State *s, int block, int traits) {
    uint64_t nodes = 0;
    if (block >= s->grid.blocks || !traits)
        return block < s->grid.blocks && is_wls_node(s, block * BLOCK_NODES) ? ~nodes : 0;
    for (int first = 0; first < BLOCK_NODES; first += 8) {
        const uint64_t ones = 0x0101010101010101U;
        uint64_t eight;
        memcpy(&eight, node_traits(s, block * BLOCK_NODES + first), sizeof eight);
        const uint64_t any = ((eight & ones * traits) + ones * 0x7F) >> 7 & ones;
        nodes |= (any * 0x0102040810204080U >> 56) << first;
    }
    return nodes;
}

/* `function` is given the State, the Operands, a node and its Halo. */
#define DEFINE_HALO_LOOP(name, function, traits, entries)                                      \
    HOT void name##_block(const State *s, const Launch *launch, int block) {                   \
        const Operands operands = launch->operands;                                            \
        uint64_t rest = working_nodes(s, block, traits);                                       \
        uint64_t later = working_nodes(s, block + 1, traits);                                  \
        int nodes[HALO_NODES];                                                                 \
        if (rest)                                                                              \
            list_halo(s, block, nodes);                                                        \
        for (; rest | later; rest &= rest - 1, later &= later - 1) {                           \
            if (later)                                                                         \
                prefetch_node(s, STAGE_##name, &operands, block + 1, __builtin_ctzll(later));  \
            if (!rest)                                                                         \
                continue;                                                                      \
            const int own = __builtin_ctzll(rest);                                             \
            const Halo halo = {nodes + halo_slot(own), entries, ENTRIES_OF(node_geometry, s)}; \
            function(s, &operands, block *BLOCK_NODES + own, &halo);                           \
        }                                                                                      \
    }                                                                                          \
    DEFINE_BLOCK_LOOP(name)

#define DEFINE_HALO_STAGE(name, traits, Input, input_reals, geometry_reals) \
    DEFINE_HALO_LOOP(name, name, traits, ENTRIES_IN(Input, operands.in))

#define DEFINE_CELL_STAGE(name)                                     \
    HOT void name(const State *s, const Launch *launch, int cell) { \
        CutWork work;                                               \
        prefetch_later_node(s, STAGE_##name, cell);                 \
        if (name##_uncut(s, cell))                                  \
            name##_cut(s, launch, cell, &work);                     \
    }                                                               \
    DEFINE_LOOP(name, &launch, item)

#define DEFINE_TEAM_STAGE(name)                                                \
    INLINE void name##_alone(const State *s, const Launch *launch, int cell) { \
        CutWork work;                                                          \
        name(s, launch, cell, &work);                                          \
    }                                                                          \
    DEFINE_LOOP_AS(name, name##_alone, &launch, item)

HOT void clear_surface(const State *s, int node) {
    const SurfaceSums no_surface = ZERO;
    if (has_surface_sums(s, node))
        *surface_sums(s, node) = no_surface;
}

HOT void wls_clear(const State *s, int node) {
    const WlsSums no_sums = ZERO;
    clear_surface(s, node);
    if (has_sums(s, node))
        copy_sums(wls_sums(s, node), &no_sums, ALL_ROWS);
}

HOT void clear_samples(const State *s, int node) {
    const Planes none = ZERO;
    if (has_any(s, node, HAS_SUMS))
        copy_rows(wls_sums(s, node)->planes.value.c, none.value.c, FIT_LANES);
}

DEFINE_LOOP(clear_surface, item)
DEFINE_LOOP(wls_clear, item)
DEFINE_LOOP(clear_samples, item)

HALO_STAGES(DEFINE_HALO_STAGE)

INLINE void unpool_all_lanes(const State *s, const Operands *operands, int node,
                             const Halo *results) {
    unpool_integrals(s, operands, node, results, all_lanes(STRAIN_LANES));
}

DEFINE_HALO_LOOP(unpool_integrals, unpool_all_lanes, HAS_POOLERS,
                 ENTRIES_IN(StrainRows, operands.in))

CELL_STAGES(DEFINE_CELL_STAGE)
TEAM_STAGES(DEFINE_TEAM_STAGE)

HOT void fetch_and_weigh(const State *s, int node) {
    prefetch_later_node(s, STAGE_weigh_cloud, node);
    weigh_cloud(s, node);
}

DEFINE_LOOP_AS(weigh_cloud, fetch_and_weigh, item)

INLINE void fit_and_start_kick(const State *s, const Operands *operands, int node,
                               const Halo *sums) {
    fit_sample_lanes(s, operands, node, sums, all_lanes(FIT_LANES));
    start_kick(s, node);
}

DEFINE_HALO_LOOP(fit_samples, fit_and_start_kick, HAS_PLANES, ENTRIES_OF(wls_sums, s))

#endif
