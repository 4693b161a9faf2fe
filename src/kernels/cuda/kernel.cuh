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

#define DEFINE_LAUNCH(name)                                                 \
    static void run_##name(Device *device, const State *s, Launch launch) { \
        LAUNCH(device, KERNEL_OF(name), launch.items, *s, launch);          \
    }

/* The rest of the arguments are the stage's own, after the state. */
#define DEFINE_LOOP(name, ...) DEFINE_BOUNDED_LOOP((THREADS), name, __VA_ARGS__)
#define DEFINE_BOUNDED_LOOP(bounds, name, ...)               \
    BOUNDED_KERNEL(bounds, KERNEL_OF(name), Launch launch) { \
        int item = thread_item();                            \
        if (item < launch.items && is_running(&s))           \
            name(&s, __VA_ARGS__);                           \
    }                                                        \
    DEFINE_LAUNCH(name)

/* For a stage's loop. In a few, ptxas would spill some bytes to reach a higher occupancy. */
#define BOUNDS_OF(name) (THREADS, would_spill(STAGE_##name) ? 1 : 0)
static constexpr bool would_spill(Stage stage) {
    switch (stage) {
    case STAGE_assign_cell:
    case STAGE_contact_bodies:
    case STAGE_count_touch:
    case STAGE_find_bearing:
    case STAGE_knock_particle:
    case STAGE_measure_material:
    case STAGE_press_particle:
    case STAGE_support_node:
    case STAGE_update_material: return true;
    default: return false;
    }
}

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
#define DEFINE_REDUCING_LOOP(name, ...)                               \
    BOUNDED_KERNEL(BOUNDS_OF(name), KERNEL_OF(name), Launch launch) { \
        if (!is_running(&s))                                          \
            return;                                                   \
        LocalExtremes own = ZERO;                                     \
        int item = thread_item();                                     \
        if (item < launch.items)                                      \
            name(&s, __VA_ARGS__, &own);                              \
        merge_extremes(&s.clock->extremes, &own);                     \
    }                                                                 \
    DEFINE_LAUNCH(name)

/* A case of a switch on the stage. */
#define STAGE_CASE(name, ...)                               \
    case STAGE_##name:                                      \
        run_in_range(#name, run_##name, device, s, launch); \
        break;

#endif
