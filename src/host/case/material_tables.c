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

static void place_variables(Guard *guard, Problem *problem, const ModelDeclaration *model,
                            bool reported) {
    MaterialTables *tables = &problem->materials;
    for (const ModelVariable *variable = model->variables; variable->name; variable++) {
        const StateVariable *placed = find_placed(tables, variable->name);
        if (placed && placed->declared.type != variable->type)
            reject(guard, problem->bodies[0].where,
                   "the model %s cannot share this case with another, which declares the state "
                   "variable '%s' with another type",
                   model->name, variable->name);
        if (placed || variable->is_reported != reported)
            continue;
        const int rows = state_components(variable->type, problem->dimension);
        tables->variables =
            grow(guard, tables->variables, tables->variable_count, sizeof(StateVariable));
        tables->variables[tables->variable_count++] =
            (StateVariable){*variable, tables->rows, rows};
        tables->rows += rows;
    }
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
            place_material(guard, tables, b->model, b->parameters, &b->body.material);
        if (b->body.can_fail)
            place_material(guard, tables, find_name(model_names, "rubble"), NULL, &b->body.rubble);
    }
    for (int reported = 1; reported >= 0; reported--) {
        tables->reported_rows = tables->rows;
        for (int m = 0; m < tables->model_count; m++)
            place_variables(guard, problem, model_declarations[tables->models[m]], reported);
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
