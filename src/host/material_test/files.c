/* The test of a material, as the C API offers it. */
#include "host/driver/history/columns.h"
#include "paths.h"

#include <stdlib.h>

typedef struct {
    const wlspic_case *input;
    MaterialTest test;
    Columns columns;
} Job;

static double reading_at(const void *reading, int index) {
    return ((const double *)reading)[index];
}

static double equivalent_stress(const void *reading, int index) {
    return von_mises((const double *)reading + index);
}

static Columns list_columns(const MaterialTables *materials) {
    Columns columns = {0};
    add_column(&columns, reading_at, READING_TIME, "time");
    add_column(&columns, reading_at, READING_STRAIN, "strain");
    add_vector(&columns, 3, reading_at, READING_STRETCH, "stretch_");
    add_stress(&columns, 3, reading_at, READING_STRESS, "s");
    add_column(&columns, equivalent_stress, READING_STRESS, "von_mises");
    add_column(&columns, reading_at, READING_VOLUME_RATIO, "J");
    add_column(&columns, reading_at, READING_ENERGY, "strain_energy");
    add_column(&columns, reading_at, READING_DISSIPATION, "dissipation");
    add_state_variables(&columns, 3, reading_at, READING_STATE, materials);
    return columns;
}

static void write_paths_csv(FILE *file, const void *content) {
    const Job *job = content;
    fputs("path,", file);
    write_names(file, &job->columns);
    for (const PathResult *path = job->test.path; path < job->test.path + PATHS; path++)
        for (int row = 0; row < path->count; row++) {
            fprintf(file, "%s,", path->name);
            write_values(file, &job->columns, path->reading[row]);
        }
}

static void run_test(Guard *guard, void *argument) {
    Job *job = argument;
    read_lone_material(guard, job->input, job->test.material, &job->test.problem);
    drive_paths(guard, &job->test);
}

static wlspic_status write_results(Job *job, const char *folder, wlspic_error *error) {
    job->columns = list_columns(&job->test.problem.materials);
    if (!job->columns.column)
        return out_of_memory(error);
    Path earlier = {""};
    TRY(make_folder(folder, error));
    TRY(set_aside(folder, (const char *const[]){"material.csv", "material.svg", NULL}, &earlier,
                  error));
    TRY(write_file(folder, "material.csv", write_paths_csv, job, error));
    return write_file(folder, "material.svg", write_paths_svg, &job->test, error);
}

wlspic_status wlspic_test_material(const wlspic_case *input, const char *name, double strain,
                                   double rate, double pressure, const char *folder,
                                   wlspic_error *error) {
    if (!(fabs(strain) >= 1e-9 && fabs(strain) <= 10))
        return fail(error, WLSPIC_BAD_INPUT,
                    "the strain must be from -10 to 10, and not 0; it is %g", strain);
    if (!(rate > 0 && isfinite(rate)))
        return fail(error, WLSPIC_BAD_INPUT, "the rate must be above 0, not %g", rate);
    if (!(pressure >= 0 && isfinite(pressure)))
        return fail(error, WLSPIC_BAD_INPUT, "the pressure must be 0 or more, not %g", pressure);
    Job job = {.input = input, .test = {.material = name, .loading = {strain, rate, pressure}}};
    Arena arena = {0};
    wlspic_status status = guarded_call(&arena, error, run_test, &job);
    if (status == WLSPIC_OK)
        status = write_results(&job, folder, error);
    free(job.columns.column);
    arena_free(&arena);
    return status;
}
