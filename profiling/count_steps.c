/* Takes a few ordinary steps of a case on the PTX interpreter, for kernel_report.py. It prints the
 * host's calls as JSON; the interpreter writes the kernels' counters as the process ends. */
#include "../tests/gpusim/gpusim.h"
#include "host/driver/simulation.h"
#include "setup.h"

int main(int argc, char **argv) {
    enum { WARM_UP = 8, STEPS = 2 };
    if (argc < 2) {
        fprintf(stderr, "Usage: %s CASE [--deterministic] [KEY=VALUE]...\n", argv[0]);
        return 2;
    }
    Simulation *sim = create_from(argv + 1, (wlspic_options){.backend = WLSPIC_BACKEND_CUDA});
    take_steps(sim, WARM_UP); /* so that particles have drifted from where they were sorted */
    int64_t sorts = sim->summary.sorts;
    gpusim_watch(sim->buffers[BUFFER_PARTICLES].data);
    gpusim_reset_counters();
    sim->seconds_per_step = 1e-9; /* as on a GPU, the steps then fit one batch */
    take_steps(sim, STEPS);
    if (sim->summary.sorts != sorts) {
        fprintf(stderr, "The steps that were counted included a sort.\n");
        return 1;
    }
    printf("{\"particles\": %lld, \"steps\": %d, \"allocations\": %llu, \"waits\": %llu, "
           "\"kernel_launches\": %llu, \"graph_launches\": %llu}\n",
           (long long)(sim->summary.particles - sim->summary.surface_particles), STEPS,
           (unsigned long long)gpusim_calls.allocations, (unsigned long long)gpusim_calls.waits,
           (unsigned long long)gpusim_calls.kernel_launches,
           (unsigned long long)gpusim_calls.graph_launches);
    wlspic_destroy(sim);
    return 0;
}
