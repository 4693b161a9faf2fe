/* Takes an ordinary step of a case on the PTX interpreter, and then sorts, for kernel_report.py. It
 * prints the host's calls as JSON, and has the interpreter write the step's counters. */
#include "../tests/gpusim/gpusim.h"
#include "host/driver/particles/sort.h"
#include "host/driver/simulation.h"
#include "host/support/files.h"
#include "setup.h"

static void print_calls(const char *name) {
    printf("\"%s\": {\"allocations\": %llu, \"waits\": %llu, \"launches\": %llu, \"copies\": %llu, "
           "\"graph_launches\": %llu}, ",
           name, (unsigned long long)gpusim_calls.allocations,
           (unsigned long long)gpusim_calls.waits, (unsigned long long)gpusim_calls.kernel_launches,
           (unsigned long long)gpusim_calls.copies,
           (unsigned long long)gpusim_calls.graph_launches);
}

/* The first steps, in which particles drift from where they were sorted, are left to the CPU. */
static Simulation *warmed_up(char **words, const char *checkpoint) {
    enum { WARM_UP = 8 };
    wlspic_error error;
    Simulation *sim =
        create_from(words, (wlspic_options){.backend = WLSPIC_BACKEND_CPU, .threads = 1});
    take_steps(sim, WARM_UP);
    insist(wlspic_save(sim, checkpoint, &error), &error);
    wlspic_destroy(sim);
    sim = create_from(words, (wlspic_options){.backend = WLSPIC_BACKEND_CUDA});
    insist(wlspic_restore(sim, checkpoint, &error), &error);
    return sim;
}

int main(int argc, char **argv) {
    if (argc < 3) {
        fprintf(stderr, "Usage: %s FOLDER CASE [--deterministic] [KEY=VALUE]...\n", argv[0]);
        return 2;
    }
    Simulation *sim = warmed_up(argv + 2, make_path("%s/checkpoint.bin", argv[1]).text);
    int64_t sorts;
    do {
        sorts = sim->summary.sorts;
        gpusim_reset_counters();
        take_steps(sim, 1);
    } while (sim->summary.sorts != sorts);
    gpusim_write_counters(make_path("%s/counters.csv", argv[1]).text);
    putchar('{');
    print_calls("step");
    sort_particles(sim); /* the first allocates its work space */
    gpusim_reset_counters();
    sort_particles(sim);
    print_calls("sort");
    printf("\"particles\": %lld}\n",
           (long long)(sim->summary.particles - sim->summary.surface_particles));
    wlspic_destroy(sim);
    return 0;
}
