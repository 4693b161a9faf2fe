/* Materials and bodies, and the programs that their fields compile to. */
#include "sections.h"

#include <string.h>

typedef struct {
    Material material;
    double bar_wave_speed;
} MaterialInput;

static MaterialInput read_material(Reader *reader, const Node *node) {
#define MODEL_NAME(name, history) #name,
    static const char *const models[] = {MATERIAL_MODELS(MODEL_NAME) NULL};
    expect_keys(reader, node, NAMES("model", "youngs_modulus", "poisson_ratio", "density"));
    int model = read_choice(reader, require_key(reader, node, "model"), models, 0);
    double modulus = read_positive(reader, require_key(reader, node, "youngs_modulus"));
    const Node *ratio_node = require_key(reader, node, "poisson_ratio");
    double ratio = read_number(reader, ratio_node);
    if (ratio <= -1 || ratio >= 0.5)
        reject_value(reader, ratio_node, "must be above -1 and below 0.5, not %g", ratio);
    double density = read_positive(reader, require_key(reader, node, "density"));
    Material material = {
        .model = (MaterialModel)model,
        .lambda = scalar(modulus * ratio / ((1 + ratio) * (1 - 2 * ratio))),
        .mu = scalar(modulus / (2 * (1 + ratio))),
        .density = scalar(density),
    };
    return (MaterialInput){material, sqrt(modulus / density)};
}

static int read_particles_per_axis(Reader *reader, const Node *node) {
    int dimension = reader->scope.dimension;
    int per_cell = read_integer(reader, node, 1, 1000000, 1 << dimension);
    double root = pow(per_cell, 1.0 / dimension);
    if (fabs(root - round(root)) > 1e-9)
        reject_value(reader, node, "must be a %s in %dD, such as %.0f or %.0f, not %d",
                     dimension == 2 ? "square" : "cube", dimension, pow(floor(root), dimension),
                     pow(ceil(root), dimension), per_cell);
    return (int)round(root);
}

/* Fills the outputs of a displacement field and of its gradient. Without a node the field is 0. */
static void read_displacement(Reader *reader, const Node *node, Term **outputs) {
    int dimension = reader->scope.dimension;
    Term **displacement = outputs + OUTPUT_DISPLACEMENT;
    for (int i = 0; i < dimension; i++)
        displacement[i] = constant_term(reader->graph, 0);
    if (node)
        read_field_vector(reader, node, displacement);
    for (int i = 0; i < dimension; i++)
        for (int j = 0; j < dimension; j++)
            outputs[OUTPUT_GRADIENT + 3 * i + j] = differentiate(reader->graph, displacement[i], j);
}

/* The `displacement` under `manufactured` or `exact`, or NULL. */
static const Node *solution_node(const Reader *reader, const Node *body, const char *key) {
    const Node *node = expect_keys(reader, find_key(body, key), NAMES("displacement"));
    return node ? require_key(reader, node, "displacement") : NULL;
}

static void derive_manufactured(Reader *reader, const Node *body, Term **initial, Term **fields) {
    const char *const *derived = NAMES("velocity", "displacement", "body_force", "exact");
    for (int i = 0; derived[i]; i++)
        if (find_key(body, derived[i]))
            reject_value(reader, find_key(body, derived[i]),
                         "follows from 'manufactured'; give only one of the two");
    const Node *field = solution_node(reader, body, "manufactured");
    read_displacement(reader, field, initial);
    read_displacement(reader, field, fields);
    Graph *graph = reader->graph;
    int dimension = reader->scope.dimension;
    for (int i = 0; i < dimension; i++) {
        Term *velocity = differentiate(graph, fields[OUTPUT_DISPLACEMENT + i], VARIABLE_TIME);
        initial[OUTPUT_VELOCITY + i] = velocity;
        fields[OUTPUT_ACCELERATION + i] = differentiate(graph, velocity, VARIABLE_TIME);
        for (int j = 0; j < dimension; j++)
            for (int k = j; k < dimension; k++)
                fields[OUTPUT_CURVATURE + 9 * k + 3 * i + j] =
                    fields[OUTPUT_CURVATURE + 9 * j + 3 * i + k] =
                        differentiate(graph, fields[OUTPUT_GRADIENT + 3 * i + j], k);
    }
}

static void read_given_fields(Reader *reader, const Node *body, Term **initial, Term **fields) {
    read_displacement(reader, find_key(body, "displacement"), initial);
    for (int i = 0; i < reader->scope.dimension; i++)
        initial[OUTPUT_VELOCITY + i] = constant_term(reader->graph, 0);
    if (find_key(body, "velocity"))
        read_field_vector(reader, find_key(body, "velocity"), initial + OUTPUT_VELOCITY);
    if (find_key(body, "body_force"))
        read_field_vector(reader, find_key(body, "body_force"), fields + OUTPUT_ACCELERATION);
    if (find_key(body, "exact"))
        read_displacement(reader, solution_node(reader, body, "exact"), fields);
}

