/* What acts on a body: loads, constraints, or a rigid motion. */
#include "sections.h"

#include <string.h>
#include <strings.h>

static void fill_zeros(Reader *reader, Term **terms, int count) {
    for (int i = 0; i < count; i++)
        terms[i] = constant_term(reader->graph, 0);
}

/* With no `where`, it selects everything. */
static ConditionInput *add_condition(Reader *reader, const Node *node, BodyInput *input) {
    if (input->body.conditions == MAX_CONDITIONS)
        reject_value(reader, node, "is one too many: a body may have %d loads and constraints",
                     MAX_CONDITIONS);
    input->conditions =
        grow(reader->guard, input->conditions, input->body.conditions, sizeof(ConditionInput));
    ConditionInput *condition = &input->conditions[input->body.conditions++];
    const Node *where = find_key(node, "where");
    Term *selects = where ? read_field(reader, where) : constant_term(reader->graph, 1);
    if (selects->depends >> VARIABLE_TIME & 1)
        reject_value(reader, where,
                     "selects material once, so it cannot depend on t; put an if() in the value");
    condition->where = where ? where->where : node->where;
    condition->selects = compile_terms(reader->graph, &selects, 1);
    return condition;
}

static void read_load(Reader *reader, const Node *node, BodyInput *input) {
    expect_keys(reader, node, NAMES("where", "traction", "pressure"));
    const Node *traction = find_key(node, "traction");
    const Node *pressure = find_key(node, "pressure");
    if (!traction == !pressure)
        reject_value(reader, node, "needs either 'traction' or 'pressure'");
    Term *value[3];
    fill_zeros(reader, value, 3);
    if (traction)
        read_field_vector(reader, traction, value);
    else
        value[0] = read_field(reader, pressure);
    ConditionInput *load = add_condition(reader, node, input);
    load->condition.kind = traction ? CONDITION_TRACTION : CONDITION_PRESSURE;
    load->value = compile_terms(reader->graph, value, 3);
}

static void read_constraint(Reader *reader, const Node *node, int index, Problem *problem,
                            BodyInput *input) {
    const char *held = problem->is_static ? "displacement" : "velocity";
    const Node *velocity =
        require_key(reader, expect_keys(reader, node, NAMES("name", "where", held)), held);
    ConditionInput *constraint = add_condition(reader, node, input);
    Term *value[3];
    fill_zeros(reader, value, 3);
    for (int k = 0; k < problem->dimension; k++) {
        const Node *part = component_node(reader, velocity, k);
        if (part->kind == NODE_SCALAR && strcasecmp(part->text, "free") == 0)
            continue;
        value[k] = read_field(reader, part);
        constraint->condition.axes |= 1 << k;
    }
    if (!constraint->condition.axes)
        reject_value(reader, velocity, "leaves every axis free, so holds nothing");
    constraint->condition.kind = CONDITION_VELOCITY;
    constraint->condition.number = ++problem->constraints;
    constraint->value = compile_terms(reader->graph, value, 3);
    constraint->label =
        read_label(reader, find_key(node, "name"),
                   print_text(reader->guard, "%s_constraint%d", input->label, index));
}

static const Node *list_of(const Reader *reader, const Node *body, const char *key) {
    const Node *list = find_key(body, key);
    if (list)
        expect_kind(reader, list, NODE_LIST);
    if (list && find_key(body, "manufactured"))
        reject_value(reader, list, "cannot go with 'manufactured', which loads all the surface");
    return list;
}

void read_conditions(Reader *reader, const Node *body, Problem *problem, BodyInput *input) {
    const Node *loads = list_of(reader, body, "loads");
    const Node *constraints = list_of(reader, body, "constraints");
    for (int i = 0; loads && i < loads->count; i++)
        read_load(reader, loads->items[i], input);
    for (int i = 0; constraints && i < constraints->count; i++)
        read_constraint(reader, constraints->items[i], i, problem, input);
}

/* sum + factor a b */
static Term *add_product(Graph *graph, Term *sum, double factor, Term *a, Term *b) {
    Term *scaled = make_term(graph, OP_MULTIPLY, constant_term(graph, factor), a, NULL);
    return make_term(graph, OP_ADD, sum, make_term(graph, OP_MULTIPLY, scaled, b, NULL), NULL);
}

