/* The C API's calls that read and set the particles' columns. */
#include "host/driver/operators/tracers.h"
#include "host/driver/particles/edits.h"
#include "host/driver/particles/observe.h"
#include "host/driver/particles/rows.h"
#include "particle_columns.h"

#include <stdlib.h>
#include <string.h>

/* The columns that final.csv lacks have no reader, and one of these for their index. */
enum { FIRST_GRADIENT = 0, FIRST_FORCE = 9 };

static Columns all_columns(const Simulation *sim) {
    const int dimension = sim->problem->dimension;
    Columns columns = particle_columns(sim);
    for (int i = 0; i < dimension; i++)
        add_vector(&columns, dimension, NULL, FIRST_GRADIENT + 3 * i,
                   (char[]){'F', (char)('x' + i), '\0'});
    if (dimension == 2)
        add_column(&columns, NULL, FIRST_GRADIENT + 8, "Fzz");
    add_vector(&columns, dimension, NULL, FIRST_FORCE, "f");
    return columns;
}

typedef struct {
    Simulation *sim;
    int index;
    double *values;
    int64_t count;
} Fetch;

static void fetch_row(Guard *guard, void *argument) {
    const Fetch *fetch = argument;
    Simulation *sim = fetch->sim;
    const Particles *particles = &sim->state.particles;
    const bool is_force = fetch->index >= FIRST_FORCE;
    const int i = fetch->index / 3;
    const int j = fetch->index % 3;
    const int across = sim->problem->materials.solver_rows[ROW_thickness_change];
    const Row wanted = is_force ? particle_row(sim, particles->loads.applied, j, ELEMENT_REAL)
                       : i < sim->problem->dimension
                           ? particle_row(sim, particles->displacement_gradient,
                                          i * sim->problem->dimension + j, ELEMENT_REAL)
                           : particle_row(sim, across < 0 ? NULL : particles->material.state,
                                          across, ELEMENT_REAL);
    const double *row = copy_of_row(guard, sim, wanted);
    const double *ids =
        copy_of_row(guard, sim, particle_row(sim, particles->id, 0, ELEMENT_INTEGER));
    const double *tags =
        copy_of_row(guard, sim, particle_row(sim, particles->tag, 0, ELEMENT_INTEGER));
    for (int p = 0; p < particles->count; p++) {
        const int64_t id = (int64_t)ids[p];
        if (id < fetch->count && !((int32_t)tags[p] & (TAG_GONE | TAG_ADDED)))
            fetch->values[id] =
                is_force ? row[p] * observation_of(sim, id)->mass : row[p] + (i == j);
    }
    if (sim->state.tracers.count == 0)
        return;
    const double *traced = !is_force && i < sim->problem->dimension
                               ? traced_gradient(guard, sim, i * sim->problem->dimension + j)
                               : carried_row(guard, sim, wanted);
    for (int id = 0; id < sim->state.tracers.count && id < fetch->count; id++)
        fetch->values[id] = traced[id] + (i == j);
}

static wlspic_status copy_column(Simulation *sim, const Column *column, double *values,
                                 int64_t count, wlspic_error *error) {
    if (sim->status != WLSPIC_SIMULATION_FAILED) /* other failures leave no particles to read */
        TRY(simulation_status(sim, error));
    TRY(observe_particles(sim, error));
    for (int64_t id = 0; id < count; id++) {
        const Observation *particle = observation_of(sim, id);
        values[id] = particle->tag & TAG_GONE || !column->value
                         ? NAN
                         : column->value(particle, column->index);
    }
    if (column->value)
        return WLSPIC_OK;
    Arena arena = {0};
    const wlspic_status status =
        guarded_call(&arena, error, fetch_row, &(Fetch){sim, column->index, values, count});
    arena_free(&arena);
    return status;
}

wlspic_status copy_first_particles(Simulation *sim, const char *column, double *values,
                                   int64_t count, wlspic_error *error) {
    Column found;
    TRY(pick_column(all_columns(sim), column, &found, error));
    return values ? copy_column(sim, &found, values, count, error) : WLSPIC_OK;
}

wlspic_status wlspic_copy_particles(wlspic_simulation *simulation, const char *column,
                                    double *values, size_t capacity, size_t *count,
                                    wlspic_error *error) {
    TRY(copy_first_particles(simulation, column, NULL, 0, error));
    TRY(check_capacity(column, simulation->particle_ids, values, capacity, count, error));
    return copy_first_particles(simulation, column, values, simulation->particle_ids, error);
}

/* Returns whether the column can be set. */
static bool plan_edit(const Simulation *sim, const Column *column, Edit *edit) {
    const struct {
        EditKind kind;
        size_t offset;
        int count;
    } members[] = {
        {EDIT_POSITION, offsetof(Observation, position), 3},
        {EDIT_VELOCITY, offsetof(Observation, velocity), 3},
        {EDIT_STATE, offsetof(Observation, state), sim->problem->materials.reported_rows}};
    *edit =
        (Edit){.kind = EDIT_FORCE, .component = column->index - FIRST_FORCE, .name = column->name};
    for (size_t m = 0; is_stored_column(column) && m < sizeof members / sizeof *members; m++) {
        edit->kind = members[m].kind;
        edit->component = column->index - (int)(members[m].offset / sizeof(double));
        if (edit->component >= 0 && edit->component < members[m].count)
            return true;
    }
    return !column->value && edit->component >= 0;
}

wlspic_status wlspic_set_particles(wlspic_simulation *simulation, const char *column,
                                   const double *values, size_t count, wlspic_error *error) {
    TRY(simulation_status(simulation, error));
    Column found;
    Edit edit;
    TRY(pick_column(all_columns(simulation), column, &found, error));
    if (!plan_edit(simulation, &found, &edit))
        return fail(error, WLSPIC_BAD_INPUT,
                    "the column '%s' cannot be set; positions, velocities, forces and the "
                    "materials' variables can",
                    column);
    if (!values || count != (size_t)simulation->particle_ids)
        return fail(error, WLSPIC_BAD_INPUT, "the column '%s' has %lld values, not %zu", column,
                    (long long)simulation->particle_ids, values ? count : 0);
    double *before = malloc(count * sizeof *before);
    wlspic_status status = before ? copy_column(simulation, &found, before, (int64_t)count, error)
                                  : out_of_memory(error);
    edit.before = before;
    edit.after = values;
    if (status == WLSPIC_OK)
        status = edit_particles(simulation, &edit, error);
    free(before);
    return status;
}

/* Frees the list. */
static wlspic_status list_names(Columns columns, char **text, wlspic_error *error) {
    char *end = *text =
        columns.column ? calloc(columns.count + 1, sizeof columns.column->name) : NULL;
    for (int i = 0; end && i < columns.count; i++)
        end = stpcpy(stpcpy(end, columns.column[i].name), "\n");
    free(columns.column);
    return end ? WLSPIC_OK : out_of_memory(error);
}

wlspic_status wlspic_list_particle_columns(const wlspic_simulation *simulation, char **text,
                                           wlspic_error *error) {
    return list_names(all_columns(simulation), text, error);
}

wlspic_status wlspic_list_history_columns(const wlspic_simulation *simulation, char **text,
                                          wlspic_error *error) {
    return list_names(history_columns(simulation), text, error);
}

void wlspic_free(void *text) {
    free(text);
}
