/* Poisson's equation on a disk and a ball, by WLS's operators alone. It is the pattern for any new
 * field. With -lap u = f inside and du/dn + u = 0 on the surface r = 1, the solution is
 * u = x (2 - r^2) + 3 - r^2 for f = 2 (d + 2) x + 2 d, in d dimensions. */
#include "fields.h"

#define ROUND_BODY                                                                              \
    "time: {end: 1}\n"                                                                          \
    "materials: {m: {model: neo_hookean, youngs_modulus: 1, poisson_ratio: 0.3, density: 3}}\n" \
    "bodies: [{material: m}]\n"

static const char *const shapes[] = {
    "grid={min: [-2.13, -2.07], max: [2, 2]}; bodies.0.shape={disk: {center: [0, 0], radius: 1}}",
    "dimension=3; grid={min: [-2.13, -2.07, -2.19], max: [2, 2, 2]}; "
    "bodies.0.shape={sphere: {center: [0, 0, 0], radius: 1}}"};

typedef struct {
    Run *run;
    Field *volume, *step, *flux, *surface;
} Poisson;

/* The weak form: the integral of grad N . grad u, and that of N u over the surface. */
static void apply_laplacian(Poisson *poisson, const Field *u, Field *result) {
    integrate_gradient(poisson->run, u, poisson->flux);
    divide_field(poisson->run, poisson->flux, poisson->volume);
    integrate_gradient_transposed(poisson->run, poisson->flux, result);
    integrate_over_surface(poisson->run, u, poisson->surface);
    combine_fields(poisson->run, 1, poisson->surface, 1, result);
}

/* Nodes with a sliver of material would slow the solver. A step of the particles' values, by their
 * share of the residual over their volume, moves those nodes with their neighbours. */
static void precondition(Poisson *poisson, const Field *residual, Field *result) {
    project_to_nodes_transposed(poisson->run, residual, poisson->step);
    divide_field(poisson->run, poisson->step, poisson->volume);
    project_to_nodes(poisson->run, poisson->step, result);
}

/* Conjugate gradients, from u = 0. The residual starts as the right-hand side. The tolerance
 * shrinks with the cells, as the error of the method does. */
static void solve(Poisson *poisson, Field *residual, Field *u) {
    Run *run = poisson->run;
    Field *direction = test_field(run, ON_NODES, 1);
    Field *image = test_field(run, ON_NODES, 1);
    double first = 0;
    double last = INFINITY;
    for (int iteration = 0;; iteration++) {
        ck_assert_int_lt(iteration, 1000);
        precondition(poisson, residual, image);
        const double square = dot_fields(run, residual, image);
        first = iteration == 0 ? square : first;
        if (square < 1e-3 * pow(run->problem->grid.cell_size, 2) * first)
            return;
        combine_fields(run, 1, image, square / last, direction);
        apply_laplacian(poisson, direction, image);
        const double length = square / dot_fields(run, direction, image);
        combine_fields(run, length, direction, 1, u);
        combine_fields(run, -length, image, 1, residual);
        last = square;
    }
}

static double source(Point at, int dimension) {
    return 2 * (dimension + 2) * at.c[0] + 2 * dimension;
}

static double solution(Point at, int dimension) {
    (void)dimension;
    return at.c[0] * (2 - point_dot(at, at)) + 3 - point_dot(at, at);
}

/* The L2 norm of the error, over that of the solution. */
static double error_with(int dimension, int cells_in_radius) {
    Run *run =
        start_case(ROUND_BODY, "%s; grid.cell_size=1/%d", shapes[dimension - 2], cells_in_radius);
    Poisson poisson = {run, test_field(run, ON_PARTICLES, 1), test_field(run, ON_PARTICLES, 1),
                       test_field(run, ON_PARTICLES, dimension), test_field(run, ON_NODES, 1)};
    Field *load = test_field(run, ON_NODES, 1);
    Field *u = test_field(run, ON_NODES, 1);
    Field *error = test_field(run, ON_PARTICLES, 1);
    const Field *exact = sampled_field(run, solution);
    find_volumes(run, poisson.volume);
    integrate_value_transposed(run, PLAIN_VALUE, sampled_field(run, source), load);
    solve(&poisson, load, u);
    interpolate(run, u, error);
    combine_fields(run, -1, exact, 1, error);
    return sqrt(weighted_square(run, error, poisson.volume) /
                weighted_square(run, exact, poisson.volume));
}

static void assert_second_order(int dimension, int cells_in_radius, int halvings) {
    const double coarse = error_with(dimension, cells_in_radius);
    ck_assert_double_lt(coarse, 0.01);
    ck_assert_double_gt(
        log2(coarse / error_with(dimension, cells_in_radius << halvings)) / halvings, 1.9);
}

LOOP_TEST(BACKEND, poisson_converges_at_second_order, 2) {
    assert_second_order(2 + _i, _i ? 3 : 4, 1);
}

LOOP_TEST(LONG, poisson_keeps_that_order_on_finer_grids, 2) {
    assert_second_order(2 + _i, _i ? 3 : 8, _i ? 2 : 3);
}
