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

KERNEL(clear_surface_kernel, Launch launch) {
    const int node = thread_item();
    if (node < launch.items && is_running(&s))
        clear_by_warp(surface_sums(&s, node), ENTRY_BYTES(SurfaceSums), has_surface_sums(&s, node));
}

DEFINE_LAUNCH(clear_surface)

KERNEL(clear_samples_kernel, Launch launch) {
    const int node = thread_item();
    if (node < launch.items && is_running(&s))
        clear_by_warp(wls_sums(&s, node), ENTRY_BYTES(WlsSums), has_sums(&s, node));
}

DEFINE_LAUNCH(clear_samples)

/* Returns the copies as this thread's node sees them. */
INLINE Entries copy_halo(RealPair *copies, Entries from, int reals, const int *nodes) {
    if (reals == 0)
        return entries_at(NULL, 0);
    copy_entries(copies, from, reals, nodes, HALO_NODES);
    return entries_at(copies + halo_slot((int)threadIdx.x) * COPY_PAIRS(reals),
                      2 * COPY_PAIRS(reals));
}

/* A row of HALO_STAGES. The first threads of a thread block take one block's nodes. */
#define DEFINE_HALO_STAGE(name, traits, Input, input_reals, geometry_reals)                   \
    KERNEL(KERNEL_OF(name), Launch launch) {                                                  \
        __shared__ RealPair input[input_reals ? HALO_NODES * COPY_PAIRS(input_reals) : 1];    \
        __shared__ RealPair                                                                   \
            geometry[geometry_reals ? HALO_NODES * COPY_PAIRS(geometry_reals) : 1];           \
        __shared__ int nodes[HALO_NODES];                                                     \
        __shared__ ReachedPlanes reached;                                                     \
        const int own = (int)threadIdx.x;                                                     \
        const int node = (int)blockIdx.x * BLOCK_NODES + own;                                 \
        const bool works = own < BLOCK_NODES && is_running(&s) && has_work(&s, node, traits); \
        if (!__syncthreads_or(works))                                                         \
            return;                                                                           \
        list_reached(&s, (int)blockIdx.x, 1, works, local_coordinates(own), &reached, nodes); \
        const Halo halo = {                                                                   \
            nodes + halo_slot(own),                                                           \
            copy_halo(input, ENTRIES_IN(Input, launch.operands.in), input_reals, nodes),      \
            copy_halo(geometry, ENTRIES_OF(node_geometry, &s), geometry_reals, nodes)};       \
        if (works)                                                                            \
            name(&s, &launch.operands, node, &halo);                                          \
    }                                                                                         \
    static void run_##name(Device *device, const State *s, Launch launch) {                   \
        LAUNCH_BLOCKS(device, KERNEL_OF(name), s->grid.blocks, THREADS, *s, launch);          \
    }

HALO_STAGES(DEFINE_HALO_STAGE)

/* For a stage that is given a LaneRange. A thread takes a pair of lanes, if the rows divide into
 * pairs. */
#define DEFINE_LANE_STAGE(name, traits, width)                                                  \
    enum { name##_LANES = 2 - (width) % 2, name##_TEAM = (width) / name##_LANES };              \
    KERNEL(KERNEL_OF(name), Launch launch) {                                                    \
        const int team = (int)threadIdx.x / name##_TEAM;                                        \
        const int node = (int)blockIdx.x * (THREADS / name##_TEAM) + team;                      \
        const LaneRange own = {(int)(threadIdx.x % name##_TEAM * name##_LANES), name##_LANES,   \
                               width};                                                          \
        if (team < THREADS / name##_TEAM && node < launch.items && is_running(&s) &&            \
            has_work(&s, node, traits))                                                         \
            name(&s, &launch.operands, node, NULL, own);                                        \
    }                                                                                           \
    static void run_##name(Device *device, const State *s, Launch launch) {                     \
        const int teams = THREADS / name##_TEAM;                                                \
        LAUNCH_BLOCKS(device, KERNEL_OF(name), (launch.items + teams - 1) / teams, THREADS, *s, \
                      launch);                                                                  \
    }

DEFINE_LANE_STAGE(unpool_integrals, HAS_POOLERS, STRAIN_LANES)
DEFINE_LOOP(weigh_cloud, item)
DEFINE_LANE_STAGE(fit_sample_lanes, HAS_PLANES, FIT_LANES)
DEFINE_LOOP(start_kick, item)

static void run_fit_samples(Device *device, const State *s, Launch launch) {
    run_fit_sample_lanes(device, s, launch);
    run_start_kick(device, s, launch);
}

/* A team takes each item for which `is_wanted` holds. */
#define DEFINE_TEAMWORK(name, is_wanted)                                                      \
    KERNEL(KERNEL_OF(name), Launch launch) {                                                  \
        __shared__ CutWork work[THREADS / TEAM_SIZE];                                         \
        const int item = (int)(blockIdx.x * (THREADS / TEAM_SIZE) + threadIdx.x / TEAM_SIZE); \
        if (item < launch.items && is_running(&s) && (is_wanted))                             \
            name(&s, &launch, item, &work[threadIdx.x / TEAM_SIZE]);                          \
    }                                                                                         \
    static void run_##name(Device *device, const State *s, Launch launch) {                   \
        LAUNCH(device, KERNEL_OF(name), (int64_t)launch.items *TEAM_SIZE, *s, launch);        \
    }

#define DEFINE_TEAM_STAGE(name) DEFINE_TEAMWORK(name, true)
TEAM_STAGES(DEFINE_TEAM_STAGE)

#define DEFINE_CELL_STAGE(name)                                             \
    DEFINE_LOOP(name##_uncut, item)                                         \
    DEFINE_TEAMWORK(name##_cut, *cell_kind(&s, item) == CELL_CUT)           \
    static void run_##name(Device *device, const State *s, Launch launch) { \
        run_##name##_uncut(device, s, launch);                              \
        run_##name##_cut(device, s, launch);                                \
    }

CELL_STAGES(DEFINE_CELL_STAGE)

#endif
