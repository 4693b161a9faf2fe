/* The top level of a case: method, grid, walls, time and output. */
#include "host/support/names.h"
#include "sections.h"

#include <ctype.h>

enum { MAX_CELLS = 1 << 20 }; /* along an axis, so that a node's key fits 64 bits */

const char *const method_names[] = {"wls", "gimp", "cpgimp", "mpm", "bspline", NULL};
const char *const wall_names[] = {"x_min", "x_max", "y_min", "y_max", "z_min", "z_max", NULL};

static WallType read_wall(const Reader *reader, const Node *node) {
    if (node && node->kind == NODE_MAP)
        node = require_key(reader, expect_keys(reader, node, NAMES("type")), "type");
    return (WallType)read_choice(
        reader, node, NAMES("open", "outflow", "fixed", "symmetry", "contact"), WALL_OPEN);
}

static void read_walls(const Reader *reader, const Node *node, Problem *problem) {
    const char *faces[7] = {NULL};
    for (int face = 0; face < 2 * problem->dimension; face++)
        faces[face] = wall_names[face];
    expect_keys(reader, node, faces);
    for (int face = 0; faces[face]; face++)
        problem->walls.wall[face / 2][face % 2] = read_wall(reader, find_key(node, faces[face]));
}

/* The grid starts at its lower corner. An open upper face moves out to the next node, but a wall
 * must be where the user put it. */
static void read_grid(Reader *reader, const Node *node, Problem *problem) {
    expect_keys(reader, node, NAMES("min", "max", "cell_size"));
    const Node *max_node = require_key(reader, node, "max");
    const Node *size_node = require_key(reader, node, "cell_size");
    double max[3];
    read_vector(reader, require_key(reader, node, "min"), problem->grid_min);
    read_vector(reader, max_node, max);
    problem->cell_size = read_positive(reader, size_node);
    for (int k = 0; k < problem->dimension; k++) {
        double cells = (max[k] - problem->grid_min[k]) / problem->cell_size;
        if (!(cells > 1e-6))
            reject_value(reader, max_node, "must be greater than grid.min along %c", 'x' + k);
        if (cells > MAX_CELLS)
            reject_value(reader, size_node, "gives %.3g cells along %c, and %d is the most", cells,
                         'x' + k, MAX_CELLS);
        int whole = (int)ceil(cells - 1e-6);
        if (whole - cells > 1e-6 && problem->walls.wall[k][1] != WALL_OPEN)
            reject_value(reader, size_node,
                         "gives %.6g cells along %c, but the wall %c_max must lie on a grid line; "
                         "%.12g/%d would do",
                         cells, 'x' + k, 'x' + k, max[k] - problem->grid_min[k], whole);
        problem->walls.cells[k] = whole;
    }
}

static bool is_word(const char *text) {
    while (isalpha((unsigned char)*text))
        text++;
    return *text == '\0';
}

static void read_time(Reader *reader, const Node *node, Problem *problem) {
    expect_keys(reader, node, NAMES("end", "cfl", "step", "scheme"));
    problem->end = read_positive(reader, require_key(reader, node, "end"));
    const Node *cfl = find_key(node, "cfl");
    problem->cfl = cfl ? read_positive(reader, cfl) : 0.3;
    problem->scheme = (Scheme)read_choice(reader, find_key(node, "scheme"),
                                          NAMES("cd", "usf", "usl", "musl"), SCHEME_CD);
    const Node *step = find_key(node, "step");
    if (!step || (is_word(step->text) && find_name(reader->scope.names, step->text) < 0)) {
        problem->step_rule =
            (StepRule)read_choice(reader, step, NAMES("adaptive", "nominal"), STEP_ADAPTIVE);
    } else {
        problem->step_rule = STEP_FIXED;
        problem->fixed_dt = read_positive(reader, step);
    }
}

