/* The dynamic analysis. Unless the case sets the step, a run begins with a cautious one. At each
 * check it then takes what its gain allows, and keeps a copy of its state. If it goes unstable
 * before the next check, it goes back to that copy and over the same time with the cautious step.
 */
#include "host/checkpoint/checkpoint.h"
#include "host/driver/batches.h"
#include "host/driver/history/history.h"
#include "host/driver/setup/devices.h"
#include "host/driver/stability/courant.h"
#include "host/support/timer.h"
#include "table.h"

/* Checkpoints hold all of it. Those of earlier releases have none, so their runs stay cautious. */
typedef struct {
    int32_t is_on;
    int32_t arrangement;   /* for which the Courant number was measured */
    double measured;       /* that number, or 0 */
    double path;           /* Clock.path when it was */
    double ceiling;        /* on that number, once a run has gone unstable */
    double cautious_until; /* the time at which it did */
    double energy_error;   /* at the last check */
    double lost;           /* by the GIMP family, in steps that were lengthened */
} StepSizing;

static StepSizing *sizing_of(const Simulation *sim) {
    return sim->analysis_data;
}

/* It changes when a body is handed over, or first meets itself. */
static int32_t arrangement_of(const Simulation *sim) {
    return 2 * sim->summary.hand_overs + runs_contact(sim);
}

static void apply_sizing(Simulation *sim) {
    const StepSizing *sizing = sizing_of(sim);
    sim->state.timing.has_checks = sizing->is_on;
    set_courant_number(sim, fmin(sizing->measured, sizing->ceiling));
}

/* A check has a row even if the history does not keep it. */
static int64_t last_row(const Simulation *sim) {
    const int64_t kept = sim->summary.history_rows - 1;
    return kept + (is_check(sim->clock.step) && sim->history[kept].step < sim->clock.step);
}

static double energy_scale(const Simulation *sim, int64_t row) {
    return fmax(sim->verdict.energy_scale, energy_at(sim, row, ENERGY_STORED));
}

static bool has_created_energy(const Simulation *sim, int64_t first_row) {
    for (int64_t row = first_row; row <= last_row(sim); row++)
        if (!(energy_at(sim, row, ENERGY_ERROR) - sizing_of(sim)->energy_error <=
              MOST_CREATED_ENERGY * energy_scale(sim, row)))
            return true;
    return false;
}

/* A corner that goes unstable has too little energy to show, before WLS gives the body up. */
static bool has_given_up(const Simulation *sim, int first_hand_over) {
    for (int i = first_hand_over; i < sim->summary.hand_overs; i++)
        if (sim->hand_overs[i].cause == CAUSE_THIN || sim->hand_overs[i].cause == CAUSE_DISTORTED)
            return true;
    return false;
}

static wlspic_status take_back(Simulation *sim, wlspic_error *error) {
    const double time = sim->clock.time;
    TRY(fall_back(sim, error));
    StepSizing *sizing = sizing_of(sim);
    sizing->ceiling = (1 - BACKING_OFF) * fmin(sizing->measured, sizing->ceiling);
    sizing->cautious_until = time;
    sizing->measured = 0;
    apply_sizing(sim);
    return WLSPIC_OK;
}

/* In a given time the GIMP family loses energy in proportion to its step, so it keeps a long one
 * only while that costs little. */
static bool may_lengthen(const Simulation *sim) {
    const StepSizing *sizing = sizing_of(sim);
    return sim->clock.time > sizing->cautious_until && sizing->ceiling > sim->state.timing.cfl &&
           sizing->lost <= MOST_LOST_ENERGY * energy_scale(sim, last_row(sim));
}

static wlspic_status check(Simulation *sim, wlspic_error *error) {
    const double start = seconds_now();
    const double energy_error = energy_at(sim, last_row(sim), ENERGY_ERROR);
    StepSizing *sizing = sizing_of(sim);
    if (lengthening(&sim->state.timing) > 1 && runs_family(sim, FAMILY_GIMP))
        sizing->lost += sizing->energy_error - energy_error;
    sizing->energy_error = energy_error;
    drop_fallback(sim);
    if (!may_lengthen(sim)) {
        sizing->measured = 0;
    } else if (sizing->measured == 0 || sim->clock.path > sizing->path + RESIZING_TRAVEL) {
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
    const int64_t to_check = steps_to_check(sim->clock.step);
    if (lengthening(&sim->state.timing) > 1)
        TRY(keep_fallback(sim, error));
    const wlspic_status status = step_batch(sim, steps < to_check ? steps : to_check, until, error);
    const bool is_unstable =
        status ? status == WLSPIC_SIMULATION_FAILED
               : has_created_energy(sim, first_row) || has_given_up(sim, first_hand_over);
    if (is_unstable && sim->fallback.state)
        return take_back(sim, error);
    TRY(status);
    if (sizing->arrangement != arrangement_of(sim)) {
        sizing->measured = 0;
        apply_sizing(sim);
    }
    return is_check(sim->clock.step) && !sim->summary.ended_by ? check(sim, error) : WLSPIC_OK;
}

/* A caller never sees the time run back. */
static wlspic_status advance(Simulation *sim, int64_t steps, double until, wlspic_error *error) {
    const double seen = sim->clock.time;
    until = fmin(until, sim->problem->time.end);
    if (!sizing_of(sim)->is_on)
        return step_batch(sim, steps, until, error);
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
    *sizing_of(sim) =
        (StepSizing){.is_on = sim->problem->time.is_measured, .ceiling = MOST_COURANT};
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
    VISIT(energy_error);
    VISIT(lost);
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
