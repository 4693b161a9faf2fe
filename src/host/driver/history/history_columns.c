/* The columns of history.csv. */
#include "../analysis.h"
#include "columns.h"
#include "history.h"
#include "host/support/files.h"

static const HistoryRow *row_of(const void *record) {
    const RowOf *of = record;
    return &of->sim->history[of->row];
}

static double progress(const void *record, int index) {
    const HistoryRow *row = row_of(record);
    return (double[]){(double)row->step, row->time, row->dt}[index];
}

static double total(const void *record, int index) {
    return row_of(record)->totals.c[index];
}

static double root_mean_square(const void *record, int index) {
    return total_root_mean_square(&row_of(record)->totals, index);
}

static const double *values_of(const void *record) {
    const RowOf *of = record;
    return of->sim->history_values + of->row * of->sim->state.reports.row_width;
}

static double row_value(const void *record, int index) {
    return values_of(record)[index];
}

static double probe_von_mises(const void *record, int index) {
    return von_mises(values_of(record) + index);
}

/* Since the row before. No impulse then falls between two rows, however brief. */
static double mean_force(const void *record, int sum_index) {
    const RowOf *of = record;
    double duration = running_sum_at(of->sim, of->row, SUM_DURATION) -
                      running_sum_at(of->sim, of->row - 1, SUM_DURATION);
    double impulse = running_sum_at(of->sim, of->row, sum_index) -
                     running_sum_at(of->sim, of->row - 1, sum_index);
    return duration > 0 ? impulse / duration : 0;
}

static double energy(const void *record, int which) {
    const RowOf *of = record;
    return energy_at(of->sim, of->row, (Energy)which);
}

/* One column for each axis that anything can turn about. */
static void add_turning(Columns *columns, int dimension, double (*value)(const void *, int),
                        int first, const char *label, const char *quantity) {
    for (int k = dimension == 3 ? 0 : 2; dimension > 1 && k < 3; k++)
        add_column(columns, value, first + k, "%s_%s%c", label, quantity, 'x' + k);
}

static void add_force(Columns *columns, const Simulation *sim, const char *label, int sum_index) {
    add_vector(columns, sim->problem->dimension, mean_force, sum_index,
               make_path("%s_force_", label).text);
}

static void add_torque(Columns *columns, const Simulation *sim, const char *label, int sum_index) {
    add_turning(columns, sim->problem->dimension, mean_force,
                moment_sum(&sim->state.reports, sum_index), label, "torque_");
}

static void add_reactions(Columns *columns, const Simulation *sim,
                          void (*add)(Columns *, const Simulation *, const char *, int)) {
    const Problem *problem = sim->problem;
    for (int face = 0; face < 2 * problem->dimension; face++)
        if (wall_pushes(problem->grid.walls.wall[face / 2][face % 2]))
            add(columns, sim, wall_names[face], SUM_WALL_IMPULSES + 3 * face);
    for (const BodyInput *b = problem->bodies; b < problem->bodies + problem->body_count; b++) {
        if (b->reports_force)
            add(columns, sim, b->label, b->body.impulse_sum);
        for (const ConditionInput *c = b->conditions; c && c < b->conditions + b->body.conditions;
             c++)
            if (c->condition.kind == CONDITION_VELOCITY && c->condition.leader == 0)
                add(columns, sim, c->label, constraint_sum(c->condition.number));
    }
}

static void add_probes(Columns *columns, const Simulation *sim) {
    const int dimension = sim->problem->dimension;
    for (int i = 0; i < sim->problem->probe_count; i++) {
        const char *label = sim->problem->probes[i].label;
        const int first = sim->state.reports.running_sum_count + i * PROBE_VALUES;
        add_vector(columns, dimension, row_value, first + PROBE_DISPLACEMENT,
                   make_path("%s_u", label).text);
        add_vector(columns, dimension, row_value, first + PROBE_VELOCITY,
                   make_path("%s_v", label).text);
        add_stress(columns, dimension, row_value, first + PROBE_STRESS,
                   make_path("%s_s", label).text);
        add_column(columns, probe_von_mises, first + PROBE_STRESS, "%s_von_mises", label);
    }
}

