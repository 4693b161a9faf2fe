/* How much work seeding a body will be. */
#include "cloud.h"
#include "seeding.h"

/* In cubes of side `spacing`. */
static double box_size(Box box, int dimension, double spacing) {
    double size = 1;
    for (int k = 0; k < dimension; k++)
        size *= fmax(0, box.max.c[k] - box.min.c[k]) / spacing;
    return size;
}

static double share_filled(const Shape *shape, Box box) {
    enum { PROBES = 24 };
    const int dimension = shape->dimension;
    const int count[3] = {PROBES, dimension > 1 ? PROBES : 1, dimension > 2 ? PROBES : 1};
    int inside = 0;
    for (int index[3] = {-1, 0, 0}; next_index(index, count);) {
        Point point = {{0}};
        for (int k = 0; k < dimension; k++)
            point.c[k] = box.min.c[k] + (box.max.c[k] - box.min.c[k]) * (index[k] + 0.5) / PROBES;
        inside += shape_contains(shape, point);
    }
    return (double)inside / (count[0] * count[1] * count[2]);
}

double estimate_particles(const Problem *problem, int body) {
    const BodyInput *input = &problem->bodies[body];
    const int dimension = problem->dimension;
    const Family family = family_of(input->body.method);
    if (family != FAMILY_NET && input->layout == LAYOUT_LISTED)
        return input->shape->cloud->count;
    if (family == FAMILY_NET && input->cells[0] > 0)
        return (double)input->cells[0] * input->cells[1] * fmax(1, input->cells[2]);
    BodyContext context = {problem, body};
    const Sampler sampler = body_sampler(&context);
    const Box box = input->layout == LAYOUT_FITTED ? shape_bounds(input->shape) : sampler.region;
    const double size =
        box_size(box, dimension, family == FAMILY_NET ? problem->cell_size : sampler.spacing);
    const double inside = size > 0 ? size * share_filled(input->shape, box) : 0;
    /* A rigid body has only its surface, of which the grid holds one face at least. */
    return family == FAMILY_RIGID ? pow(inside, (dimension - 1.0) / dimension) : inside;
}

wlspic_status check_search(const Problem *problem, int body, wlspic_error *error) {
    const double most_places = 2e10;
    const BodyInput *input = &problem->bodies[body];
    BodyContext context = {problem, body};
    const Sampler sampler = body_sampler(&context);
    const double places = box_size(sampler.region, problem->dimension, sampler.spacing);
    if (!(places > most_places) || input->layout != LAYOUT_CARTESIAN ||
        (input->body.method == METHOD_RIGID && !is_sampled(input->shape)))
        return WLSPIC_OK;
    return fail_at(
        error, input->where,
        "the body '%.100s' would be looked for at %.2g places, and %.2g is the most; "
        "bound its shape by an 'intersection' with a box, or use a larger grid.cell_size",
        input->name, places, most_places);
}
