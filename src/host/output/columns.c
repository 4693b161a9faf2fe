#include "columns.h"

#include "host/support/names.h"

double von_mises(const double stress[6]) {
    double sum = 0;
    for (int k = 0; k < 3; k++)
        sum += pow(stress[k] - stress[(k + 1) % 3], 2) / 2 + 3 * stress[3 + k] * stress[3 + k];
    return sqrt(sum);
}

/* `index` is the offset of a double in the record. */
static double stored(const void *record, int index) {
    return ((const double *)record)[index / sizeof(double)];
}

static double identity(const void *record, int is_body) {
    const Observation *particle = record;
    return is_body ? particle->tag & TAG_BODY : particle->id;
}

static double equivalent_stress(const void *record, int index) {
    (void)index;
    return von_mises(((const Observation *)record)->stress);
}

#define OBSERVED(member) stored, offsetof(Observation, member)
static const Column particle_table[] = {
    {"id", identity, 0, 1, false},
    {"body", identity, 1, 1, false},
    {"X", OBSERVED(reference[0]), 1, false},
    {"Y", OBSERVED(reference[1]), 2, false},
    {"Z", OBSERVED(reference[2]), 3, false},
    {"x", OBSERVED(position[0]), 1, false},
    {"y", OBSERVED(position[1]), 2, false},
    {"z", OBSERVED(position[2]), 3, false},
    {"vx", OBSERVED(velocity[0]), 1, false},
    {"vy", OBSERVED(velocity[1]), 2, false},
    {"vz", OBSERVED(velocity[2]), 3, false},
    {"mass", OBSERVED(mass), 1, false},
    {"sxx", OBSERVED(stress[0]), 1, false},
    {"syy", OBSERVED(stress[1]), 1, false},
    {"szz", OBSERVED(stress[2]), 1, false},
    {"sxy", OBSERVED(stress[3]), 2, false},
    {"syz", OBSERVED(stress[4]), 3, false},
    {"sxz", OBSERVED(stress[5]), 3, false},
    {"von_mises", equivalent_stress, 0, 1, false},
    {"J", OBSERVED(volume_ratio), 1, false},
    {"displacement_error", OBSERVED(error), 1, true},
    {NULL, NULL, 0, 0, false},
};

static double step_number(const void *record, int index) {
    (void)index;
    return (double)((const HistoryRow *)record)->step;
}

static double total(const void *record, int index) {
    return ((const HistoryRow *)record)->totals.c[index];
}

static double total_energy(const void *record, int index) {
    (void)index;
    return total(record, TOTAL_KINETIC_ENERGY) + total(record, TOTAL_STRAIN_ENERGY);
}

static double root_mean_square(const void *record, int index) {
    return total_root_mean_square(&((const HistoryRow *)record)->totals, index);
}

static const Column history_table[] = {
    {"step", step_number, 0, 1, false},
    {"time", stored, offsetof(HistoryRow, time), 1, false},
    {"dt", stored, offsetof(HistoryRow, dt), 1, false},
    {"kinetic_energy", total, TOTAL_KINETIC_ENERGY, 1, false},
    {"strain_energy", total, TOTAL_STRAIN_ENERGY, 1, false},
    {"total_energy", total_energy, 0, 1, false},
    {"momentum_x", total, TOTAL_MOMENTUM, 1, false},
    {"momentum_y", total, TOTAL_MOMENTUM + 1, 2, false},
    {"momentum_z", total, TOTAL_MOMENTUM + 2, 3, false},
    {"mass", total, TOTAL_MASS, 1, false},
    {"max_displacement_error", total, TOTAL_MAX_ERROR, 1, true},
    {"l2_displacement_error", root_mean_square, TOTAL_SQUARED_ERROR, 1, true},
    {"max_stress_error", total, TOTAL_MAX_STRESS_ERROR, 1, true},
    {"l2_stress_error", root_mean_square, TOTAL_SQUARED_STRESS_ERROR, 1, true},
    {NULL, NULL, 0, 0, false},
};

static Columns select_columns(const Simulation *sim, const Column *table) {
    Columns columns = {0};
    for (; table->name; table++)
        if (table->dimension <= sim->problem.dimension &&
            (!table->needs_exact || sim->state.particles.exact_stress))
            columns.column[columns.count++] = table;
    return columns;
}

Columns particle_columns(const Simulation *sim) {
    return select_columns(sim, particle_table);
}

Columns history_columns(const Simulation *sim) {
    return select_columns(sim, history_table);
}

static const Column *find_column(Columns columns, const char *name, wlspic_error *error) {
    const char *names[MAX_COLUMNS + 1] = {NULL};
    for (int i = 0; i < columns.count; i++)
        names[i] = columns.column[i]->name;
    int index = find_name(names, name);
    if (index >= 0)
        return columns.column[index];
    fail(error, WLSPIC_BAD_INPUT, "there is no column '%s'; %s", name,
         suggest_name(names, name).text);
    return NULL;
}

wlspic_status wlspic_read_particles(wlspic_simulation *simulation, const char *column,
                                    double *values, wlspic_error *error) {
    const Column *found = find_column(particle_columns(simulation), column, error);
    if (!found)
        return WLSPIC_BAD_INPUT;
    if (simulation->status != WLSPIC_OK)
        return fail(error, simulation->status, "%s", simulation->failure.message);
    TRY(observe_particles(simulation, error));
    for (int64_t id = 0; id < simulation->summary.particles; id++) {
        const Observation *particle = &simulation->observations[id];
        values[id] = particle->tag & TAG_GONE ? NAN : found->value(particle, found->index);
    }
    return WLSPIC_OK;
}

wlspic_status wlspic_read_history(const wlspic_simulation *simulation, const char *column,
                                  double *values, wlspic_error *error) {
    const Column *found = find_column(history_columns(simulation), column, error);
    if (!found)
        return WLSPIC_BAD_INPUT;
    for (int64_t row = 0; row < simulation->summary.history_rows; row++)
        values[row] = found->value(&simulation->history[row], found->index);
    return WLSPIC_OK;
}
