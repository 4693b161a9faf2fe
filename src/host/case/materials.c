/* A material: the keys that all have, and those of its row in the table of models. */
#include "sections.h"

typedef enum { KEY_POSITIVE, KEY_OPTIONAL, KEY_ANGLE, KEY_OPTIONAL_ANGLE } KeyKind;

typedef struct {
    const char *name;
    KeyKind kind;
} ModelKey;

#define POSITIVE(name) {#name, KEY_POSITIVE},
#define OPTIONAL(name) {#name, KEY_OPTIONAL},
#define ANGLE(name) {#name, KEY_ANGLE},
#define OPTIONAL_ANGLE(name) {#name, KEY_OPTIONAL_ANGLE},
#define MODEL_KEYS(name, memory, keys) {keys{NULL, KEY_OPTIONAL}}, /* NOLINT */
static const ModelKey model_keys[][MODEL_PARAMETERS + 1] = {MATERIAL_MODELS(MODEL_KEYS)};

static double read_parameter(Reader *reader, const Node *material, ModelKey key) {
    const double steepest = 80;
    bool required = key.kind == KEY_POSITIVE || key.kind == KEY_ANGLE;
    const Node *node =
        required ? require_key(reader, material, key.name) : find_key(material, key.name);
    if (key.kind == KEY_POSITIVE)
        return read_positive(reader, node);
    if (key.kind == KEY_OPTIONAL)
        return read_in_range(reader, node, 0, INFINITY, 0);
    return sin(read_in_range(reader, node, 0, steepest, 0) * M_PI / 180);
}

static MaterialModel read_model(Reader *reader, const Node *node) {
#define MODEL_NAME(name, memory, keys) #name,
    const char *models[] = {MATERIAL_MODELS(MODEL_NAME) NULL};
    enum { COMMON_KEYS = 5 };
    const char *keys[COMMON_KEYS + MODEL_COUNT * MODEL_PARAMETERS + 1] = {
        "model", "youngs_modulus", "poisson_ratio", "density", "failure"};
    expect_kind(reader, node, NODE_MAP);
    int model = read_choice(reader, find_key(node, "model"), models, -1);
    for (int m = 0, count = COMMON_KEYS; m < MODEL_COUNT; m++)
        for (int i = 0; (m == model || model < 0) && model_keys[m][i].name; i++)
            keys[count++] = model_keys[m][i].name;
    require_key(reader, expect_keys(reader, node, keys), "model");
    return (MaterialModel)model;
}

static void read_failure(Reader *reader, const Node *node, Body *body) {
    expect_keys(reader, node, NAMES("plastic_strain", "principal_stress"));
    const Node *strain = find_key(node, "plastic_strain");
    const Node *stress = find_key(node, "principal_stress");
    if (strain && material_memory(&body->material) < KEEPS_PLASTIC_STRAIN)
        reject_value(reader, strain,
                     "needs a plastic model; this one can fail by principal_stress");
    body->can_fail = strain || stress;
    body->failure_strain = scalar(strain ? read_positive(reader, strain) : INFINITY);
    body->failure_stress = scalar(stress ? read_positive(reader, stress) : INFINITY);
    body->rubble = body->material;
    body->rubble.model = MODEL_rubble;
}

void read_material(Reader *reader, const Node *node, BodyInput *input) {
    MaterialModel model = read_model(reader, node);
    double modulus = read_positive(reader, require_key(reader, node, "youngs_modulus"));
    const Node *ratio_node = require_key(reader, node, "poisson_ratio");
    double ratio = read_number(reader, ratio_node);
    if (ratio <= -1 || ratio >= 0.5)
        reject_value(reader, ratio_node, "must be above -1 and below 0.5, not %g%s", ratio,
                     ratio >= 0.5
                         ? "; at 0.5 waves are infinitely fast, so for rubber take about 0.48"
                         : "");
    double density = read_positive(reader, require_key(reader, node, "density"));
    Material *material = &input->body.material;
    *material = (Material){
        .model = model,
        .lambda = scalar(modulus * ratio / ((1 + ratio) * (1 - 2 * ratio))),
        .mu = scalar(modulus / (2 * (1 + ratio))),
        .density = scalar(density),
    };
    for (int i = 0; model_keys[model][i].name; i++)
        material->parameter[i] = scalar(read_parameter(reader, node, model_keys[model][i]));
    read_failure(reader, find_key(node, "failure"), &input->body);
    input->bar_wave_speed = sqrt(modulus / density);
}
