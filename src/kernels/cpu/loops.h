/* The OpenMP loops round stages whose items are independent. */
#ifndef CPU_LOOPS_H
#define CPU_LOOPS_H

#include "../backend.h"
#include "columns.h"
#include "extremes.h"

/* Below this many items, waking the other threads costs more than it saves. */
enum { PARALLEL_ITEMS = 512, SHARE = 256 };

typedef void StageLoop(Device *device, const State *s, Launch launch);

static inline bool can_run(const Device *device, const State *s) {
    return !device_failed(device) && s->clock->halt == RUNNING;
}

/* What the threads of a loop have in common. `task` is the loop's own, or NULL. */
typedef struct {
    const Device *device;
    const State *state;
    const Launch *launch;
    const void *task;
} Job;

/* Its work on the items from `first` up to before `end`. */
typedef void RangeLoop(const Job *job, int first, int end);

/* Items are dealt out in shares as threads come free, since cut cells and empty nodes cluster. A
 * lone thread keeps clear of OpenMP, which would take a fifth of the time of a small case. */
static inline void share_out(const Job *job, int items, int share, RangeLoop *loop) {
    if (job->device->threads == 1 || job->state->particles.count < PARALLEL_ITEMS ||
        items <= share) {
        loop(job, 0, items);
        return;
    }
#pragma omp parallel for num_threads(job->device->threads) schedule(dynamic)
    for (int first = 0; first < items; first += share)
        loop(job, first, items - first < share ? items : first + share);
}

/* `body` has the state as `s`: a private copy, which no store can alias. */
#define DEFINE_RANGE_LOOP(name, share, body)                                                 \
    __attribute__((noinline)) static void name##_range(const Job *job, int first, int end) { \
        const State s = *job->state;                                                         \
        const Launch launch = *job->launch;                                                  \
        (void)launch;                                                                        \
        body                                                                                 \
    }                                                                                        \
    static inline void run_##name(Device *device, const State *s, Launch launch) {           \
        share_out(&(Job){device, s, &launch, NULL}, launch.items, share, name##_range);      \
    }

/* The rest of the arguments are the stage's own, after the state. */
#define DEFINE_LOOP(name, ...) DEFINE_LOOP_AS(name, name, __VA_ARGS__)
#define DEFINE_LOOP_AS(name, function, ...)        \
    DEFINE_RANGE_LOOP(name, SHARE, {               \
        for (int item = first; item < end; item++) \
            function(&s, __VA_ARGS__);             \
    })

/* For a stage over nodes, of which name_block takes one block's. */
#define DEFINE_BLOCK_LOOP(name)                                                   \
    DEFINE_RANGE_LOOP(name, SHARE, {                                              \
        for (int block = first / BLOCK_NODES; block < end / BLOCK_NODES; block++) \
            name##_block(&s, &launch, block);                                     \
    })

/* Their items cost about the same, so each thread takes one share. */
#define DEFINE_REDUCING_LOOP(name, ...) DEFINE_REDUCING_LOOP_AS(name, name, __VA_ARGS__)
#define DEFINE_REDUCING_LOOP_AS(name, function, ...)                    \
    DEFINE_RANGE_LOOP(name, (launch.items - 1) / device->threads + 1, { \
        LocalExtremes own = ZERO;                                       \
        for (int item = first; item < end; item++)                      \
            function(&s, __VA_ARGS__, &own);                            \
        merge_extremes(&s.clock->extremes, &own);                       \
    })

#define STAGE_FUNCTION(name, ...) run_##name,

#endif
