/* What `analysis: quasi_static` changes in a case. */
#include "sections.h"

static void check_body(const Reader *reader, const Node *root, const BodyInput *input) {
    const Node *node = find_key(root, "analysis");
    const Body *body = &input->body;
    if (family_of(body->method) == FAMILY_NET)
        reject_value(
            reader, node,
            "can be quasi_static only for WLS and the GIMP family; fem and mpfem have 'static'");
    if (body->is_manufactured)
        reject_value(reader, node,
                     "is quasi_static, but the manufactured solution of '%s' has inertia in it",
                     input->name);
    if (model_declarations[input->model]->traits & IS_LIQUID || body->options.prony_terms > 0)
        reject_value(reader, node,
                     "is quasi_static, which has no rate, so the material of '%s' cannot be a "
                     "liquid or have a Prony series",
                     input->name);
}

static bool shares_planes(const Problem *problem, const BodyInput *input) {
    int sharing = 0;
    for (int b = 0; b < problem->body_count; b++)
        sharing += problem->bodies[b].body.node_set == input->body.node_set;
    return sharing > 1 && fits_planes(input->body.method);
}

/* Inertia only decides how fast equilibrium is found. So each body is made as heavy as gives all
 * the same speed of waves, and a stiff one does not shorten the step of the others. WLS's fit
 * on shared nodes is unstable if one side is 100 times as heavy, so it is made at most 10 times. */
static void scale_masses(Problem *problem) {
    BodyInput *const end = problem->bodies + problem->body_count;
    double slowest = INFINITY;
    double heaviest = INFINITY;
    for (const BodyInput *b = problem->bodies; b < end; b++)
        if (b->model >= 0) {
            slowest = fmin(slowest, wave_modulus(&b->body.material) / b->body.material.density.f64);
            heaviest = shares_planes(problem, b) ? fmin(heaviest, 10 * b->body.material.density.f64)
                                                 : heaviest;
        }
    for (BodyInput *b = problem->bodies; b < end; b++) {
        if (b->model < 0)
            continue;
        const double density = b->body.material.density.f64;
        const double share = fmin(
            1, fmax(density / heaviest, slowest / (wave_modulus(&b->body.material) / density)));
        b->body.mass_share = scalar(share);
        b->body.material.density = scalar(b->body.material.density.f64 / share);
        b->bar_wave_speed *= sqrt(share);
    }
}

void make_quasi_static(const Reader *reader, const Node *root, Problem *problem) {
    if (!has_wls(problem) && !has_family(problem, FAMILY_GIMP) && !has_family(problem, FAMILY_NET))
        reject_value(reader, find_key(root, "analysis"),
                     "is quasi_static, which needs a body that deforms");
    for (const BodyInput *b = problem->bodies; b < problem->bodies + problem->body_count; b++)
        if (b->model >= 0)
            check_body(reader, root, b);
    problem->damping = problem->linear_viscosity = problem->quadratic_viscosity = 0;
    problem->time.step_rule = STEP_ADAPTIVE;
    problem->time.fixed_dt = 0;
    scale_masses(problem);
}
