/* How much work seeding a body will be. */
#include "host/geometry/bins.h"
#include "host/geometry/cloud.h"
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

double estimate_lattice(const Problem *problem, int body, double spacing) {
    const BodyInput *input = &problem->bodies[body];
    BodyContext context = {problem, body, ALL_FACES};
    const Box box =
        input->layout == LAYOUT_FITTED ? shape_bounds(input->shape) : body_sampler(&context).region;
    const double size = box_size(box, problem->dimension, spacing);
    return size > 0 ? size * share_filled(input->shape, box) : 0;
}

double estimate_interior(const Problem *problem, int body) {
    const BodyInput *input = &problem->bodies[body];
    return input->layout == LAYOUT_LISTED
               ? input->shape->cloud->count
               : estimate_lattice(problem, body, problem->grid.cell_size * input->body.spacing.f64);
}

wlspic_status check_search(const Problem *problem, int body, wlspic_error *error) {
    const double most_places = 2e10;
    const BodyInput *input = &problem->bodies[body];
    BodyContext context = {problem, body, ALL_FACES};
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
