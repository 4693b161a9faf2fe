#include "create.h"

#include "../batches.h"
#include "../families/table.h"
#include "../history/ending.h"
#include "../particles/particles.h"
#include "../particles/sort.h"
#include "advice.h"
#include "budget.h"
#include "devices.h"

#include <stdlib.h>

static Timing plan_timing(const Problem *problem) {
    double speed = 0;
    for (int b = 0; b < problem->body_count; b++)
        speed = fmax(speed, problem->bodies[b].bar_wave_speed);
    const double whole_filter_cfl =
        problem->wls_method == METHOD_DIRECT ? DIRECT_FILTER_COURANT : FILTER_COURANT;
    double crossing_time = speed > 0 ? problem->cell_size / speed : problem->end;
    Timing timing = {.end = problem->end,
                     .fixed_dt = problem->fixed_dt,
                     .cfl = problem->cfl,
                     .filter = problem->filter,
                     .filter_dt = whole_filter_cfl * crossing_time,
                     .history_rows = problem->history_rows,
                     .scheme = problem->scheme,
                     .is_quasi_static = problem->is_quasi_static,
                     .halts_at_rows = problem->is_quasi_static || problem->stop.test.length > 0};
    if (problem->step_rule == STEP_NOMINAL && speed > 0) /* Eq. 35 of the WLS paper */
        timing.fixed_dt = problem->cfl * crossing_time;
    if (problem->is_static) /* it takes no step, and constraints must not look ahead */
        timing.fixed_dt = 1e-30;
    return timing;
}

/* In units of a cell's volume. */
static double lightest_particle(const Problem *problem) {
    double mass = INFINITY;
    for (const BodyInput *b = problem->bodies; b < problem->bodies + problem->body_count; b++)
        if (b->body.method != METHOD_RIGID)
            mass = fmin(mass, b->body.material.density.f64 *
                                  pow(b->body.spacing.f64, problem->dimension));
    return mass;
}

/* The names of those in the case that cannot run on a GPU, or NULL. */
static const char *cpu_only_methods(const Simulation *sim) {
    FOR_FAMILIES(sim, family)
        if (family->cpu_only)
            return family->cpu_only;
    return NULL;
}

void describe_methods(Simulation *sim) {
    const Problem *problem = &sim->problem;
    State *state = &sim->state;
    state->hand_over.on_failure = problem->hand_over.on_failure;
    state->hand_over.when_unresolved = may_hand_over(problem) && problem->hand_over.when_unresolved;
    state->timing = plan_timing(problem);
    state->wls.refit_share = scalar(problem->refit_share);
    state->wls.per_density = scalar(1 / greatest_density(problem));
    state->materials.greatest_modulus = scalar(greatest_modulus(problem));
    state->wls.surface = problem->surface;
    state->wls.trigger_weight = scalar(problem->trigger_weight);
    state->wls.curvature = scalar(problem->curvature);
    state->wls.gauss = problem->gauss;
    state->wls.extension = problem->extension;
    state->gimp.update_volume = problem->update_volume;
    state->gimp.mass_cutoff = scalar(problem->mass_cutoff * lightest_particle(problem));
}

static void describe_problem(Simulation *sim) {
    const Problem *problem = &sim->problem;
    State *state = &sim->state;
    describe_methods(sim);
    state->friction = scalar(problem->friction);
    state->damping = scalar(problem->damping);
    state->walls = problem->walls;
    state->programs.reads_position = problem->reads_position;
    state->body_count = problem->body_count;
    describe_materials(problem, state);
    state->cell_volume = cell_volume(problem);
    state->first_radius = scalar(problem->grid_min[0] / problem->cell_size);
    if (problem->geometry == GEOMETRY_AXISYMMETRIC)
        state->per_last_radius = scalar(1 / (state->first_radius.f64 + problem->walls.cells[0]));
    int block_width = 1 << (BLOCK_NODE_BITS / problem->dimension);
    state->grid.node_sets = problem->node_sets;

    for (int k = 0; k < problem->dimension; k++) {
        state->grid_min[k] = problem->grid_min[k];
        state->gravity[k] = scalar(problem->routes_gravity ? 0 : problem->gravity[k]);
        state->grid.blocks_along[k] = problem->walls.cells[k] / block_width + 1 + 2 * GHOST_BLOCKS;
    }
    count_layers(sim);
    sim->summary =
        (wlspic_summary){.backend = sim->device.backend->name,
                         .device = sim->device.description,
                         .why_no_gpu = sim->device.passed_over[0] ? sim->device.passed_over : NULL,
                         .method = method_names[problem->method],
                         .precision = problem->single ? "single" : "double",
                         .dimension = problem->dimension,
                         .is_cpu_only = cpu_only_methods(sim) != NULL,
                         .cell_size = problem->cell_size,
                         .end_time = problem->end,
                         .max_displacement_error = NAN,
                         .l2_displacement_error = NAN,
                         .max_stress_error = NAN,
                         .l2_stress_error = NAN,
                         .residual = NAN,
                         .increments = problem->is_quasi_static ? problem->increments : 0};
}

