/* The particle and surface series. */
#include "columns.h"
#include "results.h"
#include "vtk.h"

#include <stdlib.h>
#include <string.h>

/* Defines the reader of an array whose component k, in `record`, is `value`. */
#define READER(name, Record, components, value)          \
    static void name(const void *item, double *values) { \
        const Record *record = item;                     \
        for (int k = 0; k < (components); k++)           \
            values[k] = (value);                         \
    }

READER(particle_position, Observation, 3, record->position[k])
READER(particle_id, Observation, 1, record->id)
READER(particle_body, Observation, 1, record->tag &TAG_BODY)
READER(particle_displacement, Observation, 3, record->position[k] - record->reference[k])
READER(particle_velocity, Observation, 3, record->velocity[k])
READER(particle_stress, Observation, 6, record->stress[k])
READER(particle_von_mises, Observation, 1, von_mises(record->stress))
READER(particle_mass, Observation, 1, record->mass)
READER(particle_volume_ratio, Observation, 1, record->volume_ratio)
READER(particle_error, Observation, 1, record->error)
READER(particle_plastic_strain, Observation, 1, record->plastic_strain)
READER(particle_failed, Observation, 1, (record->tag & TAG_FAILED) != 0)
READER(vertex_position, SurfaceVertex, 3, record->position[k])
READER(vertex_velocity, SurfaceVertex, 3, record->velocity[k])
READER(vertex_stress, SurfaceVertex, 6, record->stress[k])
READER(vertex_von_mises, SurfaceVertex, 1, von_mises(record->stress))

static const VtkArray particle_arrays[] = {
    {"position", 3, false, particle_position},
    {"id", 1, true, particle_id},
    {"body", 1, true, particle_body},
    {"displacement", 3, false, particle_displacement},
    {"velocity", 3, false, particle_velocity},
    {"stress", 6, false, particle_stress},
    {"von_mises", 1, false, particle_von_mises},
    {"mass", 1, false, particle_mass},
    {"J", 1, false, particle_volume_ratio},
};

static const VtkArray surface_arrays[] = {
    {"position", 3, false, vertex_position},
    {"velocity", 3, false, vertex_velocity},
    {"stress", 6, false, vertex_stress},
    {"von_mises", 1, false, vertex_von_mises},
};

static bool is_in_grid(const void *record) {
    return !(((const Observation *)record)->tag & TAG_GONE);
}

/* The series is rewritten after its frame, so it never lists a file that is not whole. */
static wlspic_status add_to_series(const Results *results, const char *name, const VtkMesh *mesh,
                                   wlspic_error *error) {
    const char *folder = results->folder;
    TRY(make_folder(make_path("%s/%s", folder, name).text, error));
    TRY(write_file(folder, make_path(VTK_FRAME_PATH, name, name, results->frames - 1).text,
                   write_vtk_mesh, mesh, error));
    VtkSeries series = {name, results->frames, results->frame_times};
    return write_file(folder, make_path("%s.pvd", name).text, write_vtk_series, &series, error);
}

static wlspic_status write_surface(const Results *results, wlspic_error *error) {
    Simulation *sim = results->sim;
    SurfaceVertex *vertices;
    int facets = 0;
    wlspic_status status = observe_surface(sim, &vertices, &facets, error);
    VtkMesh mesh = {.records = vertices,
                    .count = (size_t)facets * sim->problem.dimension,
                    .record_bytes = sizeof *vertices,
                    .points_per_cell = sim->problem.dimension,
                    .arrays = surface_arrays,
                    .array_count = sizeof surface_arrays / sizeof *surface_arrays};
    if (status == WLSPIC_OK)
        status = add_to_series(results, "surface", &mesh, error);
    free(vertices);
    return status;
}

wlspic_status write_frame(Results *results, wlspic_error *error) {
    Simulation *sim = results->sim;
    double *times = grow_array(results->frame_times, results->frames, sizeof *times);
    if (!times)
        return out_of_memory(error);
    results->frame_times = times;
    times[results->frames++] = sim->clock.time;
    TRY(observe_particles(sim, error));
    VtkArray arrays[sizeof particle_arrays / sizeof *particle_arrays + 3];
    int count = sizeof particle_arrays / sizeof *particle_arrays;
    memcpy(arrays, particle_arrays, sizeof particle_arrays);
    if (sim->state.particles.plastic_strain)
        arrays[count++] = (VtkArray){"plastic_strain", 1, false, particle_plastic_strain};
    if (can_fail(&sim->problem))
        arrays[count++] = (VtkArray){"failed", 1, true, particle_failed};
    if (sim->state.particles.exact_stress)
        arrays[count++] = (VtkArray){"displacement_error", 1, false, particle_error};
    VtkMesh mesh = {.records = sim->observations,
                    .count = sim->summary.particles,
                    .record_bytes = sizeof(Observation),
                    .is_present = is_in_grid,
                    .points_per_cell = 1,
                    .arrays = arrays,
                    .array_count = count};
    TRY(add_to_series(results, "particles", &mesh, error));
    bool has_surface = has_family(&sim->problem, FAMILY_WLS) || sim->summary.hand_overs > 0;
    return has_surface ? write_surface(results, error) : WLSPIC_OK;
}
