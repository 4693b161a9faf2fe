#include "history.h"

double total_root_mean_square(const Totals *totals, int squares) {
    double volume = totals->c[TOTAL_VOLUME];
    return volume > 0 ? sqrt(totals->c[squares] / volume) : 0;
}

double running_sum_at(const Simulation *sim, int64_t row, int index) {
    const Reports *reports = &sim->state.reports;
    return reports->running_sum_count > 0 && row >= 0
               ? sim->history_values[row * reports->row_width + index]
               : 0;
}

/* The first row's running sums are of the first step, so are not yet counted. */
double energy_at(const Simulation *sim, int64_t row, Energy which) {
    const double *total = sim->history[row].totals.c;
    const double *start = sim->history[0].totals.c;
    switch (which) {
    case ENERGY_STORED: return total[TOTAL_KINETIC_ENERGY] + total[TOTAL_STRAIN_ENERGY];
    case ENERGY_WORK:
        return total[TOTAL_WORK] - start[TOTAL_WORK] +
               (row > 0 ? running_sum_at(sim, row, SUM_REACTION_WORK) : 0);
    case ENERGY_DISSIPATED_IN_CONTACT:
        return row > 0 ? running_sum_at(sim, row, SUM_CONTACT_DISSIPATION) : 0;
    case ENERGY_DISSIPATED:
        return total[TOTAL_MATERIAL_DISSIPATION] + total[TOTAL_DAMPING_DISSIPATION] +
               energy_at(sim, row, ENERGY_DISSIPATED_IN_CONTACT);
    case ENERGY_BALANCE:
        return energy_at(sim, row, ENERGY_STORED) + energy_at(sim, row, ENERGY_DISSIPATED) -
               energy_at(sim, row, ENERGY_WORK) - energy_at(sim, 0, ENERGY_STORED) -
               energy_at(sim, 0, ENERGY_DISSIPATED);
    default:
        return energy_at(sim, row, ENERGY_BALANCE) + total[TOTAL_OUTFLOW_ENERGY] -
               start[TOTAL_OUTFLOW_ENERGY];
    }
}

double largest_energy_at(const Simulation *sim, int64_t row) {
    double largest = 0;
    for (int which = ENERGY_STORED; which <= ENERGY_DISSIPATED; which++)
        largest = fmax(largest, fabs(energy_at(sim, row, (Energy)which)));
    return largest;
}

static void note_totals(Simulation *sim, const Totals *totals) {
    wlspic_summary *summary = &sim->summary;
    summary->outflow_particles =
        sim->particle_ids - sim->clock.removed_surface - (int64_t)totals->c[TOTAL_PARTICLES];
    if (totals->c[TOTAL_VOLUME] <= 0)
        return;
    summary->l2_displacement_error =
        fmax(summary->l2_displacement_error, total_root_mean_square(totals, TOTAL_SQUARED_ERROR));
    summary->l2_stress_error =
        fmax(summary->l2_stress_error, total_root_mean_square(totals, TOTAL_SQUARED_STRESS_ERROR));
    summary->max_stress_error = fmax(summary->max_stress_error, totals->c[TOTAL_MAX_STRESS_ERROR]);
}

void keep_row(Simulation *sim) {
    note_totals(sim, &sim->history[sim->summary.history_rows++].totals);
}

static bool extend_rows(Simulation *sim, size_t value_bytes) {
    HistoryRow *history = grow_array(sim->history, sim->summary.history_rows, sizeof *history);
    sim->history = history ? history : sim->history;
    double *values = grow_array(sim->history_values, sim->summary.history_rows, value_bytes + 1);
    sim->history_values = values ? values : sim->history_values;
    return history && values;
}

void collect_rows(Simulation *sim) {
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
        sim->history[sim->summary.history_rows] = rows[i];
        if (!sim->trial.start && !rows[i].is_extra)
            keep_row(sim);
    }
    if (sim->clock.rows > 0 && !device_failed(device))
        device->backend->download(device, sim->history_values + first * reports->row_width,
                                  reports->row_values, sim->clock.rows * value_bytes);
    sim->clock.rows = 0;
}
