/* What a test may ask of the interpreter, besides the CUDA runtime's own functions. */
#ifndef GPUSIM_GPUSIM_H
#define GPUSIM_GPUSIM_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Of PTX, not machine code. All but the first two count threads. */
typedef struct {
    uint64_t launches;
    uint64_t warp_instructions;
    uint64_t thread_instructions;
    uint64_t fp64_instructions;
    uint64_t global_atomics;
    uint64_t global_bytes;   /* asked for */
    uint64_t sectors;        /* of 32 bytes: those that each access by a warp touches */
    uint64_t unique_sectors; /* those that each launch reads, plus those that it writes */
    uint64_t watched_bytes, watched_sectors; /* as above, within the watched allocation */
} GpusimCounters;

/* The sum so far over the kernels whose names contain `part`. */
GpusimCounters gpusim_counters(const char *part);

void gpusim_reset_counters(void);
/* Singles out the allocation that holds this device address. */
void gpusim_watch(const void *address);

/* Calls made by the host. */
typedef struct {
    uint64_t allocations, waits, kernel_launches, graph_launches;
} GpusimCalls;
extern GpusimCalls gpusim_calls;

#ifdef __cplusplus
}
#endif

#endif