/* The displacement of a steady turn about an axis, by Rodrigues's formula. */
static void add_turn(Graph *graph, int dimension, Point spin, Point centre, Term **displacement) {
    double rate = point_length(spin);
    Term *one = constant_term(graph, 1);
    Term *angle =
        add_product(graph, constant_term(graph, 0), rate, one, variable_term(graph, VARIABLE_TIME));
    Term *sine = make_term(graph, OP_SIN, angle, NULL, NULL);
    Term *versine = add_product(graph, one, -1, one, make_term(graph, OP_COS, angle, NULL, NULL));
    for (int j = 0; rate > 0 && j < dimension && j < 3; j++) {
        Point along = {{0}};
        along.c[j] = 1;
        Point once = point_cross(point_unit(spin), along);
        Point twice = point_cross(point_unit(spin), once);
        Term *arm = add_product(graph, variable_term(graph, j), -centre.c[j], one, one);
        for (int i = 0; i < dimension && i < 3; i++)
            displacement[i] =
                add_product(graph, add_product(graph, displacement[i], once.c[i], sine, arm),
                            twice.c[i], versine, arm);
    }
}

static Point read_spin(Reader *reader, const Node *rate) {
    Point spin = {{0}};
    if (rate && reader->scope.dimension == 1)
        reject_value(reader, rate, "has no meaning in 1D");
    if (rate && reader->scope.dimension == 2)
        spin.c[2] = read_number(reader, rate);
    else if (rate)
        read_vector(reader, rate, spin.c);
    return spin;
}

static void read_turn(Reader *reader, const Node *node, Term **displacement) {
    const Node *rate = find_key(node, "angular_velocity");
    const Point spin = read_spin(reader, rate);
    Point centre = {{0}};
    if (!rate)
        return;
    read_vector(reader, require_key(reader, node, "center"), centre.c);
    add_turn(reader->graph, reader->scope.dimension, spin, centre, displacement);
}

/* Its particles take their motion from its RigidState, so its program gives zeros. */
static void read_free_body(Reader *reader, const Node *node, Problem *problem, BodyInput *input) {
    for (const char *const *key = NAMES("mass", "center"); *key; key++)
        if (find_key(node, *key))
            reject_value(
                reader, find_key(node, *key),
                "does not go with 'density': a free body has the mass and the centre of its shape");
    input->body.is_free = true;
    problem->free_bodies++;
    input->rigid.density = read_positive(reader, find_key(node, "density"));
    input->rigid.rate = read_spin(reader, find_key(node, "angular_velocity"));
    if (find_key(node, "velocity"))
        read_vector(reader, find_key(node, "velocity"), input->rigid.velocity.c);
    Term *outputs[OUTPUTS];
    fill_zeros(reader, outputs, OUTPUT_VELOCITY_GRADIENT + 9);
    input->initial = compile_terms(reader->graph, outputs, OUTPUT_VELOCITY_GRADIENT + 9);
}

void read_rigid_motion(Reader *reader, const Node *node, Problem *problem, BodyInput *input) {
    Graph *graph = reader->graph;
    const int dimension = reader->scope.dimension;
    if (node->kind == NODE_SCALAR && !read_switch(reader, node, true))
        reject_value(reader, node, "is false; leave it out for a body that deforms");
    const Node *motion = node->kind == NODE_SCALAR ? NULL : node;
    expect_keys(reader, motion, NAMES("velocity", "angular_velocity", "center", "mass", "density"));
    if (find_key(motion, "density")) {
        read_free_body(reader, motion, problem, input);
        return;
    }
    if (find_key(motion, "mass"))
        input->rigid.state.inertia.mass = read_positive(reader, find_key(motion, "mass"));
    Term *turn[3];
    Term *outputs[OUTPUTS] = {NULL};
    fill_zeros(reader, turn, 3);
    fill_zeros(reader, outputs, OUTPUT_VELOCITY);
    if (find_key(motion, "velocity"))
        read_field_vector(reader, find_key(motion, "velocity"), outputs + OUTPUT_VALUE);
    read_turn(reader, motion, turn);
    for (int i = 0; i < dimension; i++) {
        Term **velocity = &outputs[OUTPUT_VALUE + i];
        if ((*velocity)->depends & ~(1U << VARIABLE_TIME))
            reject_value(reader, find_key(motion, "velocity"),
                         "may depend only on t; to turn the body, give angular_velocity");
        *velocity =
            make_term(graph, OP_ADD, *velocity, differentiate(graph, turn[i], VARIABLE_TIME), NULL);
        for (int j = 0; j < dimension; j++)
            outputs[OUTPUT_GRADIENT + 3 * i + j] = differentiate(graph, turn[i], j);
    }
    ConditionInput *condition = add_condition(reader, node, input);
    condition->condition.kind = CONDITION_RIGID_MOTION;
    condition->value = compile_terms(graph, outputs, OUTPUTS);

    memcpy(outputs + OUTPUT_VELOCITY, outputs + OUTPUT_VALUE, sizeof turn);
    fill_zeros(reader, outputs, OUTPUT_VELOCITY);
    fill_zeros(reader, outputs + OUTPUT_VELOCITY_GRADIENT, 9);
    input->initial = compile_terms(graph, outputs, OUTPUTS);
}
