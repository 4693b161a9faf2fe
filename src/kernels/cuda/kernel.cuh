/* The form of a stage's kernel. */
#ifndef CUDA_KERNEL_CUH
#define CUDA_KERNEL_CUH

#include "../stages/all.h"
#include "context.cuh"

/* The state is read in place from constant memory, though stages take its address. */
#define KERNEL(name, ...) BOUNDED_KERNEL((THREADS), name, __VA_ARGS__)
/* For kernels whose shared memory limits occupancy, so that ptxas spills nothing to raise it. */
#define ROOMY_KERNEL(name, ...) BOUNDED_KERNEL((THREADS, 1), name, __VA_ARGS__)
#define BOUNDED_KERNEL(bounds, name, ...) \
    static __global__ void LAUNCH_BOUNDS bounds name(const __grid_constant__ State s, __VA_ARGS__)
#define LAUNCH_BOUNDS(...) __launch_bounds__(__VA_ARGS__)

INLINE bool is_running(const State *s) {
    return s->clock->halt == RUNNING;
}

/* For values that are not negative, which order as their bits do. */
INLINE void raise_atomically(real *maximum, real value) {
#if PRECISION == 32
    atomicMax((unsigned *)maximum, __float_as_uint(value));
#else
    atomicMax((unsigned long long *)maximum, (unsigned long long)__double_as_longlong(value));
#endif
}

#endif
