/* The form of a stage's kernel, and of those whose items are independent. */
#ifndef CUDA_KERNEL_CUH
#define CUDA_KERNEL_CUH

#include "../stages/core/particles.h"
#include "context.cuh"

/* A model's kernels have its name, so that a profile tells them apart. */
#ifdef MODEL
#define KERNEL_OF(stage) JOIN(stage##_, MODEL)
#else
#define KERNEL_OF(stage) stage##_kernel
#endif

/* The state is read in place from constant memory, though stages take its address. The bounds ask
 * for no more than one thread block at a time, so ptxas spills nothing to raise the occupancy. */
#define KERNEL(name, ...)                                \
    static __global__ void __launch_bounds__(THREADS, 1) \
        name(const __grid_constant__ State s, __VA_ARGS__)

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

#define DEFINE_LAUNCH(name)                                                 \
    static void run_##name(Device *device, const State *s, Launch launch) { \
        LAUNCH(device, KERNEL_OF(name), launch.items, *s, launch);          \
    }

/* The rest of the arguments are the stage's own, after the state. */
#define DEFINE_LOOP(name, ...)                     \
    KERNEL(KERNEL_OF(name), Launch launch) {       \
        int item = thread_item();                  \
        if (item < launch.items && is_running(&s)) \
            name(&s, __VA_ARGS__);                 \
    }                                              \
    DEFINE_LAUNCH(name)

/* One atomic for a warp, and none unless it would raise the value. */
INLINE void raise_to_warp_maximum(Scalar *maximum, real own) {
    for (int distance = WARP / 2; distance > 0; distance /= 2)
        own = real_max(own, __shfl_xor_sync(~0U, own, distance));
    if (threadIdx.x % WARP == 0 && own > *(volatile real *)&VALUE(*maximum))
        raise_atomically(&VALUE(*maximum), own);
}

INLINE void merge_extremes(Extremes *all, const LocalExtremes *own) {
    raise_to_warp_maximum(&all->signal_speed, own->signal_speed);
    raise_to_warp_maximum(&all->move, own->move);
    raise_to_warp_maximum(&all->error, own->error);
    if (own->failure)
        atomicMax((unsigned long long *)&all->failure, own->failure);
}

/* Threads without an item stay for the shuffles. */
#define DEFINE_REDUCING_LOOP(name, ...)           \
    KERNEL(KERNEL_OF(name), Launch launch) {      \
        if (!is_running(&s))                      \
            return;                               \
        LocalExtremes own = ZERO;                 \
        int item = thread_item();                 \
        if (item < launch.items)                  \
            name(&s, __VA_ARGS__, &own);          \
        merge_extremes(&s.clock->extremes, &own); \
    }                                             \
    DEFINE_LAUNCH(name)

/* A case of a switch on the stage. */
#define STAGE_CASE(name, ...)                               \
    case STAGE_##name:                                      \
        run_in_range(#name, run_##name, device, s, launch); \
        break;

#endif