static Program upload_code(Simulation *sim, Code code, int *used) {
    Program program = {*used, code.length};
    sim->device.backend->upload(&sim->device, (Instruction *)sim->state.programs.code + *used,
                                code.instructions, code.length * sizeof(Instruction));
    *used += code.length;
    for (int i = 0; i < code.length; i++)
        if (code.instructions[i].op != OP_OUTPUT &&
            code.instructions[i].result >= sim->state.programs.registers)
            sim->state.programs.registers = code.instructions[i].result + 1;
    return program;
}

static void reserve_bodies(Simulation *sim) {
    const Problem *problem = &sim->problem;
    size_t instructions = 0;
    size_t conditions = 0;
    for (const BodyInput *b = problem->bodies; b < problem->bodies + problem->body_count; b++) {
        instructions += b->initial.length + b->fields.length + b->split.of_place.length +
                        b->split.of_time.length + b->split.rest.length + b->formula.length +
                        b->steering.length;
        conditions += b->body.conditions;
        if (b->split.of_time.length > 0)
            sim->state.programs.timed = reserve(sim, BUFFER_TIMED_VALUES, problem->body_count,
                                                TIMED_VALUES * sizeof(double));
        for (int c = 0; c < b->body.conditions; c++)
            instructions += b->conditions[c].value.length;
    }
    State *state = &sim->state;
    state->bodies = reserve(sim, BUFFER_BODIES, problem->body_count, sizeof(Body));
    state->programs.conditions = reserve(sim, BUFFER_CONDITIONS, conditions, sizeof(Condition));
    state->programs.code = reserve(sim, BUFFER_CODE, instructions, sizeof(Instruction));
}

static void upload_bodies(Simulation *sim) {
    Device *device = &sim->device;
    reserve_bodies(sim);
    int used = 0;
    int conditions = 0;
    for (int b = 0; b < sim->problem.body_count && !device_failed(device); b++) {
        BodyInput *input = &sim->problem.bodies[b];
        input->body.initial = upload_code(sim, input->initial, &used);
        input->body.fields = upload_code(sim, input->fields, &used);
        input->body.of_place = upload_code(sim, input->split.of_place, &used);
        input->body.of_time = upload_code(sim, input->split.of_time, &used);
        input->body.of_both = upload_code(sim, input->split.rest, &used);
        input->body.steering = upload_code(sim, input->steering, &used);
        input->body.options.formula = upload_code(sim, input->formula, &used);
        input->body.first_condition = conditions;
        for (int c = 0; c < input->body.conditions; c++) {
            Condition *condition = &input->conditions[c].condition;
            condition->program = upload_code(sim, input->conditions[c].value, &used);
            device->backend->upload(device,
                                    (Condition *)sim->state.programs.conditions + conditions++,
                                    condition, sizeof *condition);
        }
        device->backend->upload(device, (Body *)sim->state.bodies + b, &input->body, sizeof(Body));
    }
}

static void *upload_table(Simulation *sim, BufferName name, const void *table, size_t count,
                          size_t element_bytes) {
    void *memory = reserve(sim, name, count, element_bytes);
    sim->device.backend->upload(&sim->device, memory, table, count * element_bytes);
    return memory;
}

static wlspic_status upload_materials(Simulation *sim, wlspic_error *error) {
    Problem *problem = &sim->problem;
    const MaterialTables *tables = &problem->materials;
    sim->state.materials.parameters = upload_table(sim, BUFFER_PARAMETERS, tables->parameters,
                                                   tables->parameter_count, sizeof(Scalar));
    sim->state.materials.variable_rows =
        upload_table(sim, BUFFER_VARIABLE_ROWS, tables->variable_rows, tables->variable_row_count,
                     sizeof(int32_t));
    sim->state.reports.reported_rows = tables->reported_rows;
    const MaterialKernels **models =
        arena_allocate(&problem->arena, (tables->model_count + 1) * sizeof(MaterialKernels *));
    if (!models)
        return out_of_memory(error);
    for (int m = 0; m < tables->model_count; m++)
        models[m] = sim->device.backend->material_kernels(tables->models[m], problem->dimension,
                                                          problem->single);
    sim->device.models = models;
    return WLSPIC_OK;
}