static void add_rigid_bodies(Columns *columns, const Simulation *sim) {
    const Problem *problem = sim->problem;
    for (const BodyInput *b = problem->bodies; b < problem->bodies + problem->body_count; b++) {
        const int first =
            first_rigid_value(&sim->state.reports) + b->rigid.state.inertia.first_value;
        if (!b->body.is_free && !b->body.is_steered)
            continue;
        add_vector(columns, problem->dimension, row_value, first + RIGID_DISPLACEMENT,
                   make_path("%s_u", b->label).text);
        add_vector(columns, problem->dimension, row_value, first + RIGID_VELOCITY,
                   make_path("%s_v", b->label).text);
        add_turning(columns, problem->dimension, row_value, first + RIGID_RATE, b->label, "w");
    }
}

static void add_errors(Columns *columns) {
    add_column(columns, total, TOTAL_MAX_ERROR, "max_displacement_error");
    add_column(columns, root_mean_square, TOTAL_SQUARED_ERROR, "l2_displacement_error");
    add_column(columns, total, TOTAL_MAX_STRESS_ERROR, "max_stress_error");
    add_column(columns, root_mean_square, TOTAL_SQUARED_STRESS_ERROR, "l2_stress_error");
}

/* New columns go at the end, since scripts may count them. */
Columns history_columns(const Simulation *sim) {
    Columns columns = {0};
    add_column(&columns, progress, 0, "step");
    add_column(&columns, progress, 1, "time");
    add_column(&columns, progress, 2, "dt");
    add_column(&columns, total, TOTAL_KINETIC_ENERGY, "kinetic_energy");
    add_column(&columns, total, TOTAL_STRAIN_ENERGY, "strain_energy");
    add_column(&columns, energy, ENERGY_STORED, "total_energy");
    add_vector(&columns, sim->problem->dimension, total, TOTAL_MOMENTUM, "momentum_");
    add_column(&columns, total, TOTAL_MASS, "mass");
    add_column(&columns, energy, ENERGY_WORK, "external_work");
    add_column(&columns, energy, ENERGY_DISSIPATED, "dissipation");
    add_column(&columns, total, TOTAL_MATERIAL_DISSIPATION, "material_dissipation");
    add_column(&columns, energy, ENERGY_DISSIPATED_IN_CONTACT, "contact_dissipation");
    add_column(&columns, total, TOTAL_DAMPING_DISSIPATION, "damping_dissipation");
    add_column(&columns, energy, ENERGY_BALANCE, "energy_balance");
    add_reactions(&columns, sim, add_force);
    add_probes(&columns, sim);
    if (sim->state.particles.exact.stress)
        add_errors(&columns);
    add_turning(&columns, sim->problem->dimension, total, TOTAL_ANGULAR_MOMENTUM, "angular",
                "momentum_");
    if (has_wall(sim->problem, WALL_OUTFLOW))
        add_column(&columns, total, TOTAL_OUTFLOW_ENERGY, "outflow_energy");
    add_reactions(&columns, sim, add_torque);
    add_rigid_bodies(&columns, sim);
    if (sim->analysis->relaxes)
        add_column(&columns, total, TOTAL_RESIDUAL, "residual");
    return columns;
}

wlspic_status wlspic_copy_history(const wlspic_simulation *simulation, const char *column,
                                  double *values, size_t capacity, size_t *count,
                                  wlspic_error *error) {
    Column found;
    TRY(pick_column(history_columns(simulation), column, &found, error));
    TRY(check_capacity(column, simulation->summary.history_rows, values, capacity, count, error));
    for (RowOf of = {simulation, 0}; values && of.row < simulation->summary.history_rows; of.row++)
        values[of.row] = found.value(&of, found.index);
    return WLSPIC_OK;
}
