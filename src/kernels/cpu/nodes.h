/* The loops over nodes that WLS arranges by blocks. */
#ifndef CPU_NODES_H
#define CPU_NODES_H

#include "loops.h"
#include "prefetch.h"

/* A block's nodes are listed only once one of them has work. */
#define DEFINE_HALO_STAGE(name, has_work, Input, input_reals, geometry_reals)          \
    HOT void name##_block(const State *s, const Launch *launch, int block) {           \
        const Operands operands = launch->operands;                                    \
        int nodes[HALO_NODES];                                                         \
        int own = 0;                                                                   \
        while (own < BLOCK_NODES && !has_work(s, block * BLOCK_NODES + own))           \
            own++;                                                                     \
        if (own < BLOCK_NODES)                                                         \
            list_nodes(s, block, 1, nodes);                                            \
        for (int node = block * BLOCK_NODES + own; own < BLOCK_NODES; own++, node++) { \
            const Halo halo = {nodes + halo_slot(own), ENTRIES_IN(Input, operands.in), \
                               ENTRIES_OF(node_geometry, s)};                          \
            prefetch_later_node(s, STAGE_##name, &operands, node);                     \
            if (has_work(s, node))                                                     \
                name(s, &operands, node, &halo);                                       \
        }                                                                              \
    }                                                                                  \
    DEFINE_BLOCK_LOOP(name)

#define DEFINE_LANE_STAGE(name, has_work, width)                                       \
    HOT void name##_block(const State *s, const Launch *launch, int block) {           \
        for (int node = block * BLOCK_NODES; node < (block + 1) * BLOCK_NODES; node++) \
            if (has_work(s, node))                                                     \
                name(s, &launch->operands, node, all_lanes(width));                    \
    }                                                                                  \
    DEFINE_BLOCK_LOOP(name)

#define DEFINE_CELL_STAGE(name)                                     \
    HOT void name(const State *s, const Launch *launch, int cell) { \
        CutWork work;                                               \
        prefetch_later_node(s, STAGE_##name, NULL, cell);           \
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

CELL_STAGES(DEFINE_CELL_STAGE)
TEAM_STAGES(DEFINE_TEAM_STAGE)

HOT void fetch_and_weigh(const State *s, int node) {
    prefetch_later_node(s, STAGE_weigh_cloud, NULL, node);
    weigh_cloud(s, node);
}

DEFINE_LOOP_AS(weigh_cloud, fetch_and_weigh, item)

HOT void fit_samples(const State *s, int node) {
    prefetch_later_node(s, STAGE_fit_samples, NULL, node);
    if (has_planes(s, node))
        fit_sample_lanes(s, NULL, node, all_lanes(FIT_LANES));
    start_kick(s, node);
}

DEFINE_LOOP(fit_samples, item)

#endif