static void read_fields(Reader *reader, const Node *node, bool with_velocity_gradient,
                        BodyInput *input) {
    Term *initial[OUTPUTS] = {NULL};
    Term *fields[OUTPUTS] = {NULL};
    Body *body = &input->body;
    body->is_manufactured = find_key(node, "manufactured") != NULL;
    body->has_body_force = find_key(node, "body_force") != NULL;
    body->has_exact = body->is_manufactured || find_key(node, "exact");
    if (body->is_manufactured)
        derive_manufactured(reader, node, initial, fields);
    else
        read_given_fields(reader, node, initial, fields);
    for (int i = 0; with_velocity_gradient && i < reader->scope.dimension; i++)
        for (int j = 0; j < reader->scope.dimension; j++)
            initial[OUTPUT_VELOCITY_GRADIENT + 3 * i + j] =
                differentiate(reader->graph, initial[OUTPUT_VELOCITY + i], j);
    input->initial = compile_terms(reader->graph, initial, OUTPUTS);
    input->fields = compile_terms(reader->graph, fields, OUTPUTS);
}

static const char *read_name(const Reader *reader, const Node *body, const Problem *problem,
                             int index) {
    const Node *node = find_key(body, "name");
    if (!node)
        return print_text(reader->guard, "%d", index);
    expect_kind(reader, node, NODE_SCALAR);
    for (int other = 0; other < index; other++)
        if (strcmp(problem->bodies[other].name, node->text) == 0)
            reject_value(reader, node, "is '%s', which already names body %d", node->text, other);
    return print_text(reader->guard, "%s", node->text);
}

static void read_body(Reader *reader, const Node *node, const Node *materials, Problem *problem,
                      int index) {
    expect_keys(reader, node,
                NAMES("name", "material", "shape", "layout", "particles_per_cell", "velocity",
                      "displacement", "body_force", "manufactured", "exact"));
    BodyInput *input = &problem->bodies[index];
    input->where = node->where;
    input->name = read_name(reader, node, problem, index);
    int chosen =
        read_choice(reader, require_key(reader, node, "material"), key_names(reader, materials), 0);
    MaterialInput material = read_material(reader, materials->items[chosen]);
    input->body.material = material.material;
    input->bar_wave_speed = material.bar_wave_speed;
    input->shape = read_shape(reader, require_key(reader, node, "shape"));
    const Node *layout = find_key(node, "layout");
    input->layout = (Layout)read_choice(reader, layout, NAMES("cartesian", "fitted"), 0);
    ShapeKind kind = input->shape->kind;
    if (input->layout == LAYOUT_FITTED && kind != SHAPE_BOX && kind != SHAPE_BALL)
        reject_value(reader, layout,
                     "can be 'fitted' only for a disk, ring, sphere or box; use 'cartesian'");
    input->particles_per_axis =
        read_particles_per_axis(reader, find_key(node, "particles_per_cell"));
    double half_width = problem->method == METHOD_BSPLINE ? 0.5 : 0.5 / input->particles_per_axis;
    input->body.half_width = scalar(problem->method == METHOD_MPM ? 0 : half_width);
    read_fields(reader, node, problem->gradient_enhanced, input);
}

void read_bodies(Reader *reader, const Node *root, Problem *problem) {
    const Node *materials = require_key(reader, root, "materials");
    expect_kind(reader, materials, NODE_MAP);
    for (int i = 0; i < materials->count; i++) /* so that unused ones are checked too */
        read_material(reader, materials->items[i]);

    const Node *bodies = require_key(reader, root, "bodies");
    expect_kind(reader, bodies, NODE_LIST);
    if (bodies->count < 1 || bodies->count > TAG_BODY)
        reject_value(reader, bodies, "must list from 1 to %d bodies, not %d", TAG_BODY,
                     bodies->count);
    problem->body_count = bodies->count;
    problem->bodies = allocate(reader->guard, bodies->count, sizeof(BodyInput));
    for (int i = 0; i < bodies->count; i++)
        read_body(reader, bodies->items[i], materials, problem, i);

    bool welded = read_choice(reader, find_key(root, "contact"), NAMES("welded"), -1) == 0;
    if (bodies->count > 1 && !welded)
        reject_value(reader, bodies,
                     "lists %d bodies, and this version has no sliding contact between bodies; "
                     "add 'contact: welded' to give them one velocity field",
                     bodies->count);
}
