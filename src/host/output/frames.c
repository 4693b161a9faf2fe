/* The files of the particle and surface series. */
#include "frame_arrays.h"
#include "host/driver/particles/observe.h"
#include "host/driver/setup/devices.h"
#include "host/formats/vtkhdf.h"
#include "kernels/cpu/pages.h"
#include "results.h"

#include <stdlib.h>
#include <string.h>

static const char *const series_names[SERIES_COUNT] = {"particles", "surface"};

/* All that the writer needs, so that it shares nothing with the simulation. */
typedef struct {
    const char *folder;
    VtkMesh mesh[SERIES_COUNT]; /* it owns their arrays, and the surface's records */
    bool is_hdf;
    int threads;
    int frames;
    double times[];
} Frame;

static Path hdf_path(const char *folder, Series series) {
    return make_path("%s/%s.vtkhdf", folder, series_names[series]);
}

static wlspic_status write_series(const char *folder, VtkSeries series, wlspic_error *error) {
    return write_file(folder, make_path("%s.pvd", series.name).text, write_vtk_series, &series,
                      error);
}

/* A list of frames is rewritten after its frame, so it never names a file that is not whole. */
static wlspic_status add_to_series(const Frame *frame, Series series, wlspic_error *error) {
    const char *name = series_names[series];
    const int last = frame->frames - 1;
    if (frame->is_hdf)
        return add_vtkhdf_frame(hdf_path(frame->folder, series).text, &frame->mesh[series],
                                frame->times[last], frame->threads, error);
    TRY(make_folder(make_path("%s/%s", frame->folder, name).text, error));
    TRY(write_file(frame->folder, make_path(VTK_FRAME_PATH, name, name, last).text, write_vtk_mesh,
                   &frame->mesh[series], error));
    return write_series(frame->folder, (VtkSeries){name, frame->frames, frame->times}, error);
}

static void free_frame(Frame *frame) {
    for (Series series = 0; series < SERIES_COUNT; series++)
        free((void *)frame->mesh[series].arrays);
    free((void *)frame->mesh[SERIES_SURFACE].records);
    free(frame);
}

static wlspic_status store_frame(void *argument, wlspic_error *error) {
    Frame *frame = argument;
    wlspic_status status = WLSPIC_OK;
    for (Series series = 0; series < SERIES_COUNT && status == WLSPIC_OK; series++)
        if (frame->mesh[series].records)
            status = add_to_series(frame, series, error);
    free_frame(frame);
    return status;
}

static bool has_surface(const Simulation *sim) {
    return runs_wls(sim) || sim->summary.hand_overs > 0;
}

static wlspic_status take_surface(Simulation *sim, VtkMesh *mesh, wlspic_error *error) {
    *mesh = describe_series(sim, SERIES_SURFACE);
    if (!mesh->arrays)
        return out_of_memory(error);
    SurfaceVertex *vertices;
    int facets = 0;
    const wlspic_status status = observe_surface(sim, &vertices, &facets, error);
    mesh->records = vertices;
    mesh->count = (size_t)facets * sim->problem->dimension;
    return status;
}

/* The frame takes the simulation's observations for its own. The last leaves a copy for final.csv.
 */
static wlspic_status take_particles(Results *results, VtkMesh *mesh, wlspic_error *error) {
    Simulation *sim = results->sim;
    if (sim->observations.records)
        free(results->frame.records);
    else
        sim->observations = results->frame;
    results->frame = (Observations){0};
    TRY(observe_particles(sim, error));
    *mesh = describe_series(sim, SERIES_PARTICLES);
    if (!mesh->arrays)
        return out_of_memory(error);
    results->frame = sim->observations;
    mesh->records = results->frame.records;
    mesh->count = results->frame.count;
    const size_t bytes = mesh->count * mesh->record_bytes;
    sim->observations.records =
        sim->summary.ended_by && sim->problem->output.final_csv ? allocate_array(bytes) : NULL;
    if (sim->observations.records)
        memcpy(sim->observations.records, mesh->records, bytes);
    else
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
    frame->is_hdf = sim->problem->output.frames_are_hdf;
    frame->threads = host_threads(&sim->device);
    frame->frames = (int)sim->frames;
    memcpy(frame->times, times, sim->frames * sizeof *times);
    wlspic_status status = take_particles(results, &frame->mesh[SERIES_PARTICLES], error);
    if (status == WLSPIC_OK && has_surface(sim))
        status = take_surface(sim, &frame->mesh[SERIES_SURFACE], error);
    if (status == WLSPIC_OK)
        start_job(&results->writer, store_frame, frame);
    else
        free_frame(frame);
    return status;
}

void close_frames(Results *results) {
    free(results->frame.records);
    results->frame.records = NULL;
    for (Series series = 0; series < SERIES_COUNT; series++)
        remove_vtkhdf_spare(hdf_path(results->folder, series).text);
}

wlspic_status check_frames(const Results *results, wlspic_error *error) {
    const Simulation *sim = results->sim;
    const bool is_hdf = sim->problem->output.frames_are_hdf;
    bool matches = !file_exists(results->folder, is_hdf ? "particles.pvd" : "particles.vtkhdf");
    for (Series series = 0; series < SERIES_COUNT && matches; series++) {
        const Path path = hdf_path(results->folder, series);
        if (!is_hdf || !file_exists(results->folder, base_name(path.text)))
            continue;
        const VtkMesh mesh = describe_series(sim, series);
        const wlspic_status status =
            mesh.arrays ? vtkhdf_matches(path.text, &mesh, &matches, error) : out_of_memory(error);
        free((void *)mesh.arrays);
        TRY(status);
    }
    return matches ? WLSPIC_OK
                   : fail(error, WLSPIC_BAD_INPUT,
                          "the frames in '%s' were written with another output.format, "
                          "output.fields or output.precision; "
                          "to resume, give those as its case.yaml has them",
                          results->folder);
}

static wlspic_status trim_hdf_series(const Results *results, Series series, wlspic_error *error) {
    const VtkMesh mesh = describe_series(results->sim, series);
    const wlspic_status status = mesh.arrays ? trim_vtkhdf(hdf_path(results->folder, series).text,
                                                           (int)results->sim->frames, &mesh, error)
                                             : out_of_memory(error);
    free((void *)mesh.arrays);
    return status;
}

static wlspic_status trim_xml_series(const Results *results, Series series, wlspic_error *error) {
    const char *folder = results->folder;
    const char *name = series_names[series];
    int frame = (int)results->sim->frames;
    if (file_exists(folder, name))
        TRY(write_series(folder, (VtkSeries){name, frame, results->sim->frame_times}, error));
    while (remove(make_path("%s/" VTK_FRAME_PATH, folder, name, name, frame).text) == 0)
        frame++;
    return WLSPIC_OK;
}

wlspic_status trim_frames(const Results *results, wlspic_error *error) {
    for (Series series = 0; series < SERIES_COUNT; series++)
        TRY((results->sim->problem->output.frames_are_hdf ? trim_hdf_series : trim_xml_series)(
            results, series, error));
    return WLSPIC_OK;
}
