/* Laying out the parameters and the state of the models that a case uses. */
#include "sections.h"

#include <string.h>

/* Returns its Material.model. */
static int use_model(Guard *guard, MaterialTables *tables, int model) {
    for (int used = 0; used < tables->model_count; used++)
        if (tables->models[used] == model)
            return used;
    tables->models = grow(guard, tables->models, tables->model_count, sizeof(int));
    tables->models[tables->model_count] = model;
    return tables->model_count++;
}

static void place_material(Guard *guard, MaterialTables *tables, int model,
                           const double *parameters, Material *material) {
    material->model = use_model(guard, tables, model);
    material->is_rubble = strcmp(model_names[model], "rubble") == 0;
    material->first_parameter = tables->parameter_count;
    for (int i = 0; i < model_declarations[model]->parameters; i++) {
        tables->parameters =
            grow(guard, tables->parameters, tables->parameter_count, sizeof(Scalar));
        tables->parameters[tables->parameter_count++] = scalar(parameters ? parameters[i] : 0);
    }
}

static const StateVariable *find_placed(const MaterialTables *tables, const char *name) {
    for (int i = 0; i < tables->variable_count; i++)
        if (strcmp(tables->variables[i].declared.name, name) == 0)
            return &tables->variables[i];
    return NULL;
}

static void place_variable(Guard *guard, Problem *problem, const ModelVariable *variable,
                           bool reported) {
    MaterialTables *tables = &problem->materials;
    const StateVariable *placed = find_placed(tables, variable->name);
    if (placed && placed->declared.type != variable->type)
        reject(guard, problem->bodies[0].where,
               "the materials of this case declare the state variable '%s' with different types",
               variable->name);
    if (placed || variable->is_reported != reported)
        return;
    const int rows = state_components(variable->type, problem->dimension);
    tables->variables =
        grow(guard, tables->variables, tables->variable_count, sizeof(StateVariable));
    tables->variables[tables->variable_count++] = (StateVariable){*variable, tables->rows, rows};
    tables->rows += rows;
}

static const ModelVariable solver_variables[] = {SOLVER_VARIABLES(DECLARE_VARIABLE)};

static bool has_viscosity(const Problem *problem) {
    return problem->linear_viscosity > 0 || problem->quadratic_viscosity > 0;
}

static void place_solver_variables(Guard *guard, Problem *problem, bool reported) {
    bool has_state_equation = false;
    bool has_cracks = false;
    int branches = 0;
    for (const BodyInput *b = problem->bodies; b < problem->bodies + problem->body_count; b++) {
        has_state_equation |= b->body.options.has_equation_of_state;
        has_cracks |= b->body.options.band_energy.f64 > 0;
        branches = b->body.options.prony_terms > branches ? b->body.options.prony_terms : branches;
    }
    const bool is_needed[SOLVER_ROWS] = {[ROW_thickness_change] =
                                             problem->geometry != GEOMETRY_PLAIN,
                                         [ROW_staged_stress] = problem->materials.has_staged,
                                         [ROW_staged_energy] = problem->materials.has_staged,
                                         [ROW_prestrain] = has_initial_stress(problem),
                                         [ROW_compression_work] = has_state_equation,
                                         [ROW_last_pressure] = has_state_equation,
                                         [ROW_internal_energy] = has_state_equation,
                                         [ROW_softening] = has_cracks,
                                         [ROW_crack_energy] = has_cracks,
                                         [ROW_crack_scale] = has_cracks};
    for (int row = 0; row < SOLVER_ROWS; row++) {
        ModelVariable variable = solver_variables[row];
        variable.is_reported |=
            row == ROW_thickness_change && problem->geometry == GEOMETRY_PLANE_STRESS;
        if (is_needed[row])
            place_variable(guard, problem, &variable, reported);
    }
    for (int i = 0; i < branches; i++)
        place_variable(
            guard, problem,
            &(ModelVariable){print_text(guard, "branch_%d", i), STATE_Symmetric, false, RANGE_ANY},
            reported);
    if (branches > 0 || has_viscosity(problem))
        place_variable(guard, problem,
                       &(ModelVariable){"dissipation", STATE_real, false, RANGE_ANY}, reported);
}

static void choose_staging(Problem *problem, BodyInput *input) {
    Body *body = &input->body;
    const MaterialOptions *options = &body->options;
    body->rubble.is_staged = problem->geometry != GEOMETRY_PLAIN || has_viscosity(problem);
    body->material.is_staged =
        body->rubble.is_staged || !model_declarations[input->model]->is_fused ||
        options->hardening != HARDENING_LINEAR || options->has_equation_of_state ||
        options->prony_terms > 0 || options->band_energy.f64 > 0 || body->has_initial_stress;
    problem->materials.has_staged |= body->material.is_staged;
    problem->materials.has_fused |=
        !body->material.is_staged || (body->can_fail && !body->rubble.is_staged);
}

/* Returns the model's Material.first_variable. */
static int list_rows(Guard *guard, MaterialTables *tables, const ModelDeclaration *model) {
    const int first = tables->variable_row_count;
    for (const ModelVariable *variable = model->variables; variable->name; variable++) {
        tables->variable_rows =
            grow(guard, tables->variable_rows, tables->variable_row_count, sizeof(int32_t));
        tables->variable_rows[tables->variable_row_count++] =
            find_placed(tables, variable->name)->first_row;
    }
    return first;
}

void make_material_tables(Guard *guard, Problem *problem) {
    MaterialTables *tables = &problem->materials;
    BodyInput *const end = problem->bodies + problem->body_count;
    for (BodyInput *b = problem->bodies; b < end; b++) {
        b->body.material.model = -1;
        b->body.rubble = b->body.material;
        if (b->model >= 0)
            choose_staging(problem, b);
        if (b->model >= 0)
            place_material(guard, tables, b->model, b->parameters, &b->body.material);
        if (b->body.can_fail)
            place_material(guard, tables, find_name(model_names, "rubble"), NULL, &b->body.rubble);
    }
    for (int reported = 1; reported >= 0; reported--) {
        tables->reported_rows = tables->rows;
        for (int m = 0; m < tables->model_count; m++)
            for (const ModelVariable *v = model_declarations[tables->models[m]]->variables; v->name;
                 v++)
                place_variable(guard, problem, v, reported);
        place_solver_variables(guard, problem, reported);
    }
    for (int row = 0; row < SOLVER_ROWS; row++) {
        const StateVariable *placed = find_placed(tables, solver_variables[row].name);
        tables->solver_rows[row] = placed ? placed->first_row : -1;
    }
    for (int m = 0; m < tables->model_count; m++) {
        const int first = list_rows(guard, tables, model_declarations[tables->models[m]]);
        for (BodyInput *b = problem->bodies; b < end; b++) {
            if (b->body.material.model == m)
                b->body.material.first_variable = first;
            if (b->body.rubble.model == m)
                b->body.rubble.first_variable = first;
        }
    }
}

void describe_materials(const Problem *problem, State *state) {
    memcpy(state->materials.solver_rows, problem->materials.solver_rows,
           sizeof state->materials.solver_rows);
    state->materials.has_fused = problem->materials.has_fused;
    state->geometry = problem->geometry;
    state->materials.linear_viscosity = scalar(problem->linear_viscosity);
    state->materials.quadratic_viscosity = scalar(problem->quadratic_viscosity);
    state->cell_size = scalar(problem->grid.cell_size);
    state->per_cell_size = scalar(1 / problem->grid.cell_size);
}
