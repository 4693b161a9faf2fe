/* Stepping in batches. The device keeps the time and halts itself when the host is needed, so the
 * size of a batch has no effect on the results. */
#include "host/support/timer.h"
#include "simulation.h"

/* Where the last piece of work ends, if stages are being timed. */
static double stage_boundary(Simulation *sim) {
    if (!sim->stage_seconds)
        return 0;
    sim->device.backend->wait(&sim->device);
    return seconds_now();
}

void run_stage(Simulation *sim, Stage stage, int items) {
    double start = stage_boundary(sim);
    sim->kernels->run(&sim->device, stage, &sim->state, items);
    if (sim->stage_seconds)
        sim->stage_seconds[stage] += stage_boundary(sim) - start;
}

static void timed_sort(Simulation *sim) {
    double start = stage_boundary(sim);
    double *stage_seconds = sim->stage_seconds;
    sim->stage_seconds = NULL; /* its own stages count as part of it */
    hand_over_if_due(sim);
    refine_surface(sim);
    sort_particles(sim);
    sim->stage_seconds = stage_seconds;
    if (stage_seconds)
        stage_seconds[STAGE_COUNT] += stage_boundary(sim) - start;
}

static void queue_step(void *sim) {
    queue_particle_update(sim);
    queue_grid_update(sim);
}

static void queue_steps(Simulation *sim, int steps) {
    if (sim->stage_seconds) { /* which waits between stages, so cannot be recorded */
        while (steps-- > 0)
            queue_step(sim);
        return;
    }
    bool has_sorted = sim->summary.sorts != sim->sorts_at_last_batch;
    sim->sorts_at_last_batch = sim->summary.sorts;
    sim->device.backend->repeat(&sim->device, queue_step, sim, steps, has_sorted);
}

void send_clock(Simulation *sim) {
    sim->device.backend->upload(&sim->device, sim->state.clock, &sim->clock, sizeof sim->clock);
}

double total_root_mean_square(const Totals *totals, int squares) {
    double volume = totals->c[TOTAL_VOLUME];
    return volume > 0 ? sqrt(totals->c[squares] / volume) : 0;
}

static void note_totals(Simulation *sim, const Totals *totals) {
    wlspic_summary *summary = &sim->summary;
    summary->outflow_particles =
        summary->particles - sim->clock.removed_surface - (int64_t)totals->c[TOTAL_PARTICLES];
    if (totals->c[TOTAL_VOLUME] <= 0)
        return;
    summary->l2_displacement_error =
        fmax(summary->l2_displacement_error, total_root_mean_square(totals, TOTAL_SQUARED_ERROR));
    summary->l2_stress_error =
        fmax(summary->l2_stress_error, total_root_mean_square(totals, TOTAL_SQUARED_STRESS_ERROR));
    summary->max_stress_error = fmax(summary->max_stress_error, totals->c[TOTAL_MAX_STRESS_ERROR]);
}

static bool extend_rows(Simulation *sim, size_t value_bytes) {
    HistoryRow *history = grow_array(sim->history, sim->summary.history_rows, sizeof *history);
    sim->history = history ? history : sim->history;
    double *values = grow_array(sim->history_values, sim->summary.history_rows, value_bytes + 1);
    sim->history_values = values ? values : sim->history_values;
    return history && values;
}

static void collect_rows(Simulation *sim) {
    Device *device = &sim->device;
    const Reports *reports = &sim->state.reports;
    const size_t value_bytes = reports->row_width * sizeof(double);
    const int64_t first = sim->summary.history_rows;
    HistoryRow rows[MAX_BATCH];
    device->backend->download(device, rows, reports->rows, sim->clock.rows * sizeof *rows);
    for (int i = 0; i < sim->clock.rows && !device_failed(device); i++) {
        if (!extend_rows(sim, value_bytes)) {
            device_fail(device, "out of memory for the history");
            break;
        }
        sim->history[sim->summary.history_rows++] = rows[i];
        note_totals(sim, &rows[i].totals);
    }
    if (sim->clock.rows > 0 && !device_failed(device))
        device->backend->download(device, sim->history_values + first * reports->row_width,
                                  reports->row_values, sim->clock.rows * value_bytes);
    sim->clock.rows = 0;
}

/* Waits for the queued stages, and returns why they halted. The device is left ready for more. */
static Halt finish_queue(Simulation *sim) {
    sim->device.backend->download(&sim->device, &sim->clock, sim->state.clock, sizeof sim->clock);
    if (device_failed(&sim->device))
        return HALT_ON_FAILURE;
    collect_rows(sim);
    Halt halt = (Halt)sim->clock.halt;
    sim->clock.halt = RUNNING;
    if (halt == HALT_TO_SORT)
        sim->clock.travel = 0;
    send_clock(sim);
    return halt;
}

