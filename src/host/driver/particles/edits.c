#include "edits.h"

#include "../batches.h"
#include "../family.h"
#include "../operators/keeping.h"
#include "../queue.h"
#include "../setup/devices.h"
#include "../step.h"
#include "observe.h"
#include "particles.h"
#include "rows.h"

typedef struct {
    Simulation *sim;
    const Edit *edit;
    Guard *guard;
    double *change;     /* by id */
    int32_t *id;        /* of each particle on the device */
    double added_speed; /* the most that any particle gains */
} Editor;

static _Noreturn void refuse(const Editor *editor, int64_t id, const char *reason) {
    reject(editor->guard, (Location){0}, "%s of particle %lld cannot be %g: %s", editor->edit->name,
           (long long)id, editor->edit->after[id], reason);
}

/* Material may have sunk into a wall, but must not be put further in. */
static void check_position(const Editor *editor, int64_t id) {
    const Problem *problem = editor->sim->problem;
    const int k = editor->edit->component;
    const double before = editor->edit->before[id];
    if (editor->edit->after[id] < fmin(before, face_place(problem, 2 * k)) ||
        editor->edit->after[id] > fmax(before, face_place(problem, 2 * k + 1)))
        refuse(editor, id, "that is outside the grid");
}

static double speed_gain(const Editor *editor, int64_t id) {
    const double *velocity = observation_of(editor->sim, id)->velocity;
    Point after = {{velocity[0], velocity[1], velocity[2]}};
    const double before = point_length(after);
    after.c[editor->edit->component] = editor->edit->after[id];
    return point_length(after) - before;
}

/* A step that adapts can shrink to follow any speed, but the run gives up once it has done so
 * 10,000-fold. */
static void check_velocity(Editor *editor, int64_t id) {
    const Simulation *sim = editor->sim;
    const double gain = speed_gain(editor, id);
    const bool is_fixed = sim->state.timing.fixed_dt > 0;
    if (is_fixed && gain > 0 &&
        fabs(editor->edit->after[id]) * sim->state.timing.fixed_dt >
            sim->problem->grid.cell_size / 2)
        refuse(editor, id, "it would cross over half a cell in one of the case's fixed steps");
    if (!(gain <= 100 * sim->clock.first_signal_speed))
        refuse(editor, id, "that is over 100 times the speed of sound");
    editor->added_speed = fmax(editor->added_speed, gain);
}

static void check_force(const Editor *editor, int64_t id, const Body *body) {
    const Simulation *sim = editor->sim;
    const double mass = observation_of(sim, id)->mass;
    const double dt = sim->clock.whole_dt.f64;
    if (mass == 0)
        refuse(editor, id, "it marks the surface, and has no mass");
    if (body->is_manufactured)
        refuse(editor, id, "its forces follow from a manufactured solution");
    if (fabs(editor->edit->after[id]) / mass * dt * dt > sim->problem->grid.cell_size / 2)
        refuse(editor, id, "that would move it over half a cell in one step");
}

static KeyRange range_of_row(const MaterialTables *materials, int row) {
    const StateVariable *variable = materials->variables;
    while (row >= variable->first_row + variable->rows)
        variable++;
    return variable->declared.range;
}

static void check_state(const Editor *editor, int64_t id) {
    const KeyRange range = range_of_row(&editor->sim->problem->materials, editor->edit->component);
    const double value = editor->edit->after[id];
    if (range == RANGE_SHARE && (value < 0 || value > 1))
        refuse(editor, id, "it must be from 0 to 1");
    if (range == RANGE_NOT_NEGATIVE && value < 0)
        refuse(editor, id, "it must not be negative");
}

/* Returns whether anything changes. */
static bool check_changes(Editor *editor) {
    const Edit *edit = editor->edit;
    bool changes = false;
    for (int64_t id = 0; id < editor->sim->particle_ids; id++) {
        if (isnan(edit->before[id]) || edit->after[id] == edit->before[id])
            continue;
        const Body *body =
            &editor->sim->problem->bodies[observation_of(editor->sim, id)->tag & TAG_BODY].body;
        if (!(fabs(edit->after[id]) < 1e37))
            refuse(editor, id, "it must be finite");
        if (body->method == METHOD_RIGID)
            refuse(editor, id, "it belongs to a rigid body");
        switch (edit->kind) {
        case EDIT_POSITION: check_position(editor, id); break;
        case EDIT_VELOCITY: check_velocity(editor, id); break;
        case EDIT_FORCE: check_force(editor, id, body); break;
        case EDIT_STATE: check_state(editor, id); break;
        }
        const double mass = edit->kind == EDIT_FORCE ? observation_of(editor->sim, id)->mass : 1;
        editor->change[id] = (edit->after[id] - edit->before[id]) / mass;
        changes = true;
    }
    return changes;
}

