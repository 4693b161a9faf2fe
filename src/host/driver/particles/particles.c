#include "particles.h"

#include "../setup/devices.h"

#include "../queue.h"

#include <stdlib.h>
#include <string.h>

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
    sim->state.particles.material.state = NULL;
    for (ParticleArray *array = sim->arrays; memory && array < sim->arrays + sim->array_count;
         array++) {
        array->data = memory;
        if (array->member)
            memcpy(array->member, &memory, sizeof memory);
        if (array->kind == ARRAY_STATE && !sim->state.particles.material.state)
            sim->state.particles.material.state = memory;
        memory += stride * array->components * array->element_bytes;
    }
}

static const ParticleArray *find_array(const ParticleArray *arrays, int count,
                                       const ParticleArray *like) {
    for (const ParticleArray *array = arrays; array < arrays + count; array++)
        if (array->kind == like->kind && strcmp(array->name, like->name) == 0)
            return array;
    return NULL;
}

void add_arrays(Simulation *sim) {
    Particles *particles = &sim->state.particles;
    const Seeds features = {.surface_count = particles->area != NULL,
                            .has_attached = particles->surface_point != NULL};
    const size_t old_stride = particles->stride;
    const int old_count = sim->array_count;
    ParticleArray *old_arrays = sim->arrays;
    Buffer old_memory = sim->buffers[BUFFER_PARTICLES];
    forget_arrays(sim);
    sim->arrays = NULL;
    sim->buffers[BUFFER_PARTICLES] = (Buffer){0};
    list_arrays(sim, &features);
    allocate_arrays(sim, (int)old_stride); /* which the arrays of a kept geometry share */
    for (int i = 0; i < sim->array_count && !device_failed(&sim->device); i++) {
        const ParticleArray *array = &sim->arrays[i];
        const ParticleArray *old = find_array(old_arrays, old_count, array);
        for (int c = 0; old && c < array->components; c++)
            sim->device.backend->copy(&sim->device, array_component(sim, array, c),
                                      old->data + c * old_stride * array->element_bytes,
                                      particles->count * array->element_bytes);
    }
    buffer_release(&sim->device, &old_memory);
    free(old_arrays);
}

void allow_edits(Simulation *sim) {
    if (sim->is_edited)
        return;
    sim->is_edited = true;
    add_arrays(sim);
    sim->sorts_at_last_batch = -1; /* the arrays have moved */
}

void *array_component(const Simulation *sim, const ParticleArray *array, int component) {
    return array->data + component * sim->state.particles.stride * array->element_bytes;
}

static void permute_from(Simulation *sim, const char *from, size_t from_stride,
                         const int32_t *order, int count) {
    Device *device = &sim->device;
    int row_count = 0;
    for (int i = 0; i < sim->array_count; i++)
        row_count += sim->arrays[i].components;
    ArrayRow *rows = malloc((row_count + 1) * sizeof *rows);
    if (!rows)
        device_fail(device, "out of memory");
    row_count = 0;
    for (const ParticleArray *array = sim->arrays; rows && array < sim->arrays + sim->array_count;
         array++)
        for (int c = 0; c < array->components; c++, from += from_stride * array->element_bytes)
            if (array->kind != ARRAY_SCRATCH)
                rows[row_count++] =
                    (ArrayRow){array_component(sim, array, c), from, array->element_bytes};
    device->backend->permute(device, rows, row_count, order, count,
                             sim->buffers[BUFFER_SPARE_KEYS].data);
    free(rows);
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

static void clear_particles(Simulation *sim, int first, int count) {
    for (const ParticleArray *array = sim->arrays; array < sim->arrays + sim->array_count; array++)
        for (int c = 0; c < array->components && !device_failed(&sim->device); c++)
            sim->device.backend->clear(
                &sim->device, (char *)array_component(sim, array, c) + first * array->element_bytes,
                count * array->element_bytes);
}

bool append_particles(Simulation *sim, int added, ParticleKind kind, int32_t *parents) {
    Sorting *sorting = &sim->state.sorting;
    const int count = sim->state.particles.count;
    if (added > MAX_ITEMS - count || added > MAX_ITEMS - sim->particle_ids)
        device_fail(&sim->device, "there would be more particles than can be numbered");
    if (added == 0 || device_failed(&sim->device))
        return !device_failed(&sim->device);
    sorting->first_added = count;
    sorting->next_id = (int32_t)sim->particle_ids;
    sorting->order = reserve(sim, BUFFER_ORDER, count + added, sizeof(int32_t));
    sorting->parents = parents;
    run_stage(sim, STAGE_order_appended, count + added);
    reorder_particles(sim, sorting->order, count + added);
    if (!parents)
        clear_particles(sim, count, added);
    sim->state.particles.count += added;
    if (kind == SURFACE_PARTICLES) {
        sim->summary.added_surface_particles += added;
    } else if (kind == INTERIOR_PARTICLES) {
        sim->summary.added_particles += added;
        sim->particle_ids += added;
    }
    return !device_failed(&sim->device);
}
