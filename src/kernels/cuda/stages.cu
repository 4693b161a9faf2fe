/* The stages as kernels, one thread to an item. Built once for each dimension and precision. */
#include "families.cuh"

#define DEFINE_LAUNCH(name)                                                 \
    static void run_##name(Device *device, const State *s, Launch launch) { \
        LAUNCH(device, name##_kernel, launch.items, *s, launch);            \
    }

#define DEFINE_LOOP(name, ...)                     \
    KERNEL(name##_kernel, Launch launch) {         \
        int item = thread_item();                  \
        if (item < launch.items && is_running(&s)) \
            name(&s, __VA_ARGS__);                 \
    }                                              \
    DEFINE_LAUNCH(name)

#define DEFINE_EACH(name) DEFINE_LOOP(name, item)
#define DEFINE_PARTIAL(name) DEFINE_LOOP(name, launch.parts, item)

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
    KERNEL(name##_kernel, Launch launch) {        \
        if (!is_running(&s))                      \
            return;                               \
        LocalExtremes own = ZERO;                 \
        int item = thread_item();                 \
        if (item < launch.items)                  \
            name(&s, __VA_ARGS__, &own);          \
        merge_extremes(&s.clock->extremes, &own); \
    }                                             \
    DEFINE_LAUNCH(name)

#define DEFINE_REDUCING(name) DEFINE_REDUCING_LOOP(name, item)

#define DEFINED_BELOW(name)
STAGES(DEFINE_EACH, DEFINE_PARTIAL, DEFINE_REDUCING, DEFINED_BELOW)

static void run_gimp_scatter(Device *device, const State *s, Launch) {
    gimp_scatter(device, s);
}

static void run_boundary_scatter(Device *device, const State *s, Launch) {
    boundary_scatter(device, s);
}

static void run_wls_scatter(Device *device, const State *s, Launch) {
    wls_scatter(device, s);
    if (s->particles.area || s->surface == SURFACE_FLAGS)
        surface_scatter(device, s);
}

INLINE void finish_particle(const State *s, int parts, int p, const Gathered *gathered,
                            bool filtered, LocalExtremes *extremes) {
    const UpdateSizes sizes = update_sizes(s, parts);
    const Material *material = material_of(s, p);
    real speed = update_particle(s, material, &sizes, filtered, p, gathered);
    Move move = move_particle(s, &sizes, p, gathered);
    if (keeps_gradient(s, parts))
        keep_gradient(s, p, gathered);
    extremes->signal_speed = real_max(speed, 0);
    extremes->move = move.distance;
    if (move.at_walls || !is_finite(speed))
        inspect_particle(s, p, speed, extremes);
}

#define DEFINE_GATHER(family, filtered)                                                      \
    INLINE void family##_gather(const State *s, int parts, int p, LocalExtremes *extremes) { \
        if (has_tag(s, p, TAG_GONE) || !family##_takes_part(s, p))                           \
            return;                                                                          \
        Gathered gathered = family##_gather_particle(s, p, parts);                           \
        finish_particle(s, parts, p, &gathered, filtered, extremes);                         \
    }                                                                                        \
    DEFINE_REDUCING_LOOP(family##_gather, launch.parts, item)

DEFINE_GATHER(gimp, false)
DEFINE_GATHER(wls, true)

/* list[0] counts the cut cells, which follow it in no particular order. */
KERNEL(wls_full_cells, int cells, int32_t *list) {
    int cell = thread_item();
    if (cell < cells && is_running(&s) && integrate_uncut_cell(&s, cell))
        list[1 + atomicAdd(&list[0], 1)] = cell;
}

/* The sums are in shared memory, as the registers do not suffice. */
ROOMY_KERNEL(wls_cut_cells, const int32_t *list) {
    __shared__ struct {
        CellForces forces;
        real padding; /* an odd stride puts the threads on different banks */
    } work[THREADS];
    if (thread_item() < list[0])
        integrate_cut_cell(&s, list[1 + thread_item()], &work[threadIdx.x].forces);
}

static void run_wls_quadrature(Device *device, const State *s, Launch launch) {
    const int cells = launch.items;
    int32_t *list =
        (int32_t *)reserve_work(device, WORK_CUT_CELLS, ((size_t)cells + 1) * sizeof *list);
    device->backend->clear(device, list, sizeof *list);
    LAUNCH(device, wls_full_cells, cells, *s, cells, list);
    LAUNCH(device, wls_cut_cells, cells, *s, list);
}

/* Each thread block sums one share, by a tree of fixed shape. */
KERNEL(measure_kernel, int particles) {
    __shared__ Totals totals[THREADS];
    if (!is_running(&s) || !s.clock->row_is_due)
        return;
    Totals own = ZERO;
    for (int p = thread_item(); p < particles; p += (int)gridDim.x * THREADS)
        add_to_totals(&s, p, &own);
    totals[threadIdx.x] = own;
    for (unsigned half = THREADS / 2; half > 0; half /= 2) {
        __syncthreads();
        if (threadIdx.x < half)
            merge_totals(&totals[threadIdx.x], &totals[threadIdx.x + half]);
    }
    if (threadIdx.x == 0)
        s.reports.partial_totals[blockIdx.x] = totals[0];
}

static void run_measure(Device *device, const State *s, Launch launch) {
    LAUNCH(device, measure_kernel, MEASURED_SHARES(launch.items) * THREADS, *s, launch.items);
}

static void run_stage(Device *device, const State *s, Launch launch) {
#define STAGE_ROW(name) {#name, run_##name},
    static const struct {
        const char *name;
        void (*run)(Device *, const State *, Launch);
    } stages[STAGE_COUNT] = {ALL_STAGES(STAGE_ROW)};
    if (!select_device(device))
        return;
    nvtxRangePushA(stages[launch.stage].name);
    stages[launch.stage].run(device, s, launch);
    nvtxRangePop();
}

extern "C" DEFINE_KERNELS(cuda, DIM, PRECISION) {
    static const Kernels kernels = {run_stage, NODE_BYTES, POINTS};
    return &kernels;
}
