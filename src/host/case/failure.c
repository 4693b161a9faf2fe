/* A material's limits of strength, and its fracture energy. */
#include "sections.h"

/* Returns the plastic strain at which it fails in slow, cold, uniaxial tension. */
static double read_damage(Reader *reader, const Node *node, BodyInput *input) {
    const char *const *keys = NAMES("d1", "d2", "d3", "d4", "d5");
    Scalar *d = input->body.options.damage;
    if (!(model_declarations[input->model]->traits & TAKES_DAMAGE))
        reject_value(reader, node, "needs the model johnson_cook");
    expect_keys(reader, node, keys);
    input->body.options.has_damage = true;
    for (int i = 0; keys[i]; i++)
        d[i] = scalar(find_key(node, keys[i]) ? read_number(reader, find_key(node, keys[i])) : 0);
    const double strain = d[0].f64 + d[1].f64 * exp(d[2].f64 / 3);
    if (!(strain > 0))
        reject_value(reader, node, "would fail at once in tension: d1 + d2 exp(d3 / 3) is %g",
                     strain);
    return strain;
}

/* In cells. These are measured: each makes a bar of that method take its fracture energy. */
static double crack_width(const Problem *problem, Method method) {
    if (fits_planes(method) && problem->wls.hand_over.on_failure)
        method = problem->wls.hand_over.method;
    return fits_planes(method) ? 2 : (method == METHOD_BSPLINE ? 1.5 : 1);
}

/* `strength` is the stress at which it begins to fail, in uniaxial tension. */
static void read_fracture_energy(Reader *reader, const Node *node, const Problem *problem,
                                 double strength, BodyInput *input) {
    const double lambda = input->body.material.lambda.f64;
    const double mu = input->body.material.mu.f64;
    if (!input->body.can_fail)
        reject_value(
            reader, node,
            "needs a limit at which the material begins to fail, such as principal_stress");
    const double per_cell = read_positive(reader, node) / crack_width(problem, input->body.method);
    input->body.options.band_energy = scalar(per_cell / problem->grid.cell_size);
    input->brittle_cell_size =
        per_cell * 2 * mu * (2 + lambda / (lambda + mu)) / (strength * strength);
}

void read_failure(Reader *reader, const Node *node, const Problem *problem,
                  const HostMaterial *material, BodyInput *input) {
    const ModelDeclaration *model = model_declarations[input->model];
    expect_keys(reader, node,
                NAMES("plastic_strain", "principal_stress", "johnson_cook", "fracture_energy"));
    const Node *strain = find_key(node, "plastic_strain");
    const Node *stress = find_key(node, "principal_stress");
    const Node *damage = find_key(node, "johnson_cook");
    if (node && model->traits & IS_LIQUID)
        reject_value(reader, node, "has no meaning for a liquid; its limit is its tension_cutoff");
    if (strain && !find_variable(model, "plastic_strain"))
        reject_value(reader, strain,
                     "needs a plastic model; this one can fail by principal_stress");
    Body *body = &input->body;
    body->can_fail = strain || stress || damage;
    body->failure_strain = scalar(strain ? read_positive(reader, strain) : INFINITY);
    body->failure_stress = scalar(stress ? read_positive(reader, stress) : INFINITY);
    const double last_strain =
        fmin(body->failure_strain.f64, damage ? read_damage(reader, damage, input) : INFINITY);
    const double strength =
        isfinite(last_strain) ? model->strength(material, last_strain) : INFINITY;
    if (find_key(node, "fracture_energy"))
        read_fracture_energy(reader, find_key(node, "fracture_energy"), problem,
                             fmin(strength, body->failure_stress.f64), input);
}
