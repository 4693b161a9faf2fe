/* The keys of fem and mpfem, and what those methods cannot do. */
#include "sections.h"

void read_net_options(Reader *reader, const Node *root, Problem *problem) {
    const Node *fem = expect_keys(reader, find_key(root, "fem"), NAMES("element"));
    const Node *mpfem =
        expect_keys(reader, find_key(root, "mpfem"), NAMES("neighbours", "stabilization"));
    problem->nets.quadrilaterals =
        read_choice(reader, find_key(fem, "element"), NAMES("triangle", "quadrilateral"), 0);
    problem->nets.neighbours = (Neighbours)read_choice(
        reader, find_key(mpfem, "neighbours"), NAMES("lattice", "search", "delaunay", "three"), 0);
    problem->nets.stabilization =
        read_in_range(reader, find_key(mpfem, "stabilization"), 0, 1, 0.1);
}

/* Other methods ignore these keys, so that one case serves all. */
void read_net_layout(Reader *reader, const Node *node, BodyInput *input) {
    const Node *cells = find_key(node, "cells");
    const Node *jitter = find_key(node, "jitter");
    if ((cells || jitter) && input->shape->kind != SHAPE_BOX)
        reject_value(reader, cells ? cells : jitter, "applies only to a box");
    for (int k = 0; cells && k < reader->scope.dimension; k++)
        input->cells[k] = read_integer(reader, component_node(reader, cells, k), 1, 1000000, 0);
    input->jitter = read_in_range(reader, jitter, 0, 0.45, 0);
}

static void check_net_body(const Reader *reader, const Node *root, const Problem *problem,
                           const BodyInput *body) {
    Guard *guard = reader->guard;
    const bool is_fem = body->body.method == METHOD_FEM;
    const char *method = method_names[body->body.method];
    const bool is_box = body->shape->kind == SHAPE_BOX;
    if (problem->dimension == 1 || (is_fem && problem->dimension == 3))
        reject(guard, body->where, "%s works in %s only", method, is_fem ? "2D" : "2D and 3D");
    if (model_declarations[body->model]->traits & IS_LIQUID)
        reject(guard, body->where, "%s cannot follow a liquid, as its nodes keep their neighbours",
               method);
    if (problem->single)
        reject_value(reader, find_key(root, "precision"), "must be double for %s", method);
    if (is_fem && problem->nets.quadrilaterals && !is_box)
        reject(guard, body->where, "fem.element can be quadrilateral only for a box");
    if (!is_fem && problem->nets.neighbours != NEIGHBOURS_LATTICE &&
        (problem->dimension == 3 || (!is_box && problem->nets.neighbours != NEIGHBOURS_DELAUNAY)))
        reject(guard, body->where, "that choice of mpfem.neighbours is only for a box in 2D");
    if (problem->time.scheme != SCHEME_CD)
        reject_value(reader, find_key(find_key(root, "time"), "scheme"), "must be cd for %s",
                     method);
    for (int face = 0; face < 2 * problem->dimension; face++)
        if (problem->grid.walls.wall[face / 2][face % 2] == WALL_OUTFLOW)
            reject_value(reader, find_key(find_key(root, "walls"), wall_names[face]),
                         "cannot be outflow for %s, whose nodes keep their neighbours", method);
}

/* Linear analysis is Hooke's law, whatever the elastic model. */
static void make_static(const Reader *reader, const Node *root, Problem *problem) {
    const Node *analysis = find_key(root, "analysis");
    const Node *node = find_key(root, "bodies")->items[0];
    BodyInput *body = &problem->bodies[0];
    if (problem->reads_position)
        reject_value(reader, analysis,
                     "is static and linear, so no load can depend on the current position");
    if (problem->body_count > 1 || !has_family(problem, FAMILY_NET))
        reject_value(reader, analysis, "can be static only for one body, with method fem or mpfem");
    if (find_variable(model_declarations[body->model], "dissipation") || body->body.can_fail ||
        body->body.options.prony_terms > 0)
        reject_value(reader, analysis,
                     "is static and linear, so the material cannot yield, creep or fail");
    for (int i = 0; i < node->count; i++)
        if (find_name(NAMES("velocity", "displacement", "manufactured"), node->items[i]->key) >= 0)
            reject_value(reader, node->items[i], "does not apply to a static analysis");
    for (int face = 0; face < 2 * problem->dimension; face++)
        if (problem->grid.walls.wall[face / 2][face % 2] == WALL_CONTACT)
            reject_value(reader, analysis, "is static and linear, so no wall can be a contact one");
    if (!wlspic_has_cholmod())
        reject_value(reader, analysis, "is static, but this wlspic was built without CHOLMOD");
    body->model = find_name(model_names, "linear_elastic");
    body->parameters = NULL;
    problem->linear_viscosity = problem->quadratic_viscosity = 0;
}

void check_nets(const Reader *reader, const Node *root, Problem *problem) {
    int deforming = 0;
    for (const BodyInput *b = problem->bodies; b < problem->bodies + problem->body_count; b++) {
        deforming += b->body.method != METHOD_RIGID;
        if (family_of(b->body.method) == FAMILY_NET)
            check_net_body(reader, root, problem, b);
        if (b->body.is_free && has_family(problem, FAMILY_NET))
            reject(reader->guard, b->where,
                   "fem and mpfem meet only rigid bodies that are driven; give this one a 'mass' "
                   "instead of a 'density', or use another method");
        if (b->rigid.forced_axes && has_family(problem, FAMILY_NET))
            reject(reader->guard, b->where,
                   "with fem or mpfem, a rigid body cannot be given a force, or a mass together "
                   "with a motion or a gravity that varies");
        if (deforming > 1 && has_family(problem, FAMILY_NET))
            reject(reader->guard, b->where,
                   "fem and mpfem take one body that deforms, with any number of rigid ones");
    }
    if (!problem->analysis.takes_steps)
        make_static(reader, root, problem);
}
