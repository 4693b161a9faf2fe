/* The C API's calls that step. */
#include "host/driver/analysis.h"

wlspic_status wlspic_continue(wlspic_simulation *simulation, int64_t steps, double time,
                              wlspic_progress progress, void *user, wlspic_error *error) {
    Simulation *sim = simulation;
    TRY(simulation_status(sim, error));
    const int64_t first_step = sim->clock.step;
    while (sim->clock.step - first_step < steps && sim->summary.time < time &&
           !sim->summary.ended_by) {
        TRY(sim->analysis->advance(sim, steps - (sim->clock.step - first_step), time, error));
        if (progress && !progress(&sim->summary, user))
            return fail(error, WLSPIC_INTERRUPTED, "interrupted at step %lld, time %.6g",
                        (long long)sim->clock.step, sim->summary.time);
    }
    return WLSPIC_OK;
}

wlspic_status wlspic_step(wlspic_simulation *simulation, int64_t steps, wlspic_error *error) {
    return wlspic_continue(simulation, steps, INFINITY, NULL, NULL, error);
}

wlspic_status wlspic_advance(wlspic_simulation *simulation, double time, wlspic_error *error) {
    return wlspic_continue(simulation, INT64_MAX, time, NULL, NULL, error);
}