static void read_wls(Reader *reader, const Node *node, Problem *problem) {
    expect_keys(reader, node,
                NAMES("surface", "quadrature", "extension", "trigger_weight", "filter"));
    problem->surface = (SurfaceRule)read_choice(
        reader, find_key(node, "surface"), NAMES("normals", "flags", "volume"), SURFACE_NORMALS);
    problem->gauss =
        read_choice(reader, find_key(node, "quadrature"), NAMES("gauss", "centroid"), 0) == 0;
    bool published = problem->surface == SURFACE_FLAGS && !problem->gauss;
    problem->extension = read_switch(reader, find_key(node, "extension"), !published);
    problem->filter = read_in_range(reader, find_key(node, "filter"), 0, 1, published ? 0 : 0.05);
    /* The paper's 0.12 is for 2D, and each axis is a factor of at most 0.75 in the weight. */
    double greatest_weight = pow(0.75, problem->dimension);
    problem->trigger_weight = read_in_range(reader, find_key(node, "trigger_weight"), 0,
                                            greatest_weight, 0.12 * greatest_weight / 0.5625);
}

/* Each method ignores the other's section, so that one case can serve them all. */
static void read_gimp(Reader *reader, const Node *node, Problem *problem) {
    expect_keys(reader, node, NAMES("gradient_enhanced", "update_volume", "mass_cutoff"));
    problem->gradient_enhanced = read_switch(reader, find_key(node, "gradient_enhanced"), false) &&
                                 problem->method != METHOD_WLS;
    problem->update_volume = read_switch(reader, find_key(node, "update_volume"), true);
    problem->mass_cutoff = read_in_range(reader, find_key(node, "mass_cutoff"), 0, 0.1, 1e-12);
}

static void read_output(Reader *reader, const Node *node, Problem *problem) {
    expect_keys(reader, node, NAMES("frames", "history_rows", "final_csv"));
    problem->frames = read_integer(reader, find_key(node, "frames"), 0, 99999, 20);
    problem->history_rows = read_integer(reader, find_key(node, "history_rows"), 1, 100000000, 200);
    problem->final_csv = read_switch(reader, find_key(node, "final_csv"), true);
}

typedef struct {
    const Node *root;
    Problem *problem;
} Job;

static void read_case(Guard *guard, void *argument) {
    const Node *root = ((Job *)argument)->root;
    Problem *problem = ((Job *)argument)->problem;
    Reader reader = {.guard = guard, .graph = allocate(guard, 1, sizeof(Graph))};
    reader.graph->guard = guard;
    read_parameters(&reader, NULL);

    const Node *version = find_key(root, "version");
    if (read_integer(&reader, version, 1, 1000000, 1) != 1)
        reject_value(&reader, version, "is %s, but this wlspic reads version 1", version->text);
    expect_keys(&reader, root,
                NAMES("version", "dimension", "method", "precision", "analysis", "parameters",
                      "grid", "walls", "time", "gravity", "materials", "bodies", "contact", "wls",
                      "gimp", "output"));
    problem->dimension = read_integer(&reader, find_key(root, "dimension"), 1, 3, 2);
    reader.scope.dimension = problem->dimension;
    read_parameters(&reader, find_key(root, "parameters"));

    problem->method = (Method)read_choice(&reader, find_key(root, "method"), method_names, 0);
    problem->single =
        read_choice(&reader, find_key(root, "precision"), NAMES("double", "single"), 0);
    read_choice(&reader, find_key(root, "analysis"), NAMES("dynamic"), 0);
    read_walls(&reader, find_key(root, "walls"), problem);
    read_grid(&reader, require_key(&reader, root, "grid"), problem);
    read_time(&reader, require_key(&reader, root, "time"), problem);
    if (find_key(root, "gravity"))
        read_vector(&reader, find_key(root, "gravity"), problem->gravity);
    read_wls(&reader, find_key(root, "wls"), problem);
    read_gimp(&reader, find_key(root, "gimp"), problem);
    read_output(&reader, find_key(root, "output"), problem);
    read_bodies(&reader, root, problem);
    reject_stray_parameters(&reader);
}

wlspic_status read_problem(const Node *root, Problem *problem, wlspic_error *error) {
    Job job = {root, problem};
    return guarded_call(&problem->arena, error, read_case, &job);
}
