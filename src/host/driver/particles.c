#include "particles.h"

#include "devices.h"
#include "family.h"

#include <stdlib.h>
#include <string.h>

#define MEMBER(name) #name, &p->name

size_t list_arrays(Simulation *sim, const Seeds *seeds) {
    const Problem *problem = &sim->problem;
    const bool has_areas = seeds->surface_count > 0 || seeds->has_attached;
    const bool held = has_condition(problem, CONDITION_VELOCITY);
    bool loaded =
        has_condition(problem, CONDITION_TRACTION) || has_condition(problem, CONDITION_PRESSURE);
    Memory memory = KEEPS_NOTHING;
    bool forced = false;
    bool exact = false;
    bool selected = false;
    for (int b = 0; b < problem->body_count; b++) {
        const Body *body = &problem->bodies[b].body;
        if (material_memory(&body->material) > memory)
            memory = material_memory(&body->material);
        forced |= body->has_body_force || body->is_manufactured;
        exact |= body->has_exact;
        loaded |= body->is_manufactured && has_areas;
        selected |= body->conditions > 0;
    }
    bool results = false;
    FOR_FAMILIES(sim, family)
        results |= family->keeps_results;
    const bool plastic = memory >= KEEPS_PLASTIC_STRAIN;
    Particles *p = &sim->state.particles;
    const int vector = problem->dimension;
    const int symmetric = 3 + vector * (vector - 1) / 2;
    const size_t real = problem->single ? sizeof(float) : sizeof(double);
    const ParticleArray rows[] = {
        {MEMBER(id), 1, sizeof(int32_t), ARRAY_ESSENTIAL},
        {MEMBER(tag), 1, sizeof(int32_t), ARRAY_ESSENTIAL},
        {MEMBER(home), 1, sizeof(int32_t), ARRAY_ESSENTIAL},
        {MEMBER(node), vector, sizeof(int32_t), ARRAY_ESSENTIAL},
        {MEMBER(reference), vector, sizeof(double), ARRAY_ESSENTIAL},
        {MEMBER(offset), vector, real, ARRAY_ESSENTIAL},
        {MEMBER(velocity), vector, real, ARRAY_ESSENTIAL},
        {MEMBER(gradient), vector * vector, real, ARRAY_ESSENTIAL},
        {MEMBER(volume), 1, real, ARRAY_ESSENTIAL},
        {MEMBER(strain), memory >= KEEPS_STRAIN ? symmetric : 0, real, ARRAY_ESSENTIAL},
        {MEMBER(plastic_strain), plastic, real, ARRAY_ESSENTIAL},
        {MEMBER(dissipation), plastic || can_fail(problem), real, ARRAY_OPTIONAL},
        {MEMBER(damped), problem->damping > 0, real, ARRAY_OPTIONAL},
        {MEMBER(selection), selected, sizeof(uint64_t), ARRAY_ESSENTIAL},
        {MEMBER(held_velocity), held ? vector : 0, real, ARRAY_ESSENTIAL},
        {MEMBER(constraint), held ? vector : 0, real, ARRAY_ESSENTIAL},
        {MEMBER(acceleration), results ? vector : 0, real, ARRAY_ESSENTIAL},
        {MEMBER(stress), results ? symmetric : 0, real, ARRAY_SCRATCH},
        {MEMBER(energy), results, real, ARRAY_SCRATCH},
        {MEMBER(work_offset), loaded || forced, real, ARRAY_OPTIONAL},
        {MEMBER(velocity_gradient), problem->gradient_enhanced ? vector * vector : 0, real,
         ARRAY_OPTIONAL},
        {MEMBER(area), has_areas ? vector : 0, real, ARRAY_ESSENTIAL},
        {MEMBER(surface_point), seeds->has_attached ? vector : 0, sizeof(double), ARRAY_ESSENTIAL},
        {MEMBER(load), loaded ? vector : 0, real, ARRAY_ESSENTIAL},
        {MEMBER(body_acceleration), forced ? vector : 0, real, ARRAY_ESSENTIAL},
        {MEMBER(exact_stress), exact ? symmetric : 0, real, ARRAY_OPTIONAL},
        {MEMBER(error), exact, real, ARRAY_OPTIONAL},
    };
    _Static_assert(sizeof rows / sizeof *rows <= MAX_PARTICLE_ARRAYS, "the table must fit");
    sim->array_count = sizeof rows / sizeof *rows;
    memcpy(sim->arrays, rows, sizeof rows);
    size_t bytes = 0;
    for (int i = 0; i < sim->array_count; i++)
        bytes += rows[i].components * rows[i].element_bytes;
    return bytes;
}

/* Whole warps, so that every component starts on a cache line; and an odd number of them, so that a
 * particle's components do not compete for one cache set. */
static size_t stride_for(int count) {
    enum { WARP = 32 };
    return (((size_t)count + WARP - 1) / WARP | 1) * WARP;
}

/* They lie one after another in BUFFER_PARTICLES. */
void allocate_arrays(Simulation *sim, int count) {
    const size_t stride = sim->state.particles.stride = stride_for(count);
    size_t bytes = 0;
    for (int i = 0; i < sim->array_count; i++)
        bytes += stride * sim->arrays[i].components * sim->arrays[i].element_bytes;
    char *memory = reserve(sim, BUFFER_PARTICLES, bytes, 1);
    sim->device.backend->clear(&sim->device, memory, bytes);
    for (int i = 0; memory && i < sim->array_count; i++) {
        void *array = sim->arrays[i].components ? memory : NULL;
        memcpy(sim->arrays[i].member, &array, sizeof array);
        memory += stride * sim->arrays[i].components * sim->arrays[i].element_bytes;
    }
}

