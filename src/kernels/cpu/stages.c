/* The stages as OpenMP loops. Built once for each dimension, precision and instruction set. */
#include "extremes.h"
#include "gather.h"
#include "scatter.h"

/* Below this many items, waking the other threads costs more than it saves. */
enum { PARALLEL_ITEMS = 512, SHARE = 256 };

static int threads_for(const Device *device, const State *s) {
    return s->particles.count >= PARALLEL_ITEMS ? device->threads : 1;
}

#define DEFINE_LOOP(name, ...)                                                     \
    static void run_##name(int threads, const State *state, Launch launch) {       \
        PRAGMA(omp parallel num_threads(threads) if (launch.items > SHARE)) {      \
            const State s = *state; /* a private copy, which no store can alias */ \
            PRAGMA(omp for schedule(dynamic, SHARE))                               \
            for (int item = 0; item < launch.items; item++)                        \
                name(&s, __VA_ARGS__);                                             \
        }                                                                          \
    }

/* Items are dealt out in chunks as threads come free, since cut cells and empty nodes cluster. */
#define DEFINE_EACH(name) DEFINE_LOOP(name, item)
#define DEFINE_PARTIAL(name) DEFINE_LOOP(name, launch.parts, item)

#define DEFINE_REDUCING(name)                                                \
    static void run_##name(int threads, const State *state, Launch launch) { \
        PRAGMA(omp parallel num_threads(threads)) {                          \
            const State s = *state;                                          \
            LocalExtremes own = ZERO;                                        \
            PRAGMA(omp for schedule(static))                                 \
            for (int item = 0; item < launch.items; item++)                  \
                name(&s, item, &own);                                        \
            merge_extremes(&s.clock->extremes, &own);                        \
        }                                                                    \
    }

#define DEFINED_BELOW(name)
STAGES(DEFINE_EACH, DEFINE_PARTIAL, DEFINE_REDUCING, DEFINED_BELOW)

/* FAMILIES stands for any. */
static bool has_particles(const State *s, int block, Family family) {
    return s->grid.first_particle[block] < s->grid.first_particle[block + 1] &&
           (family == FAMILIES || family == block_family(s, block));
}

/* Runs are long enough for the processor to fetch particles ahead, and to reuse shared nodes. */
enum { RUN_LENGTH = 8 };

static bool continues_run(const State *s, int block) {
    const uint64_t row = s->grid.blocks_along[0] * s->grid.node_sets;
    return block > 0 && block < s->grid.blocks &&
           s->grid.key[block] / row == s->grid.key[block - 1] / row &&
           block_run(s, block, RUN_LENGTH) == block_run(s, block - 1, RUN_LENGTH);
}

/* One colour at a time: no two threads touch a node, and each node's sum has one order. */
static void scatter_by_colour(int threads, const State *s, int parts, Family family,
                              void (*scatter_block)(const State *, int)) {
    (void)parts;
#pragma omp parallel num_threads(threads)
    for (int colour = 0; colour < CORNERS; colour++) {
#pragma omp for schedule(dynamic, 8)
        for (int first = 0; first < s->grid.blocks; first++) {
            if (block_colour(s, first, RUN_LENGTH) != colour || continues_run(s, first))
                continue;
            for (int block = first; block == first || continues_run(s, block); block++)
                if (has_particles(s, block, family))
                    scatter_block(s, block);
        }
    }
}

static void gather_blocks(int threads, const State *s, int parts, Family family,
                          void (*gather_block)(const State *, int, int, LocalExtremes *)) {
#pragma omp parallel num_threads(threads)
    {
        LocalExtremes own = ZERO;
#pragma omp for schedule(dynamic, 8) nowait
        for (int block = 0; block < s->grid.blocks; block++)
            if (has_particles(s, block, family))
                gather_block(s, parts, block, &own);
        merge_extremes(&s->clock->extremes, &own);
    }
}

#define DEFINE_BY_BLOCK(name, loop, family)                              \
    static void run_##name(int threads, const State *s, Launch launch) { \
        loop(threads, s, launch.parts, family, name##_block);            \
    }

DEFINE_BY_BLOCK(wls_scatter, scatter_by_colour, FAMILY_WLS)
DEFINE_BY_BLOCK(gimp_scatter, scatter_by_colour, FAMILY_GIMP)
DEFINE_BY_BLOCK(boundary_scatter, scatter_by_colour, FAMILIES)
DEFINE_BY_BLOCK(wls_gather, gather_blocks, FAMILY_WLS)
DEFINE_BY_BLOCK(gimp_gather, gather_blocks, FAMILY_GIMP)

INLINE void wls_quadrature(const State *s, int cell) {
    CellForces forces;
    if (integrate_uncut_cell(s, cell))
        integrate_cut_cell(s, cell, &forces);
}

DEFINE_EACH(wls_quadrature)

static void run_measure(int threads, const State *s, Launch launch) {
    const int particles = launch.items;
    if (!s->clock->row_is_due)
        return;
    const int shares = MEASURED_SHARES(particles);
#pragma omp parallel for num_threads(threads) schedule(static)
    for (int share = 0; share < shares; share++) {
        Totals totals = ZERO;
        int end = (int)((int64_t)particles * (share + 1) / shares);
        for (int p = (int)((int64_t)particles * share / shares); p < end; p++)
            add_to_totals(s, p, &totals);
        s->reports.partial_totals[share] = totals;
    }
}

static void run_stage(Device *device, const State *s, Launch launch) {
#define STAGE_FUNCTION(name) run_##name,
    static void (*const run[STAGE_COUNT])(int, const State *,
                                          Launch) = {ALL_STAGES(STAGE_FUNCTION)};
    if (!device_failed(device) && s->clock->halt == RUNNING)
        run[launch.stage](threads_for(device, s), s, launch);
}

DEFINE_KERNELS(INSTRUCTION_SET, DIM, PRECISION) {
    static const Kernels kernels = {run_stage, NODE_BYTES, POINTS};
    return &kernels;
}
