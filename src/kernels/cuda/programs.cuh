/* The kernels that run expressions. Their registers are picked at run time, so they lie in shared
 * memory, and a thread block has as many threads as that has room for. */
#ifndef CUDA_PROGRAMS_CUH
#define CUDA_PROGRAMS_CUH

#include "../stages/conditions/fields.h"
#include "kernel.cuh"

enum { PROGRAM_WORDS = 5 * 1024 };

/* Odd, which puts the threads on different banks. */
ANYWHERE int batch_words(const State *s) {
    return (int)(offsetof(FieldBatch, reg) / sizeof(double) + s->programs.registers) | 1;
}

/* Whole warps, if there is room for one. */
ANYWHERE int batches_in_block(const State *s) {
    const int room = PROGRAM_WORDS / batch_words(s);
    return room < WARP ? room : room / WARP * WARP;
}

/* A row of PROGRAM_STAGES. Threads without an item stay for the shuffles. */
#define DEFINE_PROGRAM_STAGE(name)                                                       \
    KERNEL(KERNEL_OF(name), Launch launch) {                                             \
        __shared__ double words[PROGRAM_WORDS];                                          \
        if (!is_running(&s))                                                             \
            return;                                                                      \
        LocalExtremes own = ZERO;                                                        \
        const int item = (int)(blockIdx.x * batches_in_block(&s) + threadIdx.x);         \
        if ((int)threadIdx.x < batches_in_block(&s) && item < launch.items)              \
            name(&s, item, (FieldBatch *)(words + threadIdx.x * batch_words(&s)), &own); \
        merge_extremes(&s.clock->extremes, &own);                                        \
    }                                                                                    \
    static void run_##name(Device *device, const State *s, Launch launch) {              \
        const int batches = batches_in_block(s);                                         \
        LAUNCH_BLOCKS(device, KERNEL_OF(name), (launch.items + batches - 1) / batches,   \
                      batches < WARP ? WARP : batches, *s, launch);                      \
    }

static_assert(PROGRAM_WORDS / (offsetof(FieldBatch, reg) / sizeof(double)) <= THREADS,
              "no launch exceeds the kernels' bounds");

#endif
