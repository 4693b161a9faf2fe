/* The loops over nodes that WLS arranges by blocks. */
#ifndef CPU_NODES_H
#define CPU_NODES_H

#include "loops.h"
#include "prefetch.h"

/* It is only a part of adjoint_fit, which does the fetching ahead. */
#define STAGE_adjoint_survey STAGE_COUNT

/* A block's nodes are listed only once one of them has work. */
#define DEFINE_HALO_STAGE(name, has_work, entry, start, reals)                                \
    HOT void name##_block(const State *s, Update update, int block) {                         \
        int nodes[HALO_NODES];                                                                \
        int own = 0;                                                                          \
        while (own < BLOCK_NODES && !has_work(s, block * BLOCK_NODES + own))                  \
            own++;                                                                            \
        if (own < BLOCK_NODES)                                                                \
            list_nodes(s, block, 1, nodes);                                                   \
        for (int node = block * BLOCK_NODES + own; own < BLOCK_NODES; own++, node++) {        \
            prefetch_later_node(s, STAGE_##name, node);                                       \
            if (has_work(s, node))                                                            \
                name(s, update, node, &(Halo){nodes + halo_slot(own), ENTRIES_OF(entry, s)}); \
        }                                                                                     \
    }                                                                                         \
    DEFINE_BLOCK_LOOP(name)

#define DEFINE_LANE_STAGE(name, has_work, width)                                       \
    HOT void name##_block(const State *s, Update update, int block) {                  \
        (void)update;                                                                  \
        for (int node = block * BLOCK_NODES; node < (block + 1) * BLOCK_NODES; node++) \
            if (has_work(s, node))                                                     \
                name(s, node, all_lanes(width));                                       \
    }                                                                                  \
    DEFINE_BLOCK_LOOP(name)

HOT void wls_clear(const State *s, int node) {
    const WlsSums no_sums = ZERO;
    const SurfaceSums no_surface = ZERO;
    if (has_surface_sums(s, node))
        *surface_sums(s, node) = no_surface;
    if (has_sums(s, node))
        copy_sums(wls_sums(s, node), &no_sums, ALL_ROWS);
}

DEFINE_LOOP(wls_clear, item)

HALO_STAGES(DEFINE_HALO_STAGE)
LANE_STAGES(DEFINE_LANE_STAGE)

HOT void adjoint_weigh_block(const State *s, Update update, int block) {
    (void)update;
    for (int node = block * BLOCK_NODES; node < (block + 1) * BLOCK_NODES; node++) {
        prefetch_later_node(s, STAGE_adjoint_weigh, node);
        adjoint_weigh(s, node);
    }
}

DEFINE_BLOCK_LOOP(adjoint_weigh)

/* No step of the fit needs another node's result of the step before, so a block takes all three. */
HOT void adjoint_fit_block(const State *s, Update update, int block) {
    adjoint_survey_block(s, update, block);
    adjoint_pool_block(s, update, block);
    for (int node = block * BLOCK_NODES; node < (block + 1) * BLOCK_NODES; node++) {
        prefetch_later_node(s, STAGE_adjoint_fit, node);
        adjoint_solve(s, node);
    }
}

DEFINE_BLOCK_LOOP(adjoint_fit)

#endif
