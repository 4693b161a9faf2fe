/* A user's program for release 0.2.0. It throws and pushes a block, and prints what each call
 * gave. It calls every function that this release added to the header. */
#include "wlspic.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

static wlspic_error error;

static void insist(wlspic_status status) {
    if (status == WLSPIC_OK)
        return;
    fprintf(stderr, "%s\n", error.message);
    exit(1);
}

/* Memory that ends at a forbidden page, so that a library which takes it to be larger crashes. */
static void *fenced(size_t bytes) {
    const size_t page = (size_t)sysconf(_SC_PAGESIZE);
    const size_t room = (bytes / page + 1) * page;
    char *memory =
        mmap(NULL, room + page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (memory == MAP_FAILED || mprotect(memory + room, page, PROT_NONE) != 0)
        exit(1);
    return memset(memory + room - bytes, 0xff, bytes);
}

static bool count_calls(const wlspic_summary *summary, void *calls) {
    ++*(int *)calls;
    return summary->ended_by == NULL || strcmp(summary->ended_by, "end") == 0;
}

static double *column(wlspic_simulation *simulation, const char *name, size_t *count) {
    insist(wlspic_copy_particles(simulation, name, NULL, 0, count, &error));
    double *values = fenced(*count * sizeof *values);
    insist(wlspic_copy_particles(simulation, name, values, *count, NULL, &error));
    return values;
}

static double last_row(const wlspic_simulation *simulation, const char *name) {
    size_t rows;
    insist(wlspic_copy_history(simulation, name, NULL, 0, &rows, &error));
    double *values = fenced(rows * sizeof *values);
    insist(wlspic_copy_history(simulation, name, values, rows, NULL, &error));
    return values[rows - 1];
}

/* A speed of 0.25 along x, and a force that gives an acceleration of -2 along y. */
static void throw_and_push(wlspic_simulation *simulation) {
    size_t count;
    double *values = column(simulation, "mass", &count);
    for (size_t id = 0; id < count; id++)
        values[id] *= -2;
    insist(wlspic_set_particles(simulation, "fy", values, count, &error));
    for (size_t id = 0; id < count; id++)
        values[id] = 0.25;
    insist(wlspic_set_particles(simulation, "vx", values, count, &error));
    printf("refused %d\n", wlspic_set_particles(simulation, "J", values, count, NULL));
}

static void print_names(const wlspic_simulation *simulation) {
    char *text;
    insist(wlspic_list_particle_columns(simulation, &text, &error));
    printf("has_Fxy %d\n", strstr(text, "\nFxy\n") != NULL);
    wlspic_free(text);
    insist(wlspic_list_history_columns(simulation, &text, &error));
    printf("has_spin %d\n", strstr(text, "\nangular_momentum_z\n") != NULL);
    wlspic_free(text);
}

static void print_summary(const wlspic_summary *summary) {
    printf("backend %s\nmethod %s\n", summary->backend, summary->method);
    printf("steps %d\ntime %g\n", (int)summary->steps, summary->time);
    printf("quality %s\ndoubts %d\n", summary->quality, summary->doubt_count);
    printf("added %d\nended_by %s\n", (int)summary->added_particles, summary->ended_by);
    printf("increments %d\nhas_residual %d\n", summary->increments, !isnan(summary->residual));
    printf("has_why_no_gpu %d\n", summary->why_no_gpu != NULL);
}

int main(void) {
    wlspic_settings *settings = fenced(sizeof *settings);
    *settings = (wlspic_settings)WLSPIC_SETTINGS_INIT;
    settings->backend = WLSPIC_BACKEND_CPU;
    settings->threads = 3;
    char device[400];
    insist(wlspic_describe_device_with(settings, device, sizeof device, &error));
    printf("threads %.1s\nlibraries %d\n", device, wlspic_has_hdf5() + wlspic_has_assimp());
    wlspic_case *input;
    insist(wlspic_case_parse(
        "{grid: {min: [0, 0], max: [1, 2], cell_size: 0.1}, time: {end: 0.5, step: 0.01},"
        " materials: {m: {model: neo_hookean, youngs_modulus: 1, poisson_ratio: 0, density: 5}},"
        " bodies: [{material: m, shape: {box: {min: [0.3, 1.3], max: [0.7, 1.5]}}}]}",
        "block", &input, &error));
    insist(wlspic_test_material(input, "m", 0.1, 1, 0, "material", &error));
    wlspic_simulation *simulation;
    insist(wlspic_create_with(input, settings, &simulation, &error));
    wlspic_case_free(input);
    throw_and_push(simulation);
    int calls = 0;
    insist(wlspic_continue(simulation, INT64_MAX, INFINITY, count_calls, &calls, &error));
    printf("was_told %d\n", calls > 0);
    print_names(simulation);
    print_summary(wlspic_get_summary(simulation));
    size_t count;
    printf("fall %.9g\n", column(simulation, "Y", &count)[0] - column(simulation, "y", &count)[0]);
    printf("momentum %.9g\n", last_row(simulation, "momentum_x"));
    wlspic_destroy(simulation);
    return 0;
}
