/* What the CUDA back end keeps for one simulation, and how it launches and checks its work. */
#ifndef CUDA_CONTEXT_CUH
#define CUDA_CONTEXT_CUH

#include "../backend.h"

#include <cuda_runtime.h>

typedef enum {
    WORK_LIBRARY, /* CUB's temporary storage */

    WORK_ROWS, /* of a permutation in place */
    WORK_BUFFERS,
} Work;

typedef struct {
    cudaStream_t stream; /* all work is ordered by this one stream */
    cudaGraphExec_t step;
    Buffer work[WORK_BUFFERS];
} Context;

static inline Context *context_of(const Device *device) {
    return (Context *)device->context;
}

static inline void check(Device *device, cudaError_t error, const char *what) {
    if (error != cudaSuccess)
        device_fail(device, "CUDA failed in %s: %s", what, cudaGetErrorString(error));
}

/* While one lives, the calling thread works on the device. Then it has back what it had before. */
struct Selection {
    explicit Selection(Device *device);
    ~Selection();
    Selection(const Selection &) = delete;
    void *context; /* the driver's */
    int index;
};

/* No kernel's stack frame is larger, as the kernel report checks. */
enum { MOST_STACK_BYTES = 2560 };

static inline void *reserve_work(Device *device, Work work, size_t bytes) {
    return buffer_reserve(device, &context_of(device)->work[work], bytes);
}

static inline __device__ int thread_item() {
    return (int)(blockIdx.x * THREADS + threadIdx.x);
}

static_assert(MAX_ITEMS <= INT32_MAX - PARTIAL_TOTALS * THREADS, "a thread's item is an int");
static_assert(sizeof(State) + 64 <= 4096, "older GPUs take 4 KB of kernel parameters");

#define LAUNCH_BLOCKS(device, kernel, blocks, threads, ...)                                      \
    do {                                                                                         \
        if ((blocks) > 0 && !device_failed(device)) {                                            \
            kernel<<<(unsigned)(blocks), threads, 0, context_of(device)->stream>>>(__VA_ARGS__); \
            check(device, cudaGetLastError(), #kernel);                                          \
        }                                                                                        \
    } while (0)

/* Launches at least `items` threads. */
#define LAUNCH(device, kernel, items, ...) \
    LAUNCH_BLOCKS(device, kernel, ((items) + THREADS - 1) / THREADS, THREADS, __VA_ARGS__)

/* backend.cu: runs a stage inside an NVTX range. */
void run_in_range(const char *name, void (*run)(Device *, const State *, Launch), Device *device,
                  const State *s, Launch launch);

/* devices.cu */
void cuda_open(Device *device);
void cuda_close(Device *device);

/* primitives.cu: those members of Backend that CUB provides. */
void cuda_sort_pairs(Device *device, uint64_t *keys[2], int32_t *values[2], int count, int bits);

void cuda_exclusive_sum(Device *device, int32_t *to, const int32_t *from, int count);

#endif
