/* Builds a case in memory, steps it, and reads particle arrays.
 *
 *     cc falling_disk.c $(pkg-config --cflags --libs wlspic) -o falling_disk */
#include <stdio.h>
#include <stdlib.h>
#include <wlspic.h>

static const char disk[] =
    "grid: {min: [0, 0], max: [1, 1], cell_size: 1/32}\n"
    "time: {end: 0.3}\n"
    "materials:\n"
    "  gel: {model: neo_hookean, youngs_modulus: 1e5, poisson_ratio: 0.3, density: 1000}\n"
    "bodies:\n"
    "  - {material: gel, shape: {disk: {center: [0.5, 0.75], radius: 0.2}}}\n";

static wlspic_status print_height(wlspic_simulation *simulation, wlspic_error *error) {
    const wlspic_summary *summary = wlspic_get_summary(simulation);
    const size_t count = (size_t)summary->particles;
    double *y = calloc(2 * count, sizeof *y);
    if (!y) {
        snprintf(error->message, sizeof error->message, "out of memory");
        return WLSPIC_RESOURCE_FAILED;
    }
    double *mass = y + count;
    wlspic_status status = wlspic_copy_particles(simulation, "y", y, count, NULL, error);
    if (status == WLSPIC_OK)
        status = wlspic_copy_particles(simulation, "mass", mass, count, NULL, error);
    double moment = 0;
    double total = 0;
    for (size_t id = 0; id < count; id++) {
        moment += mass[id] * y[id];
        total += mass[id];
    }
    if (status == WLSPIC_OK)
        printf("time %.6f  height %.6f\n", summary->time, moment / total);
    free(y);
    return status;
}

int main(void) {
    wlspic_error error;
    wlspic_settings settings = WLSPIC_SETTINGS_INIT;
    settings.deterministic = true;
    wlspic_case *input = NULL;
    wlspic_simulation *simulation = NULL;
    bool failed = wlspic_case_parse(disk, "disk", &input, &error) ||
                  wlspic_case_set(input, "gravity", "[0, -9.81]", &error) ||
                  wlspic_create_with(input, &settings, &simulation, &error);
    for (int i = 1; i <= 3 && !failed; i++)
        failed = wlspic_advance(simulation, 0.1 * i, &error) || print_height(simulation, &error);
    if (failed)
        fprintf(stderr, "%s\n", error.message);
    wlspic_destroy(simulation);
    wlspic_case_free(input);
    return failed;
}
