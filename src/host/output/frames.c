/* The particle and surface series. */
#include "columns.h"
#include "host/driver/observe.h"
#include "host/support/names.h"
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

enum { COMMON_ARRAYS = sizeof particle_arrays / sizeof *particle_arrays };

/* All that the writer needs, so that it shares nothing with the simulation. */
typedef struct {
    const char *folder;
    VtkMesh particles, surface; /* their records are malloc'ed */
    VtkArray arrays[COMMON_ARRAYS + 3];
    int frames;
    double times[];
} Frame;

static wlspic_status write_series(const char *folder, VtkSeries series, wlspic_error *error) {
    return write_file(folder, make_path("%s.pvd", series.name).text, write_vtk_series, &series,
                      error);
}

/* The series is rewritten after its frame, so it never lists a file that is not whole. */
static wlspic_status add_to_series(const Frame *frame, const char *name, const VtkMesh *mesh,
                                   wlspic_error *error) {
    TRY(make_folder(make_path("%s/%s", frame->folder, name).text, error));
    TRY(write_file(frame->folder, make_path(VTK_FRAME_PATH, name, name, frame->frames - 1).text,
                   write_vtk_mesh, mesh, error));
    return write_series(frame->folder, (VtkSeries){name, frame->frames, frame->times}, error);
}

static void free_frame(Frame *frame) {
    free((void *)frame->particles.records);
    free((void *)frame->surface.records);
    free(frame);
}

static wlspic_status store_frame(void *argument, wlspic_error *error) {
    Frame *frame = argument;
    wlspic_status status = add_to_series(frame, "particles", &frame->particles, error);
    if (status == WLSPIC_OK && frame->surface.records)
        status = add_to_series(frame, "surface", &frame->surface, error);
    free_frame(frame);
    return status;
}

static bool has_surface(const Simulation *sim) {
    return has_family(&sim->problem, FAMILY_WLS) || sim->summary.hand_overs > 0;
}

static wlspic_status take_surface(Simulation *sim, Frame *frame, wlspic_error *error) {
    SurfaceVertex *vertices;
    int facets = 0;
    wlspic_status status = observe_surface(sim, &vertices, &facets, error);
    frame->surface = (VtkMesh){.records = vertices,
                               .count = (size_t)facets * sim->problem.dimension,
                               .record_bytes = sizeof *vertices,
                               .points_per_cell = sim->problem.dimension,
                               .arrays = surface_arrays,
                               .array_count = sizeof surface_arrays / sizeof *surface_arrays};
    return status;
}

/* The frame takes the simulation's observations for its own. */
static wlspic_status take_particles(Simulation *sim, Frame *frame, wlspic_error *error) {
    TRY(observe_particles(sim, error));
    int count = COMMON_ARRAYS;
    memcpy(frame->arrays, particle_arrays, sizeof particle_arrays);
    if (sim->state.particles.plastic_strain)
        frame->arrays[count++] = (VtkArray){"plastic_strain", 1, false, particle_plastic_strain};
    if (can_fail(&sim->problem))
        frame->arrays[count++] = (VtkArray){"failed", 1, true, particle_failed};
    if (sim->state.particles.exact_stress)
        frame->arrays[count++] = (VtkArray){"displacement_error", 1, false, particle_error};
    frame->particles = (VtkMesh){.records = sim->observations,
                                 .count = sim->summary.particles,
                                 .record_bytes = sizeof(Observation),
                                 .is_present = is_in_grid,
                                 .points_per_cell = 1,
                                 .arrays = frame->arrays,
                                 .array_count = count};
    sim->observations = NULL;
    sim->observed_step = -1;
    return WLSPIC_OK;
}

wlspic_status write_frame(Results *results, wlspic_error *error) {
    Simulation *sim = results->sim;
    TRY(finish_job(&results->writer, error));
    double *times = grow_array(sim->frame_times, sim->frames, sizeof *times);
    if (!times)
        return out_of_memory(error);
    sim->frame_times = times;
    times[sim->frames++] = sim->clock.time;
    Frame *frame = calloc(1, sizeof *frame + sim->frames * sizeof *times);
    if (!frame)
        return out_of_memory(error);
    frame->folder = results->folder;
    frame->frames = (int)sim->frames;
    memcpy(frame->times, times, sim->frames * sizeof *times);
    wlspic_status status = take_particles(sim, frame, error);
    if (status == WLSPIC_OK && has_surface(sim))
        status = take_surface(sim, frame, error);
    if (status == WLSPIC_OK)
        start_job(&results->writer, store_frame, frame);
    else
        free_frame(frame);
    return status;
}

wlspic_status trim_frames(const Results *results, wlspic_error *error) {
    const Simulation *sim = results->sim;
    const char *folder = results->folder;
    for (const char *const *name = NAMES("particles", "surface"); *name; name++) {
        if (file_exists(folder, *name))
            TRY(write_series(folder, (VtkSeries){*name, (int)sim->frames, sim->frame_times},
                             error));
        int frame = (int)sim->frames;
        while (remove(make_path("%s/" VTK_FRAME_PATH, folder, *name, *name, frame).text) == 0)
            frame++;
    }
    return WLSPIC_OK;
}