void *array_component(const Simulation *sim, const ParticleArray *array, int component) {
    char *first;
    memcpy(&first, array->member, sizeof first);
    return first + component * sim->state.particles.stride * array->element_bytes;
}

static void permute_from(Simulation *sim, const char *from, size_t from_stride,
                         const int32_t *order, int count) {
    Device *device = &sim->device;
    char *to = sim->buffers[BUFFER_PARTICLES].data;
    /* In place, each component goes by way of spare room, so the particles need no second copy. */
    void *spare = from == to ? sim->buffers[BUFFER_SPARE_KEYS].data : NULL;
    for (const ParticleArray *array = sim->arrays; array < sim->arrays + sim->array_count; array++)
        for (int c = 0; c < array->components && !device_failed(device); c++) {
            const bool is_kept = array->kind != ARRAY_SCRATCH;
            if (is_kept)
                device->backend->permute(device, spare ? spare : to, from, order, count,
                                         array->element_bytes);
            if (is_kept && spare)
                device->backend->copy(device, to, spare, count * array->element_bytes);
            from += from_stride * array->element_bytes;
            to += sim->state.particles.stride * array->element_bytes;
        }
}

void reorder_particles(Simulation *sim, const int32_t *order, int count) {
    const size_t stride = sim->state.particles.stride;
    Buffer old = sim->buffers[BUFFER_PARTICLES];
    reserve(sim, BUFFER_SPARE_KEYS, count, sizeof(uint64_t));
    if ((size_t)count <= stride) {
        permute_from(sim, old.data, stride, order, count);
        return;
    }
    sim->buffers[BUFFER_PARTICLES] = (Buffer){0};
    allocate_arrays(sim, count + count / 16); /* what grew once will grow again */
    permute_from(sim, old.data, stride, order, count);
    buffer_release(&sim->device, &old);
}

typedef struct {
    Simulation *sim;
    const Seeds *seeds;
    void *staging; /* room for one component */
} Uploader;

static void send(const Uploader *uploader, void *array, int component, size_t element_bytes) {
    Device *device = &uploader->sim->device;
    size_t offset = component * uploader->sim->state.particles.stride * element_bytes;
    device->backend->upload(device, (char *)array + offset, uploader->staging,
                            uploader->seeds->count * element_bytes);
}

/* Uploads the double at `member` of each seed, times `factor`. */
static void send_reals(const Uploader *uploader, void *array, int component, size_t member,
                       double factor, bool single) {
    for (int p = 0; p < uploader->seeds->count; p++) {
        double value;
        memcpy(&value, (const char *)&uploader->seeds->seeds[p] + member, sizeof value);
        if (single)
            ((float *)uploader->staging)[p] = (float)(value * factor);
        else
            ((double *)uploader->staging)[p] = value * factor;
    }
    send(uploader, array, component, single ? sizeof(float) : sizeof(double));
}

static void send_seeds(const Uploader *uploader) {
    const Problem *problem = &uploader->sim->problem;
    const State *state = &uploader->sim->state;
    const Particles *particles = &state->particles;
    int32_t *integers = uploader->staging;
    for (int p = 0; p < particles->count; p++)
        integers[p] = p;
    send(uploader, particles->id, 0, sizeof *integers);
    for (int p = 0; p < particles->count; p++)
        integers[p] = uploader->seeds->seeds[p].tag;
    send(uploader, particles->tag, 0, sizeof *integers);
    if (particles->selection) {
        for (int p = 0; p < particles->count; p++)
            ((uint64_t *)uploader->staging)[p] = uploader->seeds->seeds[p].selection;
        send(uploader, particles->selection, 0, sizeof(uint64_t));
    }
    send_reals(uploader, particles->volume, 0, offsetof(Seed, sample.volume),
               1 / state->cell_volume, problem->single);
    for (int k = 0; k < problem->dimension; k++) {
        size_t axis = k * sizeof(double);
        send_reals(uploader, particles->reference, k, offsetof(Seed, sample.position) + axis, 1,
                   false);
        send_reals(uploader, particles->velocity, k, offsetof(Seed, sample.velocity) + axis, 1,
                   problem->single);
        if (particles->surface_point)
            send_reals(uploader, particles->surface_point, k, offsetof(Seed, surface_point) + axis,
                       1, false);
        if (particles->area)
            send_reals(uploader, particles->area, k, offsetof(Seed, sample.area) + axis,
                       problem->cell_size / state->cell_volume, problem->single);
    }
}

wlspic_status upload_particles(Simulation *sim, const Seeds *seeds, wlspic_error *error) {
    sim->state.particles.count = seeds->count;
    list_arrays(sim, seeds);
    allocate_arrays(sim, seeds->count);
    TRY(device_status(&sim->device, error));
    Uploader uploader = {sim, seeds, malloc(seeds->count * sizeof(double))};
    if (!uploader.staging)
        return out_of_memory(error);
    send_seeds(&uploader);
    free(uploader.staging);
    return device_status(&sim->device, error);
}
