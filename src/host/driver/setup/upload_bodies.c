#include "upload_bodies.h"

#include "../queue.h"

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
    const Problem *problem = sim->problem;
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
    state->load_patches = problem->counts.load_patches > 0
                              ? reserve_zeros(sim, BUFFER_LOAD_PATCHES,
                                              problem->counts.load_patches, sizeof(LoadPatch))
                              : NULL;
    state->programs.code = reserve(sim, BUFFER_CODE, instructions, sizeof(Instruction));
}

void upload_bodies(Simulation *sim) {
    Device *device = &sim->device;
    reserve_bodies(sim);
    int used = 0;
    int conditions = 0;
    for (int b = 0; b < sim->problem->body_count && !device_failed(device); b++) {
        const BodyInput *input = &sim->problem->bodies[b];
        Body *body = &sim->bodies[b];
        *body = input->body;
        body->initial = upload_code(sim, input->initial, &used);
        body->fields = upload_code(sim, input->fields, &used);
        body->of_place = upload_code(sim, input->split.of_place, &used);
        body->of_time = upload_code(sim, input->split.of_time, &used);
        body->of_both = upload_code(sim, input->split.rest, &used);
        body->steering = upload_code(sim, input->steering, &used);
        body->options.formula = upload_code(sim, input->formula, &used);
        body->first_condition = conditions;
        for (int c = 0; c < body->conditions; c++) {
            Condition condition = input->conditions[c].condition;
            condition.program = upload_code(sim, input->conditions[c].value, &used);
            device->backend->upload(device,
                                    (Condition *)sim->state.programs.conditions + conditions++,
                                    &condition, sizeof condition);
        }
        send_body(sim, b);
    }
}

static void *upload_table(Simulation *sim, BufferName name, const void *table, size_t count,
                          size_t element_bytes) {
    void *memory = reserve(sim, name, count, element_bytes);
    sim->device.backend->upload(&sim->device, memory, table, count * element_bytes);
    return memory;
}

wlspic_status upload_materials(Simulation *sim, wlspic_error *error) {
    const Problem *problem = sim->problem;
    const MaterialTables *tables = &problem->materials;
    sim->state.materials.parameters = upload_table(sim, BUFFER_PARAMETERS, tables->parameters,
                                                   tables->parameter_count, sizeof(Scalar));
    sim->state.materials.variable_rows =
        upload_table(sim, BUFFER_VARIABLE_ROWS, tables->variable_rows, tables->variable_row_count,
                     sizeof(int32_t));
    const Interfaces *interfaces = &problem->interfaces;
    sim->state.interfaces =
        (Interfaces){upload_table(sim, BUFFER_INTERFACES, interfaces->table,
                                  interfaces->table ? interfaces->listed + UNLISTED_INTERFACES : 0,
                                  sizeof(Interface)),
                     interfaces->listed};
    sim->state.reports.reported_rows = tables->reported_rows;
    const MaterialKernels **models =
        arena_allocate(&sim->arena, (tables->model_count + 1) * sizeof(MaterialKernels *));
    if (!models)
        return out_of_memory(error);
    for (int m = 0; m < tables->model_count; m++)
        models[m] = sim->device.backend->material_kernels(tables->models[m], problem->dimension,
                                                          problem->single);
    sim->device.models = models;
    return WLSPIC_OK;
}