static Row edited_row(const Editor *editor, const void *array, Element element) {
    return particle_row(editor->sim, array, editor->edit->component, element);
}

/* Adds `factor` times the change. A piece that was split from a surface particle follows that one.
 */
static void add_change(const Editor *editor, void *array, double factor) {
    const Row row = edited_row(editor, array, ELEMENT_REAL);
    double *values = copy_of_row(editor->guard, editor->sim, row);
    for (int p = 0; p < row.count; p++)
        values[p] += factor * editor->change[editor->id[p]];
    upload_row(editor->sim, row, values);
}

static void move_particles(const Editor *editor) {
    Simulation *sim = editor->sim;
    const int k = editor->edit->component;
    const Row nodes = edited_row(editor, sim->state.particles.node, ELEMENT_INTEGER);
    const Row offsets = edited_row(editor, sim->state.particles.offset, ELEMENT_REAL);
    double *node = copy_of_row(editor->guard, sim, nodes);
    double *offset = copy_of_row(editor->guard, sim, offsets);
    const double slack = 1 + fmin(2, sim->problem->grid.walls.slack[k]); /* in cells */
    for (int p = 0; p < nodes.count; p++) {
        if (editor->change[editor->id[p]] == 0)
            continue;
        const double moved =
            offset[p] + editor->change[editor->id[p]] / sim->problem->grid.cell_size;
        const double whole = fmin(fmax(floor(moved + 0.5), -slack - node[p]),
                                  sim->problem->grid.walls.cells[k] + slack - node[p]);
        node[p] += trunc(whole);
        offset[p] = fmin(fmax(moved - whole, -0.5), 0.5);
    }
    upload_row(sim, offsets, offset);
    upload_row(sim, nodes, node);
}

static void book_energy(Simulation *sim, EditMoment moment) {
    measure_at_once(sim);
    launch_stage(sim, (Launch){STAGE_book_change, sim->state.particles.count, .moment = moment});
}

/* The coming step was sized for the speeds that there were. */
static void shorten_step(Simulation *sim, double added_speed) {
    Clock *clock = &sim->clock;
    const double reach = sim->state.timing.cfl * sim->problem->grid.cell_size;
    if (sim->state.timing.fixed_dt > 0 || added_speed <= 0)
        return;
    clock->whole_dt = clock->dt = scalar(reach / (reach / clock->whole_dt.f64 + added_speed));
    send_clock(sim);
    run_stage(sim, STAGE_resize_step, 1);
    sim->device.backend->download(&sim->device, clock, sim->state.clock, sizeof *clock);
}

/* The gain knows nothing of forces that a caller feeds back, and going back would undo the edit. */
static void be_cautious(Simulation *sim) {
    drop_fallback(sim);
    sim->clock.first_long_step = sim->clock.step + (int64_t)IMPACT_STEPS;
}

/* Only a material can tell which states it can have, so the new one is tried and then taken back.
 */
static void try_state(const Editor *editor) {
    Simulation *sim = editor->sim;
    const Particles *particles = &sim->state.particles;
    const Row row = edited_row(editor, particles->material.state, ELEMENT_REAL);
    const double *kept = copy_of_row(editor->guard, sim, row);
    add_change(editor, particles->material.state, 1);
    measure_at_once(sim);
    const double *energy = copy_of_row(
        editor->guard, sim, particle_row(sim, particles->material.energy, 0, ELEMENT_REAL));
    upload_row(sim, row, kept);
    for (int p = 0; p < particles->count; p++)
        if (editor->change[editor->id[p]] != 0 && !isfinite(energy[p]))
            refuse(editor, editor->id[p], "its material has no finite energy in that state");
}

/* The fields would count a change of force from half a step ago. This one starts now, so it goes
 * straight into the sum that they keep. */
static void change_force(const Editor *editor) {
    add_change(editor, editor->sim->state.particles.loads.applied, 1);
    add_change(editor, editor->sim->state.particles.loads.body_acceleration, 1);
}

