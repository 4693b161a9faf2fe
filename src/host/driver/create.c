/* From a case to a simulation at time 0. */
#include "simulation.h"

#include <stdlib.h>

void add_warning(Simulation *sim, const char *format, ...) {
    int index = sim->summary.warning_count;
    if (index == MAX_WARNINGS)
        return;
    va_list arguments;
    va_start(arguments, format);
    write_message(&sim->warnings[index], (Location){0}, format, arguments);
    va_end(arguments);
    sim->warning_texts[index] = sim->warnings[index].message;
    sim->summary.warning_count++;
}

static Timing plan_timing(const Problem *problem) {
    double speed = 0;
    for (int b = 0; b < problem->body_count; b++)
        speed = fmax(speed, problem->bodies[b].bar_wave_speed);
    double crossing_time = problem->cell_size / speed;
    Timing timing = {.end = problem->end,
                     .fixed_dt = problem->fixed_dt,
                     .cfl = problem->cfl,
                     .filter = problem->filter,
                     .filter_dt = 0.2 * crossing_time,
                     .history_rows = problem->history_rows,
                     .scheme = problem->scheme};
    if (problem->step_rule == STEP_NOMINAL) /* Eq. 35 of the WLS paper */
        timing.fixed_dt = problem->cfl * crossing_time;
    return timing;
}

/* In units of a cell's volume. */
static double lightest_particle(const Problem *problem) {
    double mass = INFINITY;
    for (const BodyInput *b = problem->bodies; b < problem->bodies + problem->body_count; b++)
        mass = fmin(mass,
                    b->body.material.density.f64 / pow(b->particles_per_axis, problem->dimension));
    return mass;
}

static void describe_problem(Simulation *sim) {
    const Problem *problem = &sim->problem;
    State *state = &sim->state;
    state->method = problem->method;
    state->timing = plan_timing(problem);
    state->walls = problem->walls;
    state->cell_volume = pow(problem->cell_size, problem->dimension);
    state->cell_size = scalar(problem->cell_size);
    state->per_cell_size = scalar(1 / problem->cell_size);
    state->surface = problem->surface;
    state->trigger_weight = scalar(problem->trigger_weight);
    state->gauss = problem->gauss;
    state->extension = problem->extension;
    state->update_volume = problem->update_volume;
    state->mass_cutoff = scalar(problem->mass_cutoff * lightest_particle(problem));
    int block_width = 1 << (BLOCK_NODE_BITS / problem->dimension);
    state->sorting.gone_block = 1;
    for (int k = 0; k < problem->dimension; k++) {
        state->grid_min[k] = problem->grid_min[k];
        state->gravity[k] = scalar(problem->gravity[k]);
        state->grid.blocks_along[k] = problem->walls.cells[k] / block_width + 1 + 2 * GHOST_BLOCKS;
        state->sorting.gone_block *= state->grid.blocks_along[k];
    }
    sim->summary = (wlspic_summary){.backend = sim->device.backend->name,
                                    .device = sim->device.description,
                                    .method = method_names[problem->method],
                                    .precision = problem->single ? "single" : "double",
                                    .dimension = problem->dimension,
                                    .warnings = sim->warning_texts,
                                    .cell_size = problem->cell_size,
                                    .end_time = problem->end,
                                    .max_displacement_error = NAN,
                                    .l2_displacement_error = NAN,
                                    .max_stress_error = NAN,
                                    .l2_stress_error = NAN};
}

static Program upload_code(Simulation *sim, Code code, int *used) {
    Program program = {*used, code.length};
    sim->device.backend->upload(&sim->device, (Instruction *)sim->state.code + *used,
                                code.instructions, code.length * sizeof(Instruction));
    *used += code.length;
    return program;
}

