/* The kernels over WLS's nodes in which threads share their reading or writing. */
#ifndef CUDA_NODES_CUH
#define CUDA_NODES_CUH

#include "../stages/all.h"
#include "copies.cuh"

/* A warp clears the entries of those of its successive nodes whose lanes want it. `own` is this
 * lane's. */
INLINE void clear_by_warp(void *own, size_t bytes, bool is_wanted) {
    const unsigned lane = threadIdx.x % WARP;
    const unsigned pieces = bytes / sizeof(uint4);
    const unsigned wanted = __ballot_sync(~0U, is_wanted);
    __syncwarp();
    for (unsigned i = lane; wanted && i < WARP * pieces; i += WARP)
        if (wanted >> i / pieces & 1)
            ((uint4 *)own - lane * pieces)[i] = make_uint4(0, 0, 0, 0);
}

KERNEL(wls_clear_kernel, Launch launch) {
    const int node = thread_item();
    if (node >= launch.items || !is_running(&s)) /* for whole warps */
        return;
    clear_by_warp(surface_sums(&s, node), ENTRY_BYTES(SurfaceSums), has_surface_sums(&s, node));
    clear_by_warp(wls_sums(&s, node), ENTRY_BYTES(WlsSums), has_sums(&s, node));
}

DEFINE_LAUNCH(wls_clear)

/* A row of HALO_STAGES. The first threads of a thread block take one block's nodes. */
#define DEFINE_HALO_STAGE(name, has_work, entry, start, reals)                                \
    ROOMY_KERNEL(KERNEL_OF(name), Launch launch) {                                            \
        static_assert((start) % 2 == 0, "entries are copied in pairs");                       \
        __shared__ RealPair copies[HALO_NODES][COPY_PAIRS(reals)];                            \
        __shared__ int nodes[HALO_NODES];                                                     \
        __shared__ ReachedPlanes reached;                                                     \
        const int own = (int)threadIdx.x;                                                     \
        const int node = (int)blockIdx.x * BLOCK_NODES + own;                                 \
        const bool works = own < BLOCK_NODES && is_running(&s) && has_work(&s, node);         \
        if (!__syncthreads_or(works))                                                         \
            return;                                                                           \
        list_reached(&s, (int)blockIdx.x, 1, works, local_coordinates(own), &reached, nodes); \
        Entries from = ENTRIES_OF(entry, &s);                                                 \
        from.first += (start);                                                                \
        copy_entries(copies[0], from, reals, nodes, HALO_NODES);                              \
        const Halo halo = {                                                                   \
            nodes + halo_slot(own),                                                           \
            {(const real *)copies[halo_slot(own)] - (start), 2 * COPY_PAIRS(reals)}};         \
        if (works)                                                                            \
            name(&s, launch.update, node, &halo);                                             \
    }                                                                                         \
    static void run_##name(Device *device, const State *s, Launch launch) {                   \
        LAUNCH_BLOCKS(device, KERNEL_OF(name), s->grid.blocks, THREADS, *s, launch);          \
    }

HALO_STAGES(DEFINE_HALO_STAGE)

/* A row of LANE_STAGES. A thread takes a pair of lanes, if the rows divide into pairs. */
#define DEFINE_LANE_STAGE(name, has_work, width)                                                \
    enum { name##_LANES = 2 - (width) % 2, name##_TEAM = (width) / name##_LANES };              \
    KERNEL(KERNEL_OF(name), Launch launch) {                                                    \
        const int team = (int)threadIdx.x / name##_TEAM;                                        \
        const int node = (int)blockIdx.x * (THREADS / name##_TEAM) + team;                      \
        const LaneRange own = {(int)(threadIdx.x % name##_TEAM * name##_LANES), name##_LANES,   \
                               width};                                                          \
        if (team < THREADS / name##_TEAM && node < launch.items && is_running(&s) &&            \
            has_work(&s, node))                                                                 \
            name(&s, node, own);                                                                \
    }                                                                                           \
    static void run_##name(Device *device, const State *s, Launch launch) {                     \
        const int teams = THREADS / name##_TEAM;                                                \
        LAUNCH_BLOCKS(device, KERNEL_OF(name), (launch.items + teams - 1) / teams, THREADS, *s, \
                      launch);                                                                  \
    }

LANE_STAGES(DEFINE_LANE_STAGE)
DEFINE_LOOP(adjoint_weigh, item)
DEFINE_LOOP(adjoint_solve, item)

static void run_adjoint_fit(Device *device, const State *s, Launch launch) {
    run_adjoint_survey(device, s, launch);
    run_adjoint_pool(device, s, launch);
    run_adjoint_solve(device, s, launch);
}

#endif
