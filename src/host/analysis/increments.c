/* A quasi-static run. Each attempt ramps the loads up by an increment, or by a part of one, and
 * then holds them until they are in equilibrium. One that does not get there smoothly is taken
 * back, and tried again with half as much. */
#include "equilibrium.h"
#include "host/analysis/gauges.h"
#include "host/checkpoint/checkpoint.h"
#include "host/driver/batches.h"
#include "host/driver/diagnosis/verdict.h"
#include "host/driver/diagnosis/warnings.h"
#include "host/driver/history/history.h"

static LoadLevel level_now(const Simulation *sim) {
    return (LoadLevel){sim->clock.time, sim->clock.relaxation.held_back};
}

/* The end of the increment that a load factor lies in. */
static double end_of_increment(const Problem *problem, double time) {
    const double count = floor(time / problem->time.end * problem->time.increments + 1e-9) + 1;
    return count >= problem->time.increments ? problem->time.end
                                             : problem->time.end * count / problem->time.increments;
}

/* What acts at t = 0 is brought on first, as one increment more. */
static LoadLevel choose_target(const Simulation *sim) {
    const double share = sim->is_at_limit ? 0 : ldexp(1, -increments_of(sim)->halvings);
    const double size = share * sim->problem->time.end / sim->problem->time.increments;
    const LoadLevel from = level_now(sim);
    const double end = end_of_increment(sim->problem, from.time);
    if (from.held_back > 0)
        return (LoadLevel){from.time, fmax(0, from.held_back - share)};
    return (LoadLevel){from.time + 1.001 * size > end ? end : from.time + size, 0};
}

/* The time in which a wave crosses the bodies. */
static double crossing_time(const Simulation *sim) {
    const double least_steps = 32;
    return fmax(least_steps * sim->clock.whole_dt.f64,
                increments_of(sim)->size_of_bodies / sim->clock.first_signal_speed);
}

/* Inertia is in proportion to the increment, over the square of the ramp's duration. */
static double root_of_share(const Simulation *sim) {
    return sqrt(ldexp(1, -increments_of(sim)->halvings));
}

/* For the next ramp, so that its inertia is a little under the limit. */
static double choose_crossings(const Simulation *sim) {
    const double last = sim->clock.relaxation.ramp / crossing_time(sim) / root_of_share(sim);
    return attempt_of(sim)->inertia_over_limit > 0
               ? fmin(MOST_CROSSINGS,
                      last * fmin(4, fmax(0.7, sqrt(attempt_of(sim)->inertia_over_limit / 0.8))))
               : 0;
}

static void plan_attempt(Simulation *sim) {
    const double most_ratio = 4;    /* beyond which the last move says too little */
    const double most_drift = 0.04; /* in cells, in a step */
    const double looks_in_a_crossing = 4;
    const double most_crossings = 4000;
    const double dt = sim->clock.whole_dt.f64;
    const double crossing = crossing_time(sim);
    Attempt *attempt = attempt_of(sim);
    Relaxation *orders = &sim->clock.relaxation;
    const LoadLevel levels[3] = {increments_of(sim)->before, level_now(sim), choose_target(sim)};
    const double ratio =
        increments_of(sim)->trust * fmin(most_ratio, find_load_ratio(sim->problem, levels));
    attempt->from = levels[1];
    attempt->work_of_ramp = NAN;
    attempt->stride = (int64_t)(crossing / dt / looks_in_a_crossing);
    attempt->last_step = sim->clock.step + (int64_t)(most_crossings * crossing / dt);
    attempt->patience = 4 * crossing;
    attempt->stop_step = 0;
    attempt->has_peaked = false;
    attempt->idle_stops = 0;
    attempt->least_residual = attempt->least_energy = INFINITY;
    attempt->looks[0] = (Look){0};
    attempt->roughness = 0;
    orders->target = levels[2];
    const bool may_hurry =
        ratio > 0 && !increments_of(sim)->was_lasting; /* as the path does not matter */
    attempt->is_forced = changes_forces(sim->problem, levels);
    attempt->inertia_over_limit = 0;
    const double crossings =
        attempt->is_forced ? 0 : increments_of(sim)->crossings * root_of_share(sim);
    orders->ramp =
        fmax(crossing * fmax(crossings, may_hurry ? 1 / looks_in_a_crossing : 1),
             ratio * increments_of(sim)->moved / sim->problem->grid.cell_size / most_drift * dt);
    orders->trend = ratio / orders->ramp;
    orders->order = RELAX_PUSH;
    orders->check_step = sim->clock.step + 1;
}

static wlspic_status begin_attempt(Simulation *sim, wlspic_error *error) {
    Attempt *attempt = attempt_of(sim);
    if (!attempt->sums)
        attempt->sums =
            arena_allocate(&sim->arena, sim->state.reports.running_sum_count * sizeof(double));
    if (!attempt->sums)
        return out_of_memory(error);
    TRY(begin_trial(sim, error));
    attempt->all_warnings = sim->summary.warning_count;
    plan_attempt(sim);
    return WLSPIC_OK;
}

/* A row's forces are its impulses less those of the row before. Here they are to be those since the
 * last stop. */
