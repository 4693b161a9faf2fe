/* A material: the keys that all have, and those that its model declares. */
#include "sections.h"

static double read_poisson_ratio(Reader *reader, const Node *node) {
    double ratio = read_number(reader, node);
    if (ratio <= -1 || ratio >= 0.5)
        reject_value(reader, node, "must be above -1 and below 0.5, not %g%s", ratio,
                     ratio >= 0.5
                         ? "; at 0.5 waves are infinitely fast, so for rubber take about 0.48"
                         : "");
    return ratio;
}

static double read_key(Reader *reader, const Node *material, const ModelKey *key) {
    const double steepest = 80; /* in degrees; a cone any steeper is nearly a plane */
    const Node *node = isnan(key->fallback) ? require_key(reader, material, key->name)
                                            : find_key(material, key->name);
    if (!node)
        return key->fallback;
    switch (key->range) {
    case RANGE_POSITIVE: return read_positive(reader, node);
    case RANGE_NOT_NEGATIVE: return read_in_range(reader, node, 0, INFINITY, 0);
    case RANGE_FRICTION_ANGLE: return read_in_range(reader, node, 0, steepest, 0);
    case RANGE_POISSON_RATIO: return read_poisson_ratio(reader, node);
    default: return read_number(reader, node);
    }
}

/* Without a `model`, any model's keys pass, so that a misspelt 'model' is the one to be named. */
static int read_model(Reader *reader, const Node *node) {
    expect_kind(reader, node, NODE_MAP);
    const int model = read_choice(reader, find_key(node, "model"), model_names, -1);
    size_t room = 4;
    for (int m = 0; model_names[m]; m++)
        room += model_declarations[m]->parameters;
    const char **keys = allocate(reader->guard, room, sizeof *keys);
    int count = 0;
    keys[count++] = "model";
    keys[count++] = "density";
    keys[count++] = "failure";
    for (int m = 0; model_names[m]; m++)
        for (const ModelKey *key = model_declarations[m]->keys; key->name; key++)
            if ((m == model || model < 0) && find_name(keys, key->name) < 0)
                keys[count++] = key->name;
    require_key(reader, expect_keys(reader, node, keys), "model");
    return model;
}

static void read_failure(Reader *reader, const Node *node, BodyInput *input) {
    expect_keys(reader, node, NAMES("plastic_strain", "principal_stress"));
    const Node *strain = find_key(node, "plastic_strain");
    const Node *stress = find_key(node, "principal_stress");
    if (strain && !find_variable(model_declarations[input->model], "plastic_strain"))
        reject_value(reader, strain,
                     "needs a plastic model; this one can fail by principal_stress");
    Body *body = &input->body;
    body->can_fail = strain || stress;
    body->failure_strain = scalar(strain ? read_positive(reader, strain) : INFINITY);
    body->failure_stress = scalar(stress ? read_positive(reader, stress) : INFINITY);
}

void read_material(Reader *reader, const Node *node, BodyInput *input) {
    input->model = read_model(reader, node);
    const ModelDeclaration *model = model_declarations[input->model];
    input->parameters = allocate(reader->guard, model->parameters, sizeof(double));
    for (int i = 0; model->keys[i].name; i++)
        input->parameters[i] = read_key(reader, node, &model->keys[i]);
    const double density = read_positive(reader, require_key(reader, node, "density"));
    double lambda;
    double mu;
    model->prepare(input->parameters, density, &lambda, &mu);
    if (!(mu >= 0 && 3 * lambda + 2 * mu >= 0 && lambda + mu > 0))
        reject_value(reader, node, "has no stiffness at rest: Lame's constants come to %g and %g",
                     lambda, mu);
    input->body.material =
        (Material){.density = scalar(density), .lambda = scalar(lambda), .mu = scalar(mu)};
    read_failure(reader, find_key(node, "failure"), input);
    /* A liquid has no Young's modulus, and only its waves of pressure. */
    const double modulus = mu > 0 ? mu * (2 + lambda / (lambda + mu)) : lambda;
    input->bar_wave_speed = sqrt(modulus / density);
}
