/* The OpenMP loops round stages whose items are independent. */
#ifndef CPU_LOOPS_H
#define CPU_LOOPS_H

#include "../backend.h"
#include "columns.h"
#include "extremes.h"

/* Below this many items, waking the other threads costs more than it saves. */
enum { PARALLEL_ITEMS = 512, SHARE = 256 };

static inline int threads_for(const Device *device, const State *s) {
    return s->particles.count >= PARALLEL_ITEMS ? device->threads : 1;
}

typedef void StageLoop(Device *device, const State *s, Launch launch);

static inline bool can_run(const Device *device, const State *s) {
    return !device_failed(device) && s->clock->halt == RUNNING;
}

/* The rest of the arguments are the stage's own, after the state. Items are dealt out in chunks as
 * threads come free, since cut cells and empty nodes cluster. */
#define DEFINE_LOOP(name, ...) DEFINE_LOOP_AS(name, name, __VA_ARGS__)
#define DEFINE_LOOP_AS(name, function, ...)                                                      \
    static void run_##name(Device *device, const State *state, Launch launch) {                  \
        PRAGMA(omp parallel num_threads(threads_for(device, state)) if (launch.items > SHARE)) { \
            const State s = *state; /* a private copy, which no store can alias */               \
            PRAGMA(omp for schedule(dynamic, SHARE))                                             \
            for (int item = 0; item < launch.items; item++)                                      \
                function(&s, __VA_ARGS__);                                                       \
        }                                                                                        \
    }

/* For a stage over nodes, of which name_block takes one block's. */
#define DEFINE_BLOCK_LOOP(name)                                                                  \
    static inline void run_##name(Device *device, const State *state, Launch launch) {           \
        PRAGMA(omp parallel num_threads(threads_for(device, state)) if (launch.items > SHARE)) { \
            const State s = *state;                                                              \
            PRAGMA(omp for schedule(dynamic, SHARE / BLOCK_NODES))                               \
            for (int block = 0; block < launch.items / BLOCK_NODES; block++)                     \
                name##_block(&s, &launch, block);                                                \
        }                                                                                        \
    }

#define DEFINE_REDUCING_LOOP(name, ...) DEFINE_REDUCING_LOOP_AS(name, name, __VA_ARGS__)
#define DEFINE_REDUCING_LOOP_AS(name, function, ...)                                         \
    static void run_##name(Device *device, const State *state, Launch launch) {              \
        PRAGMA(omp parallel num_threads(threads_for(device, state)) if (launch.items > 1)) { \
            const State s = *state;                                                          \
            LocalExtremes own = ZERO;                                                        \
            PRAGMA(omp for schedule(static))                                                 \
            for (int item = 0; item < launch.items; item++)                                  \
                function(&s, __VA_ARGS__, &own);                                             \
            merge_extremes(&s.clock->extremes, &own);                                        \
        }                                                                                    \
    }

#define STAGE_FUNCTION(name, ...) run_##name,

#endif
