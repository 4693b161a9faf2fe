/* The stages as kernels, one thread to an item. Built once for each dimension and precision. */
#include "../stages/all.h"
#include "../stages/materials/staging.h"
#include "common_scatters.cuh"
#include "lattice.cuh"
#include "nodes.cuh"
#include "programs.cuh"

#define DEFINE_EACH(name) DEFINE_LOOP(name, item)
#define DEFINE_WITH(name, argument) DEFINE_LOOP(name, launch.argument, item)
#define DEFINE_REDUCING(name) DEFINE_REDUCING_LOOP(name, item)
#define DEFINED_BELOW(name)
STAGES(DEFINE_EACH, DEFINE_WITH, DEFINE_REDUCING, DEFINED_BELOW)

PROGRAM_STAGES(DEFINE_PROGRAM_STAGE)

namespace staged {
INLINE bool is_own(const State *s, Launch, int p) {
    return !has_tag(s, p, TAG_GONE) && material_of(s, p)->is_staged;
}

INLINE PointStress stress_for_nodes(const State *s, int p) {
    return staged_point_stress(s, p);
}

/* The speed of waves is left to update_material. */
INLINE real take_increment(const State *s, Update update, int p, Matrix increment, real) {
    stage_increment(s, update, p, increment);
    return 0;
}

#include "transfers.cuh"
} // namespace staged

/* Each fused model has its own kernel, and the staged materials share one. */
static void run_transfer(Device *device, const State *s, Launch launch,
                         void (*run_staged)(Device *, const State *, Launch)) {
    if (s->materials.has_fused)
        run_for_each_model(device, s, launch);
    if (s->particles.material.increment)
        run_staged(device, s, launch);
}

#define DEFINE_TRANSFER(name)                                               \
    static void run_##name(Device *device, const State *s, Launch launch) { \
        run_transfer(device, s, launch, staged::run_##name);                \
    }

DEFINE_TRANSFER(gimp_scatter)
DEFINE_TRANSFER(gimp_gather)
DEFINE_TRANSFER(direct_gather)
DEFINE_TRANSFER(wls_gather)

static void run_wls_scatter(Device *device, const State *s, Launch launch) {
    run_transfer(device, s, launch, staged::run_wls_scatter);
    if (s->particles.area || s->wls.surface == SURFACE_FLAGS)
        run_surface_scatter(device, s, launch);
}

/* Its time goes on moving the sums, so it would gain little by leaving out the clouds'. */
static void run_sample_scatter(Device *device, const State *s, Launch launch) {
    Launch clearing = launch;
    clearing.items = s->grid.blocks * BLOCK_NODES;
    run_clear_samples(device, s, clearing);
    launch.stage = STAGE_wls_scatter;
    run_transfer(device, s, launch, staged::run_wls_scatter);
}

/* It sets the sums whole, so they need no clearing. */
static void run_lattice_scatter(Device *device, const State *s, Launch launch) {
    run_transfer(device, s, launch, staged::run_lattice_scatter);
    LAUNCH_TRANSFER(
        device, collect_sites_kernel, s,
        TRANSFER(WlsSums, s->grid.nodes[NODES_WLS_SUMS], FIT_VELOCITY, SITE_LANES, FIT_LANES));
}

static void run_lattice_gather(Device *device, const State *s, Launch launch) {
    LAUNCH_TRANSFER(
        device, spread_to_sites_kernel, s,
        TRANSFER(StrainRows, s->grid.nodes[NODES_STRAIN], 0, STRAIN_LANES, STRAIN_LANES));
    run_transfer(device, s, launch, staged::run_lattice_gather);
}

INLINE void tally_particle(const State *s, int p, Tally to) {
    if (has_tag(s, p, TAG_GONE)) {
        tally_gone(s, p, to);
        return;
    }
    const Body *body = body_of(s, p);
    const Reading reading = read_for_totals(s, p);
    const Vector velocity = reading.velocity;
    const Symmetric stress = reading.stress;
#define TALLY(is_due, terms) \
    if (is_due)              \
        terms;
    PARTICLE_TALLIES(TALLY, TALLY)
}

/* Each thread block sums one share, by a tree of fixed shape. */
KERNEL(measure_kernel, int particles) {
    __shared__ Totals totals[THREADS];
    if (!is_running(&s) || !s.clock->row_is_due)
        return;
    totals[threadIdx.x] = Totals{};
    for (int p = thread_item(); p < particles; p += (int)gridDim.x * THREADS)
        tally_particle(&s, p, tally_of(&totals[threadIdx.x]));
    for (unsigned half = THREADS / 2; half > 0; half /= 2) {
        __syncthreads();
        if (threadIdx.x < half)
            merge_totals(&totals[threadIdx.x], &totals[threadIdx.x + half]);
    }
    if (threadIdx.x == 0)
        s.reports.partial_totals[blockIdx.x] = totals[0];
}

KERNEL(dot_vectors_kernel, Launch launch) {
    __shared__ double sums[THREADS];
    if (!is_running(&s))
        return;
    sums[threadIdx.x] =
        sum_products(&launch.vectors, thread_item(), launch.items, (int)gridDim.x * THREADS);
    for (unsigned half = THREADS / 2; half > 0; half /= 2) {
        __syncthreads();
        if (threadIdx.x < half)
            sums[threadIdx.x] += sums[threadIdx.x + half];
    }
    if (threadIdx.x == 0)
        launch.vectors.partial_sums[blockIdx.x] = sums[0];
}

static void run_dot_vectors(Device *device, const State *s, Launch launch) {
    LAUNCH(device, dot_vectors_kernel, MEASURED_SHARES(launch.items) * THREADS, *s, launch);
}

DEFINE_LOOP(watch_travel, item)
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
    static const Kernels kernels = {run_stage, node_bytes, POINTS, SITE_LANES};
    return &kernels;
}