/* The running sums, probes and hand-over flags. A case that needs none spends no time on them. */
static void open_records(Simulation *sim) {
    const Problem *problem = &sim->problem;
    Reports *reports = &sim->state.reports;
    FOR_FAMILIES(sim, family)
        if (family->needs_running_sums && family->needs_running_sums(problem))
            reports->running_sum_count = 2 * problem->running_sums - SUM_WALL_IMPULSES;
    reports->probe_count = problem->probe_count;
    reports->row_width = first_rigid_value(reports) + RIGID_VALUES * problem->tracked_bodies;
    reports->running_sums =
        reserve_zeros(sim, BUFFER_RUNNING_SUMS, reports->running_sum_count, sizeof(RunningSum));
    reports->row_values =
        reserve(sim, BUFFER_ROW_VALUES, (size_t)MAX_BATCH * reports->row_width, sizeof(double));
    sim->state.hand_over.flags = reserve_zeros(
        sim, BUFFER_HAND_OVER_FLAGS, (size_t)problem->node_sets * CAUSES, sizeof(int32_t));
    Probe *probes = reserve(sim, BUFFER_PROBES, problem->probe_count, sizeof(Probe));
    for (int i = 0; probes && i < problem->probe_count; i++)
        sim->device.backend->upload(&sim->device, probes + i, &problem->probes[i].probe,
                                    sizeof(Probe));
    reports->probes = probes;
}

/* The longest side of the box round all the material that deforms. */
static double extent_of(const Seeds *seeds) {
    double longest = 0;
    for (int k = 0; k < 3; k++) {
        double ends[2] = {INFINITY, -INFINITY};
        for (const Seed *seed = seeds->seeds; seed && seed < seeds->seeds + seeds->count; seed++)
            for (int side = 0; side < 2 && seed->sample.volume > 0; side++)
                ends[side] = (side ? fmax : fmin)(ends[side], seed->sample.position.c[k]);
        longest = fmax(longest, ends[1] - ends[0]);
    }
    return longest;
}

static wlspic_status seed(Simulation *sim, wlspic_error *error) {
    Seeds seeds;
    sim->problem.threads = host_threads(&sim->device);
    wlspic_status status = seed_problem(&sim->problem, seeding_of, &seeds, error);
    if (status == WLSPIC_OK)
        status = upload_particles(sim, &seeds, error);
    sim->increments.size_of_bodies = extent_of(&seeds);
    sim->summary.particles = sim->particle_ids = seeds.count;
    sim->summary.surface_particles = seeds.surface_count;
    free(seeds.seeds);
    return status;
}

static wlspic_status choose_device(Simulation *sim, const wlspic_settings *settings,
                                   wlspic_error *error) {
    wlspic_settings chosen;
    TRY(read_settings(settings, &chosen, error));
    const char *cpu_only = cpu_only_methods(sim);
    if (cpu_only && chosen.backend == WLSPIC_BACKEND_CUDA)
        return fail(error, WLSPIC_BAD_INPUT,
                    "%s run on the CPU only; use --backend cpu or auto, or another method",
                    cpu_only);
    if (!cpu_only || chosen.backend == WLSPIC_BACKEND_CPU)
        return open_device(chosen, &sim->device, error);
    chosen.backend = WLSPIC_BACKEND_CPU;
    TRY(open_device(chosen, &sim->device, error));
    snprintf(sim->device.passed_over, sizeof sim->device.passed_over, "%s run on the CPU only",
             cpu_only);
    return WLSPIC_OK;
}

static wlspic_status set_up(Simulation *sim, const wlspic_case *input,
                            const wlspic_settings *settings, wlspic_error *error) {
    TRY(read_problem(input, &sim->problem, error));
    TRY(wlspic_case_format(input, &sim->case_text, error));
    TRY(wlspic_case_fingerprint(input, &sim->fingerprint, error));
    list_families(sim);
    TRY(check_variant(sim->problem.dimension, sim->problem.single, error));
    TRY(choose_device(sim, settings, error));
    sim->kernels = sim->device.backend->kernels(sim->problem.dimension, sim->problem.single);
    describe_problem(sim);
    TRY(check_budget(sim, error));
    upload_bodies(sim);
    TRY(upload_materials(sim, error));
    TRY(seed(sim, error));
    open_records(sim);
    TRY(find_stop_columns(sim, error));
    TRY(start_stepping(sim, error));
    warn_of_case(sim);
    return WLSPIC_OK;
}

wlspic_status wlspic_create_with(const wlspic_case *input, const wlspic_settings *settings,
                                 wlspic_simulation **result, wlspic_error *error) {
    *result = NULL;
    Simulation *sim = calloc(1, sizeof *sim);
    if (!sim)
        return out_of_memory(error);
    wlspic_status status = set_up(sim, input, settings, error);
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
    free(simulation->arrays);
    free(simulation->case_text);
    free(simulation->fingerprint);
    free(simulation->frame_times);
    free(simulation->warnings);
    free(simulation->history);
    free(simulation->history_values);
    free(simulation->hand_overs);
    free(simulation->observations.records);
    free(simulation->attempt.start);
    free(simulation->attempt.sums);
    free(simulation);
}

const wlspic_summary *wlspic_get_summary(const wlspic_simulation *simulation) {
    return &simulation->summary;
}