/* An adaptive step that keeps shrinking would never reach the end. */
static bool step_has_collapsed(const Clock *clock) {
    return !clock->is_last_step && clock->dt.f64 < 1e-4 * clock->first_dt;
}

wlspic_status simulation_status(const Simulation *sim, wlspic_error *error) {
    return sim->status ? fail(error, sim->status, "%s", sim->failure.message) : WLSPIC_OK;
}

void summarize_clock(Simulation *sim) {
    wlspic_summary *summary = &sim->summary;
    summary->steps = sim->clock.step;
    summary->time = sim->clock.time;
    summary->dt = sim->problem.is_static ? 0 : sim->clock.dt.f64;
    summary->peak_memory_bytes = sim->device.peak_bytes;
    if (sim->state.particles.exact_stress)
        summary->max_displacement_error = sim->clock.max_error;
}

static wlspic_status finish_batch(Simulation *sim, wlspic_error *error) {
    Halt halt = finish_queue(sim);
    if (halt == HALT_TO_SORT) {
        if (!sim->net_solver)
            timed_sort(sim);
        queue_grid_update(sim);
        halt = finish_queue(sim);
    }
    summarize_clock(sim);
    sim->status = device_status(&sim->device, &sim->failure);
    if (sim->status == WLSPIC_OK && (halt == HALT_ON_FAILURE || step_has_collapsed(&sim->clock)))
        sim->status = explain_failure(sim, &sim->failure);
    return simulation_status(sim, error);
}

wlspic_status start_stepping(Simulation *sim, wlspic_error *error) {
    State *state = &sim->state;
    state->clock = reserve(sim, BUFFER_CLOCK, 1, sizeof(Clock));
    state->reports.rows = reserve(sim, BUFFER_ROWS, MAX_BATCH, sizeof(HistoryRow));
    state->reports.partial_totals =
        reserve(sim, BUFFER_PARTIAL_TOTALS, PARTIAL_TOTALS, sizeof(Totals));
    sim->observed_step = -1;
    sim->clock.time = sim->problem.is_static ? sim->problem.end : 0;
    sim->clock.hand_over_time = sim->problem.hand_over.time;
    send_clock(sim);
    run_stage(sim, STAGE_start_particles, program_items(sim));
    TRY(device_status(&sim->device, error));
    if (sim->net_solver && !sim->net_solver->open(state, sim->problem.net, &sim->problem.arena))
        return out_of_memory(error);
    run_stage(sim, STAGE_start_clock, 1);
    return finish_batch(sim, error);
}

/* About as many steps as will run before a halt: stages queued beyond it are launched in vain. */
static int batch_size(const Simulation *sim, int64_t steps) {
    const double longest_batch_seconds = 0.2;
    const Clock *clock = &sim->clock;
    double size = fmin(MAX_BATCH, (double)steps);
    size = fmin(size, ceil((clock->until - clock->time) / clock->dt.f64));
    if (clock->last_move > 0)
        size = fmin(size, ceil((1 - clock->travel) / clock->last_move));
    size =
        fmin(size, sim->seconds_per_step > 0 ? longest_batch_seconds / sim->seconds_per_step : 1);
    return (int)fmax(1, size);
}

wlspic_status step_batch(Simulation *sim, int64_t steps, double until, wlspic_error *error) {
    double start = seconds_now();
    int64_t first_step = sim->clock.step;
    sim->clock.until = fmin(until, sim->problem.end);
    send_clock(sim);
    queue_steps(sim, batch_size(sim, steps));
    wlspic_status status = finish_batch(sim, error);
    double seconds = seconds_now() - start;
    sim->summary.step_seconds += seconds;
    sim->seconds_per_step = seconds / fmax(1, (double)(sim->clock.step - first_step));
    return status;
}

static wlspic_status step_to(Simulation *sim, int64_t steps, double until, wlspic_error *error) {
    TRY(simulation_status(sim, error));
    const int64_t first_step = sim->clock.step;
    while (sim->clock.step - first_step < steps && sim->clock.time < until &&
           sim->clock.time < sim->problem.end)
        TRY(step_batch(sim, steps - (sim->clock.step - first_step), until, error));
    return WLSPIC_OK;
}

wlspic_status wlspic_step(wlspic_simulation *simulation, int64_t steps, wlspic_error *error) {
    return step_to(simulation, steps, INFINITY, error);
}

wlspic_status wlspic_advance(wlspic_simulation *simulation, double time, wlspic_error *error) {
    return step_to(simulation, INT64_MAX, time, error);
}
