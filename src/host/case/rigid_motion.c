/* How a rigid body moves: driven at a velocity, steered, or free. */
#include "sections.h"

#include <string.h>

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

/* Its particles take their motion from its RigidState, so their program gives zeros. */
static void track_body(Reader *reader, Problem *problem, BodyInput *input) {
    Term *outputs[OUTPUTS];
    fill_zeros(reader, outputs, OUTPUT_VELOCITY_GRADIENT + 9);
    input->initial = compile_terms(reader->graph, outputs, OUTPUT_VELOCITY_GRADIENT + 9);
    input->rigid.state.inertia.first_value = RIGID_VALUES * problem->counts.tracked_bodies++;
}

/* Returns a bit for each axis that is not `free`. */
static int read_steered_vector(Reader *reader, const Node *node, Term **vector) {
    const int axes = node ? read_partial_vector(reader, node, vector) : 0;
    for (int k = 0; k < 3; k++)
        if (vector[k]->depends & ~(1U << VARIABLE_TIME))
            reject_value(reader, node,
                         "may depend only on t; to turn the body, give angular_velocity");
    return axes;
}

static void compile_steering(Reader *reader, bool has_weight, Term **outputs, BodyInput *input) {
    if (has_weight && reader->gravity[0])
        memcpy(outputs + STEER_GRAVITY, reader->gravity, sizeof reader->gravity);
    input->steering = compile_terms(reader->graph, outputs, STEER_OUTPUTS);
    const GaugeKind kinds[] = {GAUGE_DISPLACEMENT, GAUGE_VELOCITY, GAUGE_VELOCITY, GAUGE_FORCE,
                               GAUGE_FORCE};
    for (int slot = 0; slot < STEER_OUTPUTS; slot += 3)
        add_gauge(reader, outputs + slot, -1, kinds[slot / 3], input);
}

static void read_free_body(Reader *reader, const Node *node, Problem *problem, BodyInput *input) {
    if (find_key(node, "displacement"))
        reject_value(reader, find_key(node, "displacement"),
                     "does not go with 'density': only forces move a free body");
    for (const char *const *key = NAMES("mass", "center"); *key; key++)
        if (find_key(node, *key))
            reject_value(
                reader, find_key(node, *key),
                "does not go with 'density': a free body has the mass and the centre of its shape");
    input->body.is_free = true;
    problem->counts.free_bodies++;
    input->rigid.density = read_positive(reader, find_key(node, "density"));
    input->rigid.rate = read_spin(reader, find_key(node, "angular_velocity"));
    if (find_key(node, "velocity"))
        read_vector(reader, find_key(node, "velocity"), input->rigid.velocity.c);
    if (problem->analysis.ramps_loads)
        input->rigid.velocity = input->rigid.rate = (Point){{0}};
    track_body(reader, problem, input);
    Term *outputs[STEER_OUTPUTS];
    fill_zeros(reader, outputs, STEER_OUTPUTS);
    read_steered_vector(reader, find_key(node, "force"), outputs + STEER_FORCE);
    if (find_key(node, "force") || problem->routes_gravity)
        compile_steering(reader, true, outputs, input);
}

/* Returns whether it varies. */
static bool read_rate_of_turn(Reader *reader, const Node *node, Term **rate) {
    fill_zeros(reader, rate, 3);
    if (node && reader->scope.dimension == 2)
        rate[2] = read_field(reader, node);
    else if (node && reader->scope.dimension == 3)
        read_field_vector(reader, node, rate);
    else
        read_spin(reader, node);
    const unsigned depends = rate[0]->depends | rate[1]->depends | rate[2]->depends;
    if (depends & ~(1U << VARIABLE_TIME))
        reject_value(reader, node, "may depend only on t");
    return depends != 0;
}

static double value_at_start(Reader *reader, Term *term) {
    double value;
    evaluate_code(compile_terms(reader->graph, &term, 1), (double[]){0, 0, 0, 0}, &value, 1);
    return value;
}

