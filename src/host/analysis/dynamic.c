/* The dynamic analysis. Unless the case sets the step, a run begins with a cautious one. At each
 * check it then takes what its gain allows, and keeps a copy of its state. If it goes unstable
 * before the next check, it goes back to that copy and over the same time with the cautious step.
 */
#include "host/checkpoint/checkpoint.h"
#include "host/driver/batches.h"
#include "host/driver/history/history.h"
#include "host/driver/setup/devices.h"
#include "host/driver/stability/courant.h"
#include "host/driver/stability/gain.h"
#include "host/support/timer.h"
#include "step_sizing.h"
#include "table.h"

/* It changes when a body is handed over, or first meets itself. */
static int32_t arrangement_of(const Simulation *sim) {
    return 2 * sim->summary.hand_overs + runs_contact(sim);
}

static void apply_sizing(Simulation *sim) {
    const StepSizing *sizing = sizing_of(sim);
    sim->state.timing.has_backed_off = sizing->ceiling < MOST_COURANT;
    sim->state.timing.has_checks = sizing->is_on;
    set_courant_number(sim, fmin(sizing->measured, sizing->ceiling));
}

static wlspic_status take_back(Simulation *sim, Alarm alarm, wlspic_error *error) {
    const int64_t all_steps = sim->summary.steps_taken_back + alarm.step;
    TRY(fall_back(sim, error));
    sim->summary.steps_taken_back = all_steps - sim->clock.step;
    StepSizing *sizing = sizing_of(sim);
    sizing->ceiling = (1 - BACKING_OFF) * fmin(sizing->measured, sizing->ceiling);
    sizing->cautious_until = alarm.time;
    sizing->measured = 0;
    apply_sizing(sim);
    return WLSPIC_OK;
}

/* In a given time the GIMP family loses energy in proportion to its step, so it has a long one
 * only while the run has lost little. */
static bool may_lengthen(const Simulation *sim, double energy_error) {
    const StepSizing *sizing = sizing_of(sim);
    return sim->clock.time >= sizing->cautious_until && sizing->ceiling > sim->state.timing.cfl &&
           (!runs_family(sim, FAMILY_GIMP) ||
            -energy_error <= MOST_LOST_ENERGY * sizing->energy_scale);
}

/* Even the longest step could not repay it in a run that has very few left. */
static bool is_worth_measuring(const Simulation *sim) {
    const StepSizing *sizing = sizing_of(sim);
    const Clock *clock = &sim->clock;
    if (sizing->measured == 0)
        return sim->problem->time.end - clock->time > 1.5 * LANCZOS_STEPS * clock->whole_dt.f64;
    return clock->step >= CHECK_INTERVAL && clock->path > sizing->path + RESIZING_TRAVEL;
}

static wlspic_status check(Simulation *sim, wlspic_error *error) {
    const double start = seconds_now();
    StepSizing *sizing = sizing_of(sim);
    const double energy_error = energy_at(sim, last_row(sim), ENERGY_ERROR);
    sizing->highest_error = fmax(sizing->highest_error, energy_error);
    sizing->excess_since = 0;
    sizing->energy_scale = energy_scale(sim, last_row(sim));
    drop_fallback(sim);
    if (!may_lengthen(sim, energy_error)) {
        sizing->measured = 0;
    } else if (is_worth_measuring(sim)) {
        sizing->measured = measure_courant_number(sim, sizing->measured);
        sizing->path = sim->clock.path;
        sizing->arrangement = arrangement_of(sim);
    }
    apply_sizing(sim);
    sim->summary.step_seconds += seconds_now() - start;
    sim->status = device_status(&sim->device, &sim->failure);
    return simulation_status(sim, error);
}

static wlspic_status take_batch(Simulation *sim, int64_t steps, double until, wlspic_error *error) {
    StepSizing *sizing = sizing_of(sim);
    const int64_t first_row = sim->summary.history_rows;
    const int first_hand_over = sim->summary.hand_overs;
    const int64_t to_check = next_check(sim->clock.step) - sim->clock.step;
    const int64_t to_long_step = sim->clock.first_long_step - sim->clock.step;
    steps = steps < to_check ? steps : to_check;
    if (to_long_step > 0) /* so that the fallback is made just before that */
        steps = steps < to_long_step ? steps : to_long_step;
    else if (lengthening(&sim->state.timing) > 1)
        TRY(keep_fallback(sim, error));
    const wlspic_status status = step_batch(sim, steps, until, error);
    if (sim->fallback.state && (status == WLSPIC_OK || status == WLSPIC_SIMULATION_FAILED)) {
        const Alarm alarm = find_alarm(sim, first_row, first_hand_over);
        if (alarm.step >= 0)
            return take_back(sim, alarm, error);
    }
    if (sim->summary.ended_by)
        drop_fallback(sim);
    const bool is_in_doubt = sim->fallback.state && sizing->excess_since > 0;
    TRY(status);
    if (sizing->arrangement != arrangement_of(sim)) {
        sizing->measured = 0;
        apply_sizing(sim);
    }
    return is_check(sim->clock.step) && !sim->summary.ended_by && !is_in_doubt ? check(sim, error)
                                                                               : WLSPIC_OK;
}

/* A caller never sees the time run back. */
static wlspic_status advance(Simulation *sim, int64_t steps, double until, wlspic_error *error) {
    const double seen = sim->clock.time;
    until = fmin(until, sim->problem->time.end);
    if (!sizing_of(sim)->is_on)
        return step_batch(sim, steps, until, error);
    if (sim->clock.step == 0 && !sim->summary.ended_by)
        TRY(check(sim, error));
    const int64_t taken_back = sim->summary.steps_taken_back;
    TRY(take_batch(sim, steps, until, error));
    while (sim->summary.steps_taken_back > taken_back && sim->clock.time <= seen &&
           !sim->summary.ended_by)
        TRY(take_batch(sim, INT64_MAX, nextafter(seen, INFINITY), error));
    return WLSPIC_OK;
}

static bool open_run(Simulation *sim, const Seeds *seeds) {
    (void)seeds;
    sim->analysis_data = arena_allocate(&sim->arena, sizeof(StepSizing));
    if (!sim->analysis_data)
        return false;
    *sizing_of(sim) = (StepSizing){.is_on = sim->problem->time.is_measured && !rules_out_gain(sim),
                                   .ceiling = MOST_COURANT};
    apply_sizing(sim);
    return true;
}

static void visit_memory(Simulation *sim, MemoryVisitor *visit, void *context) {
#define VISIT(member)                                                               \
    visit(context, "step_sizing." #member, ARRAY_OPTIONAL, &sizing_of(sim)->member, \
          sizeof sizing_of(sim)->member)
    VISIT(is_on);
    VISIT(arrangement);
    VISIT(measured);
    VISIT(path);
    VISIT(ceiling);
    VISIT(cautious_until);
    VISIT(highest_error);
    VISIT(energy_scale);
    VISIT(excess_since);
}

static bool resume(Simulation *sim) {
    StepSizing *sizing = sizing_of(sim);
    sizing->is_on = sizing->is_on && sim->problem->time.is_measured;
    apply_sizing(sim);
    return sizing->ceiling >= 0 && sizing->ceiling <= MOST_COURANT && sizing->measured >= 0 &&
           (sizing->is_on || sizing->measured == 0);
}

const Analysis dynamic_analysis = {
    .follows_time = true,
    .open = open_run,
    .advance = advance,
    .visit_memory = visit_memory,
    .resume = resume,
};
