/* The stages as OpenMP loops. Built once for each dimension, precision and instruction set. */
#include "../stages/all.h"

#include <string.h>

/* Below this many items, waking the other threads costs more than it saves. */
enum { PARALLEL_ITEMS = 512, CHUNK = 256 };

#define PRAGMA(text) _Pragma(#text)

static int threads_for(const Device *device, const State *s) {
    return s->particles.count >= PARALLEL_ITEMS ? device->threads : 1;
}

/* Items are dealt out in chunks as threads come free, since cut cells and empty nodes cluster. */
#define DEFINE_EACH(name)                                                          \
    static void run_##name(int threads, const State *state, int items) {           \
        PRAGMA(omp parallel num_threads(threads) if (items > CHUNK)) {             \
            const State s = *state; /* a private copy, which no store can alias */ \
            PRAGMA(omp for schedule(dynamic, CHUNK))                               \
            for (int item = 0; item < items; item++)                               \
                name(&s, item);                                                    \
        }                                                                          \
    }

static void merge_extremes(Extremes *all, const LocalExtremes *own) {
#pragma omp critical(wlspic_extremes)
    {
        all->signal_speed = fmax(all->signal_speed, own->signal_speed);
        all->move = fmax(all->move, own->move);
        all->error = fmax(all->error, own->error);
        if (own->failure > all->failure)
            all->failure = own->failure;
    }
}

#define DEFINE_REDUCING(name)                                            \
    static void run_##name(int threads, const State *state, int items) { \
        PRAGMA(omp parallel num_threads(threads)) {                      \
            const State s = *state;                                      \
            LocalExtremes own = ZERO;                                    \
            PRAGMA(omp for schedule(static))                             \
            for (int item = 0; item < items; item++)                     \
                name(&s, item, &own);                                    \
            merge_extremes(&s.clock->extremes, &own);                    \
        }                                                                \
    }

#define DEFINED_BELOW(name)
STAGES(DEFINE_EACH, DEFINE_REDUCING, DEFINED_BELOW)

/* Blocks of one colour are a whole block apart, which is at least twice REACH. */
static int block_colour(const State *s, int block) {
    Index origin = block_origin(s, block);
    int colour = 0;
    FOR_AXES(k)
        colour |= ((origin.c[k] / BLOCK_WIDTH) & 1) << k;
    return colour;
}

/* One colour at a time: no two threads touch a node, and each node's sum has one order. */
static void scatter_by_colour(int threads, const State *s, void *sums, size_t sum_bytes,
                              void (*scatter_block)(const State *, int)) {
#pragma omp parallel num_threads(threads)
    {
        const size_t block_bytes = BLOCK_NODES * sum_bytes;
#pragma omp for schedule(static)
        for (int block = 0; block < s->grid.blocks; block++)
            memset((char *)sums + block * block_bytes, 0, block_bytes);
        for (int colour = 0; colour < CORNERS; colour++) {
#pragma omp for schedule(dynamic, 8)
            for (int block = 0; block < s->grid.blocks; block++)
                if (block_colour(s, block) == colour)
                    scatter_block(s, block);
        }
    }
}

#define DEFINE_SCATTER(family, Sample, Sums)                                                      \
    static void family##_scatter_block(const State *state, int block) {                           \
        const State s = *state;                                                                   \
        for (int p = s.grid.first_particle[block]; p < s.grid.first_particle[block + 1]; p++) {   \
            if (has_tag(&s, p, TAG_GONE))                                                         \
                continue;                                                                         \
            Sample sample;                                                                        \
            family##_take_sample(&s, p, &sample);                                                 \
            Place place = particle_place(&s, p);                                                  \
            PRAGMA(GCC unroll 27)                                                                 \
            for (int member = 0; member < STENCIL; member++) {                                    \
                Index shift = stencil_shift(member);                                              \
                family##_add_sample(&s, family##_sums(&s, node_near(&s, place, shift)), &sample,  \
                                    shift);                                                       \
            }                                                                                     \
        }                                                                                         \
    }                                                                                             \
    static void run_##family##_scatter(int threads, const State *s, int items) {                  \
        (void)items;                                                                              \
        scatter_by_colour(threads, s, family##_sums(s, 0), sizeof(Sums), family##_scatter_block); \
    }

DEFINE_SCATTER(wls, WlsSample, WlsSums)
DEFINE_SCATTER(gimp, GimpSample, GimpSums)

INLINE void wls_quadrature(const State *s, int cell) {
    if (integrate_uncut_cell(s, cell))
        integrate_cut_cell(s, cell);
}

DEFINE_EACH(wls_quadrature)

static void run_measure(int threads, const State *s, int particles) {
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

static void run_stage(Device *device, Stage stage, const State *s, int items) {
#define STAGE_FUNCTION(name) run_##name,
    static void (*const run[STAGE_COUNT])(int, const State *, int) = {
        STAGES(STAGE_FUNCTION, STAGE_FUNCTION, STAGE_FUNCTION)};
    if (!device_failed(device) && s->clock->halt == RUNNING)
        run[stage](threads_for(device, s), s, items);
}

DEFINE_KERNELS(INSTRUCTION_SET, DIM, PRECISION) {
    static const Kernels kernels = {run_stage, NODE_BYTES, POINTS};
    return &kernels;
}
