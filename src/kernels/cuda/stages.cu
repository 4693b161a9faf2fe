/* The stages as kernels, one thread to an item. Built once for each dimension and precision. */
#include "../stages/all.h"
#include "../stages/staging.h"
#include "common_scatters.cuh"
#include "programs.cuh"

#define DEFINE_EACH(name) DEFINE_BOUNDED_LOOP(BOUNDS_OF(name), name, item)
#define DEFINE_PARTIAL(name) DEFINE_BOUNDED_LOOP(BOUNDS_OF(name), name, launch.parts, item)
#define DEFINE_REDUCING(name) DEFINE_REDUCING_LOOP(name, item)
#define DEFINED_BELOW(name)
STAGES(DEFINE_EACH, DEFINE_PARTIAL, DEFINE_REDUCING, DEFINED_BELOW)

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

PROGRAM_STAGES(DEFINE_PROGRAM_STAGE)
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
DEFINE_LOOP(adjoint_solve, item)

static void run_adjoint_fit(Device *device, const State *s, Launch launch) {
    run_adjoint_survey(device, s, launch);
    run_adjoint_pool(device, s, launch);
    run_adjoint_solve(device, s, launch);
}

namespace staged {
INLINE bool is_own(const State *s, Launch, int p) {
    return !has_tag(s, p, TAG_GONE) && material_of(s, p)->is_staged;
}

INLINE PointStress stress_for_nodes(const State *s, int p) {
    return staged_point_stress(s, p);
}

/* The speed of waves is left to update_material. */
INLINE real take_increment(const State *s, int parts, int p, Matrix increment, real) {
    stage_increment(s, parts, p, increment);
    return 0;
}

#include "transfers.cuh"
} // namespace staged

#define DEFINE_TRANSFER(name)                                                   \
    static void run_all_##name(Device *device, const State *s, Launch launch) { \
        if (s->has_fused_material)                                              \
            run_for_each_model(device, s, launch);                              \
        if (s->particles.increment)                                             \
            staged::run_##name(device, s, launch);                              \
    }

DEFINE_TRANSFER(gimp_scatter)
DEFINE_TRANSFER(gimp_gather)
DEFINE_TRANSFER(wls_scatter)
DEFINE_TRANSFER(wls_gather)
DEFINE_TRANSFER(adjoint_gather)
#define run_gimp_scatter run_all_gimp_scatter
#define run_gimp_gather run_all_gimp_gather
#define run_wls_gather run_all_wls_gather
#define run_adjoint_gather run_all_adjoint_gather

static void run_wls_scatter(Device *device, const State *s, Launch launch) {
    run_all_wls_scatter(device, s, launch);
    if (s->particles.area || s->surface == SURFACE_FLAGS)
        run_surface_scatter(device, s, launch);
}

/* A team takes each item for which `is_wanted` holds. */
#define DEFINE_TEAMWORK(name, is_wanted)                                                      \
    ROOMY_KERNEL(KERNEL_OF(name), Launch launch) {                                            \
        __shared__ CutWork work[THREADS / TEAM_SIZE];                                         \
        const int item = (int)(blockIdx.x * (THREADS / TEAM_SIZE) + threadIdx.x / TEAM_SIZE); \
        if (item < launch.items && is_running(&s) && (is_wanted))                             \
            name(&s, launch.parts, item, &work[threadIdx.x / TEAM_SIZE]);                     \
    }                                                                                         \
    static void run_##name(Device *device, const State *s, Launch launch) {                   \
        LAUNCH(device, KERNEL_OF(name), (int64_t)launch.items *TEAM_SIZE, *s, launch);        \
    }

DEFINE_TEAMWORK(adjoint_find_slip, true)
DEFINE_TEAMWORK(count_facets, true)
DEFINE_TEAMWORK(write_facets, true)

#define DEFINE_QUADRATURE(name)                                                          \
    DEFINE_LOOP(name##_uncut_cell, item)                                                 \
    DEFINE_TEAMWORK(name##_cut_cell, cell_result(&s, item)->kind == CELL_CUT)            \
    static void run_##name##_quadrature(Device *device, const State *s, Launch launch) { \
        run_##name##_uncut_cell(device, s, launch);                                      \
        run_##name##_cut_cell(device, s, launch);                                        \
    }

DEFINE_QUADRATURE(wls)
DEFINE_QUADRATURE(adjoint)
DEFINE_QUADRATURE(ring)

/* Each thread block sums one share, by a tree of fixed shape. */
ROOMY_KERNEL(measure_kernel, int particles) {
    __shared__ Totals totals[THREADS];
    if (!is_running(&s) || !s.clock->row_is_due)
        return;
    totals[threadIdx.x] = Totals{};
    for (int p = thread_item(); p < particles; p += (int)gridDim.x * THREADS)
        add_to_totals(&s, p, &totals[threadIdx.x]);
    for (unsigned half = THREADS / 2; half > 0; half /= 2) {
        __syncthreads();
        if (threadIdx.x < half)
            merge_totals(&totals[threadIdx.x], &totals[threadIdx.x + half]);
    }
    if (threadIdx.x == 0)
        s.reports.partial_totals[blockIdx.x] = totals[0];
}

DEFINE_LOOP(observe_particle, item)

static void run_measure(Device *device, const State *s, Launch launch) {
    LAUNCH(device, measure_kernel, MEASURED_SHARES(launch.items) * THREADS, *s, launch.items);
}

static void run_stage(Device *device, const State *s, Launch launch) {
    switch (launch.stage) {
        STAGES(STAGE_CASE, STAGE_CASE, STAGE_CASE, STAGE_CASE)
    default: break;
    }
}

extern "C" KERNELS_FUNCTION(Kernels, cuda, DIM, PRECISION) {
    static const Kernels kernels = {run_stage, NODE_BYTES, POINTS};
    return &kernels;
}