static void keep_last_impulses(Simulation *sim) {
    const int64_t row = sim->summary.history_rows;
    double *values = sim->history_values + row * sim->state.reports.row_width;
    for (int i = 0; i < sim->state.reports.running_sum_count; i++)
        if (i == SUM_DURATION || i >= SUM_WALL_IMPULSES)
            values[i] += running_sum_at(sim, row - 1, i) - attempt_of(sim)->sums[i];
}

static bool is_due_a_row(const Simulation *sim) {
    const LoadLevel from = attempt_of(sim)->from;
    return sim->is_at_limit ||
           (from.held_back > 0 ? sim->clock.relaxation.held_back == 0
                               : sim->clock.time == end_of_increment(sim->problem, from.time));
}

static wlspic_status accept_attempt(Simulation *sim, wlspic_error *error) {
    const double smooth = 0.4; /* a roughness that leaves room for twice as much */
    Increments *increments = increments_of(sim);
    const int64_t row = sim->summary.history_rows;
    increments->before = attempt_of(sim)->from;
    increments->crossings = choose_crossings(sim);
    increments->force = force_scale(sim);
    increments->moved = sim->history[row].totals.c[TOTAL_MAX_MOVED];
    /* Material that flows under a changing force would keep a drift that is too fast, so it is
     * given too little. */
    increments->trust = is_lasting(sim) && attempt_of(sim)->is_forced ? 0.8 : 1;
    increments->load = sim->history[row].totals.c[TOTAL_LOAD];
    increments->work_of_loads = sim->history[row].totals.c[TOTAL_WORK];
    increments->was_carried = sim->problem->counts.carrying_constraints > 0;
    increments->all_moved += increments->moved;
    increments->was_lasting = is_lasting(sim);
    increments->work = energy_at(sim, row, ENERGY_WORK);
    increments->dissipation = lasting_work(sim, row);
    if (increments->wariness > 0)
        increments->wariness--;
    else if (increments->halvings > 0 && attempt_of(sim)->roughness < smooth)
        increments->halvings--;
    if (is_due_a_row(sim)) {
        keep_last_impulses(sim);
        keep_row(sim);
    }
    sim->summary.warning_count = attempt_of(sim)->all_warnings;
    keep_trial(sim);
    summarize_clock(sim);
    sim->status = take_stock(sim, &sim->failure);
    state_verdict(sim);
    return simulation_status(sim, error);
}

/* At a limit load, one more attempt with no increment gives the history its row of the last load
 * that held. */
static wlspic_status reject_attempt(Simulation *sim, Search search, wlspic_error *error) {
    const double misled =
        8; /* a roughness that the drift is to blame for, as when a gap has closed */
    const bool drops_drift = sim->clock.relaxation.trend > 0 &&
                             (search == SEARCH_FAILS || attempt_of(sim)->roughness > misled);
    const double more = search == SEARCH_IS_ROUGH && !drops_drift
                            ? fmax(1, ceil(log2(attempt_of(sim)->roughness)))
                            : 1;
    const double residual = sim->summary.residual;
    const double crossings = choose_crossings(sim);
    TRY(abandon_trial(sim, error));
    Increments *increments = increments_of(sim);
    if (search == SEARCH_IS_TOO_FAST) {
        increments->crossings = crossings;
        return WLSPIC_OK;
    }
    sim->is_at_limit = increments->halvings == MOST_HALVINGS_OF_LOAD && !drops_drift;
    increments->trust *= !drops_drift;
    increments->halvings = (int32_t)fmin(MOST_HALVINGS_OF_LOAD, increments->halvings + more);
    increments->wariness = search == SEARCH_IS_ROUGH ? 0 : 2;
    if (sim->is_at_limit)
        add_warning(sim,
                    "no equilibrium was found for 1/%d of an increment more: %s. The last residual "
                    "was %.2g, against a time.tolerance of %g",
                    1 << MOST_HALVINGS_OF_LOAD,
                    search == SEARCH_COLLAPSES
                        ? "the material gave way"
                        : "the motion did not settle, so something may be loose",
                    residual, sim->problem->time.tolerance);
    return WLSPIC_OK;
}

static bool can_try_again(const Simulation *sim) {
    return increments_of(sim)->halvings < MOST_HALVINGS_OF_LOAD || sim->clock.relaxation.trend > 0;
}

wlspic_status continue_increment(Simulation *sim, int64_t steps, double until,
                                 wlspic_error *error) {
    (void)until;
    if (!sim->trial.start)
        TRY(begin_attempt(sim, error));
    const Relaxation *orders = &sim->clock.relaxation;
    const int64_t to_look = orders->order == RELAX_STOP ? 1 : orders->check_step - sim->clock.step;
    sim->summary.warning_count = attempt_of(sim)->all_warnings;
    const wlspic_status status =
        step_batch(sim, steps < to_look ? steps : to_look, INFINITY, error);
    attempt_of(sim)->all_warnings = sim->summary.warning_count;
    if (status == WLSPIC_OK)
        sim->summary.warning_count = sim->trial.start_warnings;
    if (status == WLSPIC_SIMULATION_FAILED && can_try_again(sim))
        return reject_attempt(sim, SEARCH_FAILS, error);
    if (status || sim->clock.step != orders->check_step)
        return status;
    const Search search = seek_equilibrium(sim);
    if (search == SEARCH_GOES_ON)
        return WLSPIC_OK;
    return search == SEARCH_HOLDS ? accept_attempt(sim, error) : reject_attempt(sim, search, error);
}