static void upload_bodies(Simulation *sim) {
    const Problem *problem = &sim->problem;
    size_t instructions = 0;
    for (int b = 0; b < problem->body_count; b++)
        instructions += problem->bodies[b].initial.length + problem->bodies[b].fields.length;
    Body *bodies = reserve(sim, BUFFER_BODIES, problem->body_count, sizeof(Body));
    sim->state.bodies = bodies;
    sim->state.code = reserve(sim, BUFFER_CODE, instructions, sizeof(Instruction));
    int used = 0;
    for (int b = 0; b < problem->body_count && !device_failed(&sim->device); b++) {
        Body body = problem->bodies[b].body;
        body.initial = upload_code(sim, problem->bodies[b].initial, &used);
        body.fields = upload_code(sim, problem->bodies[b].fields, &used);
        sim->device.backend->upload(&sim->device, bodies + b, &body, sizeof body);
    }
}

static void warn_of_step(Simulation *sim) {
    const double stable_courant_number = 0.9;
    const Clock *clock = &sim->clock;
    double stable_dt = stable_courant_number * sim->problem.cell_size / clock->first_signal_speed;
    if (clock->dt.f64 > stable_dt)
        add_warning(sim,
                    "the step of %.3g is likely to be unstable above %.3g; lower time.cfl or "
                    "time.step",
                    clock->dt.f64, stable_dt);
    if (sim->problem.end / clock->dt.f64 > 1e8)
        add_warning(sim,
                    "the run needs about %.2g steps; check the units of time.end and the materials",
                    sim->problem.end / clock->dt.f64);
}

static void warn_of_bodies(Simulation *sim) {
    if (sim->problem.body_count > 1 && sim->problem.method == METHOD_WLS)
        add_warning(sim, "WLS suits welded bodies that touch from the start; if they collide they "
                         "gain energy, and method gimp is the better choice");
    for (int b = 0; b < sim->problem.body_count; b++) {
        const BodyInput *input = &sim->problem.bodies[b];
        if (input->body.is_manufactured && input->body.material.model == MODEL_linear_elastic)
            add_warning(sim,
                        "the manufactured motion of '%s' is exact only for small strains, as its "
                        "material is linear_elastic",
                        input->name);
    }
}

static wlspic_status seed(Simulation *sim, wlspic_error *error) {
    Seeds seeds;
    wlspic_status status = seed_problem(&sim->problem, &seeds, error);
    if (status == WLSPIC_OK)
        status = upload_particles(sim, &seeds, error);
    sim->summary.particles = seeds.count;
    sim->summary.surface_particles = seeds.surface_count;
    free(seeds.seeds);
    return status;
}

static wlspic_status set_up(Simulation *sim, const wlspic_case *input,
                            const wlspic_options *options, wlspic_error *error) {
    TRY(read_problem(input->root, &sim->problem, error));
    sim->case_text = format_document(input->root);
    if (!sim->case_text)
        return out_of_memory(error);
    TRY(open_device(options, &sim->device, error));
    sim->kernels = sim->device.backend->kernels(sim->problem.dimension, sim->problem.single);
    describe_problem(sim);
    upload_bodies(sim);
    TRY(seed(sim, error));
    TRY(start_stepping(sim, error));
    warn_of_step(sim);
    warn_of_bodies(sim);
    return WLSPIC_OK;
}

wlspic_status wlspic_create(const wlspic_case *input, const wlspic_options *options,
                            wlspic_simulation **result, wlspic_error *error) {
    *result = NULL;
    Simulation *sim = calloc(1, sizeof *sim);
    if (!sim)
        return out_of_memory(error);
    wlspic_status status = set_up(sim, input, options, error);
    if (status == WLSPIC_OK)
        *result = sim;
    else
        wlspic_destroy(sim);
    return status;
}

void wlspic_destroy(wlspic_simulation *simulation) {
    if (!simulation)
        return;
    if (simulation->device.backend) {
        for (int b = 0; b < BUFFERS; b++)
            buffer_release(&simulation->device, &simulation->buffers[b]);
        simulation->device.backend->close(&simulation->device);
    }
    arena_free(&simulation->problem.arena);
    free(simulation->case_text);
    free(simulation->history);
    free(simulation->observations);
    free(simulation);
}

const wlspic_summary *wlspic_get_summary(const wlspic_simulation *simulation) {
    return &simulation->summary;
}
