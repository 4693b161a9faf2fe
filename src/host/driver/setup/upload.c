/* From the seeds to the particles' arrays. */
#include "../particles/particles.h"
#include "devices.h"

#include <stdlib.h>
#include <string.h>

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

/* Uploads the doubles that lie `bytes` apart from `first` on, one for each seed, times `factor`. */
static void send_spaced(const Uploader *uploader, void *array, int component, const void *first,
                        size_t bytes, double factor, bool single) {
    for (int p = 0; p < uploader->seeds->count; p++) {
        double value;
        memcpy(&value, (const char *)first + p * bytes, sizeof value);
        if (single)
            ((float *)uploader->staging)[p] = (float)(value * factor);
        else
            ((double *)uploader->staging)[p] = value * factor;
    }
    send(uploader, array, component, single ? sizeof(float) : sizeof(double));
}

/* Those at `member` of each seed. */
static void send_reals(const Uploader *uploader, void *array, int component, size_t member,
                       double factor, bool single) {
    send_spaced(uploader, array, component, (const char *)uploader->seeds->seeds + member,
                sizeof(Seed), factor, single);
}

/* `stress` is work space. */
static wlspic_status send_initial_stress(const Uploader *uploader, double (*stress)[6],
                                         wlspic_error *error) {
    const Problem *problem = &uploader->sim->problem;
    const Particles *particles = &uploader->sim->state.particles;
    TRY(find_initial_stresses(problem, uploader->seeds, false, stress, error));
    for (int c = 0; c < state_components(STATE_Symmetric, problem->dimension); c++)
        send_spaced(uploader, particles->material_state,
                    problem->materials.solver_rows[ROW_staged_stress] + c, stress[0] + c,
                    sizeof *stress, 1, problem->single);
    if (!particles->borne)
        return WLSPIC_OK;
    TRY(find_initial_stresses(problem, uploader->seeds, true, stress, error));
    for (int c = 0; c < state_components(STATE_Symmetric, problem->dimension); c++)
        send_spaced(uploader, particles->borne, c, stress[0] + c, sizeof *stress, 1,
                    problem->single);
    return WLSPIC_OK;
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
    if (particles->margin)
        send_reals(uploader, particles->margin, 0, offsetof(Seed, margin), 1 / problem->cell_size,
                   problem->single);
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
                       problem->cell_size / pow(problem->cell_size, problem->dimension),
                       problem->single);
    }
}

wlspic_status upload_particles(Simulation *sim, const Seeds *seeds, wlspic_error *error) {
    sim->state.particles.count = seeds->count;
    list_arrays(sim, seeds);
    allocate_arrays(sim, seeds->count);
    TRY(device_status(&sim->device, error));
    Uploader uploader = {sim, seeds, malloc(seeds->count * sizeof(double))};
    const bool is_stressed = has_initial_stress(&sim->problem);
    double(*stress)[6] = is_stressed ? malloc(seeds->count * sizeof *stress) : NULL;
    const bool has_room = uploader.staging && (stress || !is_stressed);
    wlspic_status status = has_room ? WLSPIC_OK : out_of_memory(error);
    if (has_room)
        send_seeds(&uploader);
    if (has_room && stress)
        status = send_initial_stress(&uploader, stress, error);
    free(stress);
    free(uploader.staging);
    return status ? status : device_status(&sim->device, error);
}
