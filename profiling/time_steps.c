/* Times one case for bench.py, and prints JSON. The rate is that of a window of steps, sorts
 * included. Stages are timed in further steps, if any are asked for, since that adds waits. */
#include "host/driver/particles/observe.h"
#include "setup.h"

/* Of the particles' positions, to show that two runs have the same bits. */
static unsigned long long fingerprint(Simulation *sim) {
    wlspic_error error;
    insist(observe_particles(sim, &error), &error);
    unsigned long long hash = 0;
    for (int id = 0; id < sim->summary.particles; id++)
        for (int k = 0; k < 3; k++) {
            unsigned long long bits;
            memcpy(&bits, &observation_of(sim, id)->position[k], sizeof bits);
            hash = hash * 1099511628211U ^ bits;
        }
    return hash;
}

int main(int argc, char **argv) {
#define STAGE_NAME(name, ...) #name,
    static const char *const names[] = {ALL_STAGES(STAGE_NAME) "sort"};
    const int steps = argc > 5 ? (int)strtol(argv[3], NULL, 10) : 0;
    if (steps < 1) {
        fprintf(stderr, "Usage: %s cpu|cuda THREADS STEPS STAGE_STEPS CASE [KEY=VALUE]...\n",
                argv[0]);
        return 2;
    }
    const int stage_steps = (int)strtol(argv[4], NULL, 10);
    Simulation *sim = create_from(argv + 5, options_from(argv + 1));
    const wlspic_summary *summary = &sim->summary;
    double particles = (double)(summary->particles - summary->surface_particles);
    take_steps(sim, 3);
    const double before = summary->step_seconds;
    take_steps(sim, steps);
    const double seconds = summary->step_seconds - before;
    double stage_seconds[STAGE_COUNT + 1] = {0};
    sim->stage_seconds = stage_seconds;
    take_steps(sim, stage_steps);
    sim->stage_seconds = NULL;

    printf("{\"device\": \"%s\", \"particles\": %.0f, \"rate\": %g, \"bytes\": %g, "
           "\"steps\": %g, \"sorts\": %g, ",
           summary->device, particles, particles * steps / seconds,
           (double)summary->peak_memory_bytes / particles, (double)summary->steps,
           (double)summary->sorts - 1);
    printf("\"fingerprint\": \"%llx\", \"stages\": {", fingerprint(sim));
    for (int stage = 0; stage_steps > 0 && stage <= STAGE_COUNT; stage++)
        printf("%s\"%s\": %g", stage ? ", " : "", names[stage],
               stage_seconds[stage] / stage_steps / particles);
    printf("}}\n");
    wlspic_destroy(sim);
    return 0;
}
