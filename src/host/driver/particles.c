/* The table of particle arrays, and their first contents. */
#include "simulation.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    void *member;   /* the address of a pointer in Particles */
    int components; /* 0 if the case does not need it */
    size_t element_bytes;
} ArrayRow;

static void allocate_arrays(Simulation *sim, const Seeds *seeds) {
#define MODEL_HISTORY(name, history) history,
    static const bool model_has_history[] = {MATERIAL_MODELS(MODEL_HISTORY)};
    const Problem *problem = &sim->problem;
    const bool has_areas = seeds->surface_count > 0 || seeds->has_attached;
    bool history = false;
    bool forced = false;
    bool exact = false;
    bool loaded = false;
    for (int b = 0; b < problem->body_count; b++) {
        const Body *body = &problem->bodies[b].body;
        history |= model_has_history[body->material.model];
        forced |= body->has_body_force || body->is_manufactured;
        exact |= body->has_exact;
        loaded |= body->is_manufactured && has_areas;
    }
    Particles *p = &sim->state.particles;
    const int vector = problem->dimension;
    const int symmetric = 3 + vector * (vector - 1) / 2;
    const size_t real = problem->single ? sizeof(float) : sizeof(double);
    const ArrayRow rows[] = {
        {&p->id, 1, sizeof(int32_t)},
        {&p->tag, 1, sizeof(int32_t)},
        {&p->home, 1, sizeof(int32_t)},
        {&p->node, vector, sizeof(int32_t)},
        {&p->reference, vector, sizeof(double)},
        {&p->offset, vector, real},
        {&p->velocity, vector, real},
        {&p->gradient, vector * vector, real},
        {&p->volume, 1, real},
        {&p->history, history ? symmetric : 0, real},
        {&p->velocity_gradient, problem->gradient_enhanced ? vector * vector : 0, real},
        {&p->area, has_areas ? vector : 0, real},
        {&p->load_point, seeds->has_attached ? vector : 0, sizeof(double)},
        {&p->load, loaded ? vector : 0, real},
        {&p->body_acceleration, forced ? vector : 0, real},
        {&p->exact_stress, exact ? symmetric : 0, real},
        {&p->error, exact ? 1 : 0, real},
    };
    _Static_assert(sizeof rows / sizeof *rows <= MAX_PARTICLE_ARRAYS, "the table must fit");
    sim->array_count = sizeof rows / sizeof *rows;
    size_t bytes = 0;
    for (int i = 0; i < sim->array_count; i++) {
        sim->arrays[i] = (ParticleArray){bytes, rows[i].components, rows[i].element_bytes};
        bytes += p->stride * rows[i].components * rows[i].element_bytes;
    }
    char *memory = reserve(sim, BUFFER_PARTICLES, bytes, 1);
    sim->device.backend->clear(&sim->device, memory, bytes);
    for (int i = 0; memory && i < sim->array_count; i++) {
        void *array = rows[i].components ? memory + sim->arrays[i].offset : NULL;
        memcpy(rows[i].member, &array, sizeof array);
    }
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
    send_reals(uploader, particles->volume, 0, offsetof(Seed, sample.volume),
               1 / state->cell_volume, problem->single);
    for (int k = 0; k < problem->dimension; k++) {
        size_t axis = k * sizeof(double);
        send_reals(uploader, particles->reference, k, offsetof(Seed, sample.position) + axis, 1,
                   false);
        if (particles->load_point)
            send_reals(uploader, particles->load_point, k, offsetof(Seed, load_point) + axis, 1,
                       false);
        if (particles->area)
            send_reals(uploader, particles->area, k, offsetof(Seed, sample.area) + axis,
                       problem->cell_size / state->cell_volume, problem->single);
    }
}

wlspic_status upload_particles(Simulation *sim, const Seeds *seeds, wlspic_error *error) {
    /* Whole warps, so that every component starts on a cache line; and an odd number of them, so
     * that a particle's components do not compete for one cache set. */
    enum { WARP = 32 };
    sim->state.particles.count = seeds->count;
    sim->state.particles.stride = (((size_t)seeds->count + WARP - 1) / WARP | 1) * WARP;
    allocate_arrays(sim, seeds);
    TRY(device_status(&sim->device, error));
    Uploader uploader = {sim, seeds, malloc(seeds->count * sizeof(double))};
    if (!uploader.staging)
        return out_of_memory(error);
    send_seeds(&uploader);
    free(uploader.staging);
    return device_status(&sim->device, error);
}
