/* From particles to nodes without a floating-point atomic. Each step files the particles in one
 * bucket per nearest node, and each node then sums its 3^DIM buckets in registers. Sums therefore
 * have a fixed order, and give the same bits on every run. */
#ifndef CUDA_SCATTER_CUH
#define CUDA_SCATTER_CUH

#include "kernel.cuh"

typedef struct {
    int32_t *size, *start; /* per node; `start` has one more */
    int32_t *arrival;      /* per particle: how many reached its bucket before it */
    int32_t *member;       /* the particles, bucket by bucket, in order of arrival */
} Buckets;

INLINE int bucket_of(const State *s, int p) {
    Index here = ZERO;
    return node_near(s, particle_place(s, p), here);
}

INLINE bool takes_part(const State *s, int p) {
    return p < s->particles.count && is_running(s) && !has_tag(s, p, TAG_GONE);
}

KERNEL(count_buckets, Buckets buckets) {
    int p = thread_item();
    if (takes_part(&s, p))
        buckets.arrival[p] = atomicAdd(&buckets.size[bucket_of(&s, p)], 1);
}

KERNEL(fill_buckets, Buckets buckets) {
    int p = thread_item();
    if (takes_part(&s, p))
        buckets.member[buckets.start[bucket_of(&s, p)] + buckets.arrival[p]] = p;
}

/* A particle's place by index within its bucket, which the order of arrival cannot change. */
INLINE int sample_slot(const State *s, const Buckets *buckets, int p) {
    int bucket = bucket_of(s, p);
    int slot = buckets->start[bucket];
    for (int i = slot, end = buckets->start[bucket + 1]; i < end; i++)
        slot += buckets->member[i] < p;
    return slot;
}

static Buckets file_particles(Device *device, const State *s) {
    int particles = s->particles.count;
    int starts = (s->grid.blocks + 1) * BLOCK_NODES + 1;
    Buckets buckets = {
        (int32_t *)reserve_work(device, WORK_BUCKET_SIZES, starts * sizeof(int32_t)),
        (int32_t *)reserve_work(device, WORK_BUCKET_STARTS, starts * sizeof(int32_t)),
        (int32_t *)reserve_work(device, WORK_ARRIVALS, particles * sizeof(int32_t)),
        (int32_t *)reserve_work(device, WORK_MEMBERS, particles * sizeof(int32_t)),
    };
    device->backend->clear(device, buckets.size, starts * sizeof(int32_t));
    LAUNCH(device, count_buckets, particles, *s, buckets);
    cuda_exclusive_sum(device, buckets.start, buckets.size, starts);
    LAUNCH(device, fill_buckets, particles, *s, buckets);
    return buckets;
}

#define DEFINE_SCATTER(family, Sample, Sums)                                                       \
    KERNEL(family##_sample, Buckets buckets, Sample *samples) {                                    \
        int p = thread_item();                                                                     \
        if (takes_part(&s, p))                                                                     \
            family##_take_sample(&s, p, &samples[sample_slot(&s, &buckets, p)]);                   \
    }                                                                                              \
    KERNEL(family##_collect, const int32_t *start, const Sample *samples) {                        \
        int node = thread_item();                                                                  \
        if (node >= s.grid.blocks * BLOCK_NODES || !is_running(&s))                                \
            return;                                                                                \
        Sums sums = ZERO;                                                                          \
        for (int member = 0; member < STENCIL; member++) {                                         \
            Index shift = stencil_shift(member);                                                   \
            int bucket = node_near(&s, node_place(node), opposite(shift));                         \
            for (int i = start[bucket], end = start[bucket + 1]; i < end; i++)                     \
                family##_add_sample(&s, &sums, &samples[i], shift);                                \
        }                                                                                          \
        *family##_sums(&s, node) = sums;                                                           \
    }                                                                                              \
    static void run_##family##_scatter(Device *device, const State *s, int particles) {            \
        Buckets buckets = file_particles(device, s);                                               \
        Sample *samples =                                                                          \
            (Sample *)reserve_work(device, WORK_SAMPLES, particles * sizeof(Sample));              \
        LAUNCH(device, family##_sample, particles, *s, buckets, samples);                          \
        LAUNCH(device, family##_collect, s->grid.blocks *BLOCK_NODES, *s, buckets.start, samples); \
    }

#endif
