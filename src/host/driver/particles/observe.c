#include "observe.h"

#include "../family.h"
#include "../queue.h"
#include "../setup/devices.h"
#include "kernels/cpu/pages.h"
#include "sort.h"

#include <stdlib.h>
#include <string.h>

enum { CHUNK = 8192 }; /* particles at a time, so that output needs little device memory */

static void observe_range(Simulation *sim, bool of_tracers, int first, int size,
                          void *observations) {
    Device *device = &sim->device;
    Reports *reports = &sim->state.reports;
    const size_t bytes = observation_bytes(reports->reported_rows);
    reports->first_particle = first;
    reports->is_of_tracers = of_tracers;
    reports->observations = reserve(sim, BUFFER_REPORT, size, bytes);
    device->backend->clear(device, reports->observations, size * bytes);
    CALL_FAMILIES(prepare_observations, sim, size);
    run_stage(sim, STAGE_observe_particle, size);
    if (of_tracers)
        run_stage(sim, STAGE_observe_tracer, size);
    device->backend->download(device, observations, reports->observations, size * bytes);
}

wlspic_status observe_one(Simulation *sim, int index, Observation *observation,
                          wlspic_error *error) {
    Observation *whole = calloc(1, observation_bytes(sim->state.reports.reported_rows));
    if (!whole)
        return out_of_memory(error);
    CALL_FAMILIES(prepare_output, sim);
    observe_range(sim, false, index, 1, whole);
    *observation = *whole;
    free(whole);
    return device_status(&sim->device, error);
}

static void observe_all(Simulation *sim, bool of_tracers, void *chunk) {
    Device *device = &sim->device;
    const int rows = sim->state.reports.reported_rows;
    const int count = of_tracers ? sim->state.tracers.count : sim->state.particles.count;
    for (int first = 0; first < count; first += CHUNK) {
        const int size = count - first < CHUNK ? count - first : CHUNK;
        observe_range(sim, of_tracers, first, size, chunk);
        if (device_failed(device))
            return;
#pragma omp parallel for num_threads(host_threads(device)) if (size == CHUNK)
        for (int i = 0; i < size; i++) {
            const Observation *seen = observation_at(chunk, rows, i);
            if (!(seen->tag & TAG_ADDED))
                memcpy(observation_of(sim, seen->id), seen, observation_bytes(rows));
        }
    }
}

wlspic_status observe_particles(Simulation *sim, wlspic_error *error) {
    if (sim->observed_step == sim->clock.step)
        return WLSPIC_OK;
    Reports *reports = &sim->state.reports;
    const size_t bytes = observation_bytes(reports->reported_rows);
    if (!sim->observations.records || sim->observations.count != sim->particle_ids) {
        free(sim->observations.records);
        sim->observations =
            (Observations){allocate_array(sim->particle_ids * bytes), sim->particle_ids};
    }
    void *chunk = malloc(CHUNK * bytes);
    if (!sim->observations.records || !chunk) {
        free(chunk);
        return out_of_memory(error);
    }
    Device *device = &sim->device;
    const int ids = (int)sim->particle_ids;
#pragma omp parallel for num_threads(host_threads(device)) if (ids > CHUNK)
    for (int id = 0; id < ids; id++)
        *observation_of(sim, id) = (Observation){.id = id, .tag = TAG_GONE};
    CALL_FAMILIES(prepare_output, sim);
    observe_all(sim, false, chunk);
    observe_all(sim, true, chunk);
    free(chunk);
    TRY(device_status(device, error));
    sim->observed_step = sim->clock.step;
    return WLSPIC_OK;
}

wlspic_status observe_surface(Simulation *sim, SurfaceVertex **vertices, int *facets,
                              wlspic_error *error) {
    Device *device = &sim->device;
    Reports *reports = &sim->state.reports;
    int cells = runs_wls(sim) ? node_count(sim) : 0;
    *vertices = NULL;
    /* The sort's work space is idle between steps. */
    reports->facet_count = reserve(sim, BUFFER_ORDER, cells + 1, sizeof(int32_t));
    reports->first_facet = reserve(sim, BUFFER_SPARE_ORDER, cells + 1, sizeof(int32_t));
    TRY(device_status(device, error));
    CALL_FAMILIES(prepare_output, sim);
    run_stage(sim, STAGE_count_facets, cells);
    int total = sum_counts(sim, reports->facet_count, reports->first_facet, cells);

    size_t bytes = (size_t)total * sim->problem->dimension * sizeof(SurfaceVertex);
    reports->vertices = reserve(sim, BUFFER_REPORT, bytes, 1);
    run_stage(sim, STAGE_write_facets, cells);
    *facets = total;
    *vertices = malloc(bytes + 1);
    if (!*vertices)
        return out_of_memory(error);
    device->backend->download(device, *vertices, reports->vertices, bytes);
    return device_status(device, error);
}