static void make_changes(const Editor *editor) {
    Simulation *sim = editor->sim;
    const Particles *particles = &sim->state.particles;
    switch (editor->edit->kind) {
    case EDIT_POSITION: move_particles(editor); break;
    case EDIT_VELOCITY: add_change(editor, particles->velocity, 1); break;
    case EDIT_STATE: add_change(editor, particles->material.state, 1); break;
    case EDIT_FORCE: change_force(editor); break;
    }
}

static void list_ids(Editor *editor) {
    const Row row = particle_row(editor->sim, editor->sim->state.particles.id, 0, ELEMENT_INTEGER);
    const double *ids = copy_of_row(editor->guard, editor->sim, row);
    editor->id = allocate(editor->guard, row.count + 1, sizeof *editor->id);
    for (int p = 0; p < row.count; p++)
        editor->id[p] = (int32_t)ids[p];
}

static void sort_anew(Simulation *sim) {
    sim->clock.travel = 0;
    send_clock(sim);
    CALL_FAMILIES(sort, sim);
    queue_placed_values(sim);
}

/* Tracers cannot be set, so they first become particles again. Those are split a step later, as the
 * caller knows nothing of new ids. */
static void end_reseeding(Simulation *sim) {
    note_new_geometry(&sim->clock);
    give_up_geometry(sim);
    sim->clock.needs_splitting = true;
    sort_anew(sim);
    queue_node_recovery(sim);
    sim->sorts_at_last_batch = sim->observed_step = -1;
}

/* That has changed their velocities and states a little, and the caller is to get what it set. */
static void renew_changes(const Editor *editor) {
    Simulation *sim = editor->sim;
    const Edit *edit = editor->edit;
    if (edit->kind == EDIT_VELOCITY) {
        require_success(editor->guard, observe_particles(sim, editor->guard->error));
        for (int64_t id = 0; id < sim->particle_ids; id++)
            editor->change[id] =
                edit->after[id] - observation_of(sim, id)->velocity[edit->component];
    } else if (edit->kind == EDIT_STATE) {
        const Row row = edited_row(editor, sim->state.particles.material.state, ELEMENT_REAL);
        const double *values = copy_of_row(editor->guard, sim, row);
        for (int p = 0; p < row.count; p++)
            if (observation_of(sim, editor->id[p])->mass > 0)
                editor->change[editor->id[p]] = edit->after[editor->id[p]] - values[p];
    }
}

static void apply_edit(Guard *guard, void *argument) {
    Editor *editor = argument;
    Simulation *sim = editor->sim;
    editor->guard = guard;
    editor->change = allocate(guard, sim->particle_ids, sizeof *editor->change);
    if (!check_changes(editor))
        return;
    const bool had_tracers = sim->state.tracers.count > 0;
    if (had_tracers)
        end_reseeding(sim);
    list_ids(editor);
    if (had_tracers)
        renew_changes(editor);
    if (editor->edit->kind == EDIT_STATE)
        try_state(editor);
    const bool sorts = editor->edit->kind == EDIT_POSITION;
    if (sorts) {
        note_new_geometry(&sim->clock);
        give_up_geometry(sim);
    }
    allow_edits(sim);
    be_cautious(sim);
    sim->observed_step = -1;
    book_energy(sim, BEFORE_EDIT);
    make_changes(editor);
    book_energy(sim, AFTER_EDIT);
    /* Velocities are stored for half a step ago, so a new force is taken off them for that long. */
    if (editor->edit->kind == EDIT_FORCE)
        add_change(editor, sim->state.particles.velocity, -sim->clock.lag.f64);
    shorten_step(sim, editor->added_speed);
    if (sorts)
        sort_anew(sim);
    queue_node_recovery(sim);
    summarize_clock(sim);
}

wlspic_status edit_particles(Simulation *sim, const Edit *edit, wlspic_error *error) {
    if (!sorts_particles(sim) || !sim->analysis->follows_time)
        return fail(error, WLSPIC_BAD_INPUT,
                    "particles can be set only in a dynamic run of wls or the GIMP family");
    Editor editor = {.sim = sim, .edit = edit};
    Arena arena = {0};
    const wlspic_status status = guarded_call(&arena, error, apply_edit, &editor);
    arena_free(&arena);
    sim->status = device_status(&sim->device, &sim->failure);
    TRY(simulation_status(sim, error));
    return status;
}
