/* The columns of final.csv. */
#include "particle_columns.h"

#define SLOT(member) ((int)(offsetof(Observation, member) / sizeof(double)))

static double stored(const void *record, int slot) {
    return ((const double *)record)[slot];
}

static double identity(const void *record, int is_body) {
    const Observation *particle = record;
    return is_body ? particle->tag & TAG_BODY : particle->id;
}

static double tagged(const void *record, int tag) {
    return (((const Observation *)record)->tag & tag) != 0;
}

static double equivalent_stress(const void *record, int index) {
    (void)index;
    return von_mises(((const Observation *)record)->stress);
}

Columns particle_columns(const Simulation *sim) {
    const int dimension = sim->problem->dimension;
    Columns columns = {0};
    add_column(&columns, identity, false, "id");
    add_column(&columns, identity, true, "body");
    for (int k = 0; k < dimension; k++)
        add_column(&columns, stored, SLOT(reference) + k, "%c", 'X' + k);
    add_vector(&columns, dimension, stored, SLOT(position), "");
    add_vector(&columns, dimension, stored, SLOT(velocity), "v");
    add_column(&columns, stored, SLOT(mass), "mass");
    add_stress(&columns, dimension, stored, SLOT(stress), "s");
    add_column(&columns, equivalent_stress, 0, "von_mises");
    add_column(&columns, stored, SLOT(volume_ratio), "J");
    if (sim->state.particles.exact.stress)
        add_column(&columns, stored, SLOT(error), "displacement_error");
    add_state_variables(&columns, dimension, stored, SLOT(state), &sim->problem->materials);
    if (can_fail(sim->problem))
        add_column(&columns, tagged, TAG_FAILED, "failed");
    return columns;
}

bool is_stored_column(const Column *column) {
    return column->value == stored;
}
