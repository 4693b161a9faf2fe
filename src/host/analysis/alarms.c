#include "host/driver/history/history.h"
#include "step_sizing.h"

int64_t last_row(const Simulation *sim) {
    const int64_t kept = sim->summary.history_rows - 1;
    return kept +
           (is_check(sim->clock.step) && !sim->status && sim->history[kept].step < sim->clock.step);
}

double energy_scale(const Simulation *sim, int64_t row) {
    return fmax(sizing_of(sim)->energy_scale, largest_energy_at(sim, row));
}

/* The error of a thin body swings by several per cent as it vibrates, so a rise from a trough does
 * not count. The first steps of a load or a contact have errors as large as their own tiny
 * energies, so the excess must last. */
static bool shows_created_energy(Simulation *sim, int64_t row) {
    StepSizing *sizing = sizing_of(sim);
    const int64_t step = sim->history[row].step;
    if (energy_at(sim, row, ENERGY_ERROR) - sizing->highest_error <=
        MOST_CREATED_ENERGY * energy_scale(sim, row))
        sizing->excess_since = 0;
    else if (sizing->excess_since == 0)
        sizing->excess_since = step;
    return sizing->excess_since > 0 && step - (int64_t)LASTING_STEPS >= sizing->excess_since;
}

/* The signs are created energy, a failure, and a body that WLS has given up: a corner can be shaken
 * apart with too little energy to show. */
Alarm find_alarm(Simulation *sim, int64_t first_row, int first_hand_over) {
    for (int64_t row = first_row; row <= last_row(sim); row++)
        if (shows_created_energy(sim, row))
            return (Alarm){sim->history[row].step, sim->history[row].time};
    /* Each of the rest ends a batch. */
    bool is_raised = sim->status == WLSPIC_SIMULATION_FAILED ||
                     (sim->summary.ended_by && sizing_of(sim)->excess_since > 0);
    for (int i = first_hand_over; i < sim->summary.hand_overs; i++)
        is_raised |=
            sim->hand_overs[i].cause == CAUSE_THIN || sim->hand_overs[i].cause == CAUSE_DISTORTED;
    return (Alarm){is_raised ? sim->clock.step : -1, sim->clock.time};
}