/* Along each axis, either its motion or the force on it is prescribed. With a mass and no `force`,
 * it is the force, of 0. */
static void check_steered_axis(Reader *reader, const Node *node, const Problem *problem, int axis,
                               Term **outputs, BodyInput *input) {
    const Term *displacement = outputs[STEER_DISPLACEMENT + axis];
    const bool is_forced = input->rigid.forced_axes >> axis & 1;
    if (is_forced && (displacement->depends || displacement->constant != 0 ||
                      outputs[STEER_VELOCITY + axis]->depends))
        reject_value(reader, node,
                     "has both its motion along %c and the force on it prescribed; write 'free' "
                     "there in 'force', or in the other",
                     'x' + axis);
    if (problem->analysis.ramps_loads)
        return;
    if (fabs(value_at_start(reader, outputs[STEER_DISPLACEMENT + axis])) >
        1e-6 * problem->grid.cell_size)
        reject_value(reader, find_key(node, "displacement"),
                     "must be 0 at t = 0; put the body's shape where it starts");
    input->rigid.state.motion.velocity.c[axis] =
        value_at_start(reader, outputs[STEER_VELOCITY + axis]);
}

static void read_steered_body(Reader *reader, const Node *node, Problem *problem,
                              BodyInput *input) {
    const Node *force = find_key(node, "force");
    const bool has_mass = input->rigid.state.inertia.mass > 0;
    if (find_key(node, "displacement") && find_key(node, "velocity"))
        reject_value(reader, node, "needs either 'velocity' or 'displacement'");
    if (force && !has_mass && !problem->analysis.ramps_loads)
        reject_value(reader, force,
                     "needs a 'mass' for it to accelerate, unless the analysis is quasi_static");
    Term *outputs[STEER_OUTPUTS];
    fill_zeros(reader, outputs, STEER_OUTPUTS);
    read_steered_vector(reader, find_key(node, "displacement"), outputs + STEER_DISPLACEMENT);
    read_steered_vector(reader, find_key(node, "velocity"), outputs + STEER_VELOCITY);
    input->rigid.forced_axes =
        force ? read_steered_vector(reader, force, outputs + STEER_FORCE) : 7 * has_mass;
    read_rate_of_turn(reader, find_key(node, "angular_velocity"), outputs + STEER_RATE);
    if (find_key(node, "angular_velocity"))
        read_vector(reader, require_key(reader, node, "center"),
                    input->rigid.state.inertia.centre.c);
    for (int k = 0; k < problem->dimension; k++)
        check_steered_axis(reader, node, problem, k, outputs, input);
    input->body.is_steered = true;
    track_body(reader, problem, input);
    compile_steering(reader, has_mass, outputs, input);
}

static bool needs_steering(Reader *reader, const Node *node, const Problem *problem) {
    Term *rate[3];
    return problem->analysis.ramps_loads || find_key(node, "displacement") ||
           find_key(node, "force") || (problem->routes_gravity && find_key(node, "mass")) ||
           read_rate_of_turn(reader, find_key(node, "angular_velocity"), rate);
}

void read_rigid_motion(Reader *reader, const Node *node, Problem *problem, BodyInput *input) {
    Graph *graph = reader->graph;
    const int dimension = reader->scope.dimension;
    if (node->kind == NODE_SCALAR && !read_switch(reader, node, true))
        reject_value(reader, node, "is false; leave it out for a body that deforms");
    const Node *motion = node->kind == NODE_SCALAR ? NULL : node;
    expect_keys(reader, motion,
                NAMES("velocity", "angular_velocity", "center", "mass", "density", "displacement",
                      "force"));
    if (find_key(motion, "density")) {
        read_free_body(reader, motion, problem, input);
        return;
    }
    if (find_key(motion, "mass"))
        input->rigid.state.inertia.mass = read_positive(reader, find_key(motion, "mass"));
    if (needs_steering(reader, motion, problem) || is_named_in_bond(reader, input->name)) {
        read_steered_body(reader, motion, problem, input);
        return;
    }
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
