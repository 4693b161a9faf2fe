/* From the seeds to the particles' arrays. */
#include "../particles/particles.h"
#include "../particles/rows.h"
#include "devices.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    Simulation *sim;
    const Seeds *seeds;
    double *values; /* room for one component */
} Uploader;

/* Uploads the value that an expression of the particle `p` has for each. */
#define SEND(array, component, element, value)                                       \
    do {                                                                             \
        for (int p = 0; p < uploader->seeds->count; p++)                             \
            uploader->values[p] = value;                                             \
        upload_row(uploader->sim,                                                    \
                   particle_row(uploader->sim, array, component, ELEMENT_##element), \
                   uploader->values);                                                \
    } while (0)

/* `stress` is work space. */
static wlspic_status send_initial_stress(const Uploader *uploader, double (*stress)[6],
                                         wlspic_error *error) {
    const Problem *problem = uploader->sim->problem;
    const Particles *particles = &uploader->sim->state.particles;
    TRY(find_initial_stresses(problem, uploader->seeds, false, stress, error));
    for (int c = 0; c < state_components(STATE_Symmetric, problem->dimension); c++)
        SEND(particles->material.state, problem->materials.solver_rows[ROW_staged_stress] + c, REAL,
             stress[p][c]);
    if (!particles->loads.borne)
        return WLSPIC_OK;
    TRY(find_initial_stresses(problem, uploader->seeds, true, stress, error));
    for (int c = 0; c < state_components(STATE_Symmetric, problem->dimension); c++)
        SEND(particles->loads.borne, c, REAL, stress[p][c]);
    return WLSPIC_OK;
}

/* A double would not hold all of their bits. */
static void send_selections(const Uploader *uploader) {
    Device *device = &uploader->sim->device;
    for (int p = 0; p < uploader->seeds->count; p++)
        memcpy(uploader->values + p, &uploader->seeds->seeds[p].selection, sizeof(uint64_t));
    device->backend->upload(device, uploader->sim->state.particles.loads.selection,
                            uploader->values, uploader->seeds->count * sizeof(uint64_t));
}

static void send_seeds(const Uploader *uploader) {
    const Problem *problem = uploader->sim->problem;
    const Particles *particles = &uploader->sim->state.particles;
    const Seed *seed = uploader->seeds->seeds;
    const double per_volume = 1 / uploader->sim->state.cell_volume;
    const double per_area =
        problem->grid.cell_size / pow(problem->grid.cell_size, problem->dimension);
    SEND(particles->id, 0, INTEGER, p);
    SEND(particles->tag, 0, INTEGER, seed[p].tag);
    SEND(particles->volume, 0, REAL, seed[p].sample.volume * per_volume);
    if (particles->loads.selection)
        send_selections(uploader);
    if (particles->bond.partner)
        SEND(particles->bond.partner, 0, INTEGER, seed[p].partner);
    if (particles->contact.margin)
        SEND(particles->contact.margin, 0, REAL, seed[p].margin * (1 / problem->grid.cell_size));
    for (int k = 0; k < problem->dimension && k < 3; k++) {
        SEND(particles->reference, k, DOUBLE, seed[p].sample.position.c[k]);
        SEND(particles->velocity, k, REAL, seed[p].sample.velocity.c[k]);
        if (particles->surface_point)
            SEND(particles->surface_point, k, DOUBLE, seed[p].surface_point.c[k]);
        if (particles->area)
            SEND(particles->area, k, REAL, seed[p].sample.area.c[k] * per_area);
    }
}

wlspic_status upload_particles(Simulation *sim, const Seeds *seeds, wlspic_error *error) {
    sim->state.particles.count = seeds->count;
    list_arrays(sim, seeds);
    allocate_arrays(sim, seeds->count);
    TRY(device_status(&sim->device, error));
    Uploader uploader = {sim, seeds, malloc(seeds->count * sizeof(double))};
    const bool is_stressed = has_initial_stress(sim->problem);
    double(*stress)[6] = is_stressed ? malloc(seeds->count * sizeof *stress) : NULL;
    const bool has_room = uploader.values && (stress || !is_stressed);
    wlspic_status status = has_room ? WLSPIC_OK : out_of_memory(error);
    if (has_room)
        send_seeds(&uploader);
    if (has_room && stress)
        status = send_initial_stress(&uploader, stress, error);
    free(stress);
    free(uploader.values);
    return status ? status : device_status(&sim->device, error);
}
