/* WLS's operators on fields of their own: transposes, what they must give exactly, and a stiffness.
 */
#include "fields.h"

#define BODY                                                                                      \
    "grid: {min: [-4, -4], max: [4, 4], cell_size: 0.5}\n"                                        \
    "time: {end: 100}\n"                                                                          \
    "materials: {m: {model: neo_hookean, youngs_modulus: 2.6, poisson_ratio: 0.3, density: 3}}\n" \
    "bodies: [{material: m, shape: {disk: {center: [1.13, 0.31], radius: 1.05}}}]\n"
#define BALL                                                                                    \
    "dimension=3; grid.min=[-4, -4, -4]; grid.max=[4, 4, 4]; bodies.0.shape={sphere: {center: " \
    "[0.13, 0.31, 0.42], radius: 0.8}}"

static const char *const bodies[] = {
    "dimension=1; grid.min=[-4]; grid.max=[4]; bodies.0.shape={box: {min: [-1.3], max: [2.1]}}",
    "bodies.0.shape={polygon: {points: [[-1.6, -1.05], [2.05, -0.45], [-1.2, 1.3]]}}",
    "precision=single",
    "geometry=axisymmetric; grid.min=[0, -4]",
    BALL,
    "bodies=[{material: m, method: gimp, shape: {disk: {center: [-1, 0], radius: 1}}}, "
    "{material: m, shape: {disk: {center: [1.13, 0.31], radius: 1.05}}}]",
};

typedef void Operator(Run *run, const Field *in, Field *out);

static void plain_value(Run *run, const Field *in, Field *out) {
    integrate_value(run, PLAIN_VALUE, in, out);
}

static void plain_value_transposed(Run *run, const Field *in, Field *out) {
    integrate_value_transposed(run, PLAIN_VALUE, in, out);
}

static void hoop_value(Run *run, const Field *in, Field *out) {
    integrate_value(run, OVER_RADIUS, in, out);
}

static void hoop_value_transposed(Run *run, const Field *in, Field *out) {
    integrate_value_transposed(run, OVER_RADIUS, in, out);
}

/* y . A x = x . A^T y. Both outputs start as noise, which they must replace. */
static void assert_transposes(Run *run, Operator *forward, Operator *back, const Field *x,
                              const Field *y) {
    Field *image = random_field(run, y->place, y->components);
    Field *source = random_field(run, x->place, x->components);
    forward(run, x, image);
    back(run, y, source);
    const double scale = sqrt(dot_fields(run, y, y) * dot_fields(run, image, image));
    ck_assert_double_gt(scale, 0);
    ASSERT_NEAR(dot_fields(run, y, image), dot_fields(run, x, source),
                (run->problem->single ? 1e-6 : 1e-12) * scale);
}

static void assert_all_transposes(Run *run, int components) {
    const Field *nodal = random_field(run, ON_NODES, components);
    const Field *carried = random_field(run, ON_PARTICLES, components);
    assert_transposes(run, project_to_nodes, project_to_nodes_transposed, carried, nodal);
    assert_transposes(run, interpolate, interpolate_transposed, nodal, carried);
    assert_transposes(run, plain_value, plain_value_transposed, nodal, carried);
    assert_transposes(run, integrate_gradient, integrate_gradient_transposed, nodal,
                      random_field(run, ON_PARTICLES, components * run->problem->dimension));
    assert_transposes(run, integrate_over_surface, integrate_over_surface, nodal,
                      random_field(run, ON_NODES, components));
    if (run->state.geometry == GEOMETRY_AXISYMMETRIC)
        assert_transposes(run, hoop_value, hoop_value_transposed, nodal, carried);
}

/* One more component than axes takes a whole pass and a part of one. */
LOOP_TEST(BACKEND, each_operator_has_its_transpose, COUNT(bodies)) {
    Run *run = start_case(BODY, "%s", bodies[_i]);
    assert_all_transposes(run, run->problem->dimension + 1);
}

/* The ends of this ring are so near each other that it is divided into parts at once. */
TEST(BACKEND, transposes_hold_across_a_seam) {
    Run *run = start_case("closing_ring", "parameters.n=2");
    step_case(run, 1);
    ck_assert_int_gt(run->state.grid.layers, 1);
    assert_all_transposes(run, 1);
}

TEST(BACKEND, a_field_that_is_not_finite_leaves_no_trace) {
    Run *run = start_case(BODY, AS_WRITTEN);
    Field *flux = random_field(run, ON_PARTICLES, 2);
    combine_fields(run, NAN, flux, 1, flux);
    integrate_gradient_transposed(run, flux, test_field(run, ON_NODES, 1));
    assert_all_transposes(run, 1);
}

static double one(Point at, int dimension) {
    (void)at, (void)dimension;
    return 1;
}

static double ramp(Point at, int dimension) {
    (void)dimension;
    return 0.3 + 2 * at.c[0] - 0.5 * at.c[1];
}

static Field *projected(Run *run, double (*function)(Point, int)) {
    Field *on_nodes = test_field(run, ON_NODES, 1);
    project_to_nodes(run, sampled_field(run, function), on_nodes);
    return on_nodes;
}

TEST(BACKEND, a_linear_field_and_its_gradient_come_back_exactly) {
    Run *run = start_case(BODY, AS_WRITTEN);
    Field *miss = test_field(run, ON_PARTICLES, 1);
    Field *volume = test_field(run, ON_PARTICLES, 1);
    Field *slope = test_field(run, ON_PARTICLES, 2);
    find_volumes(run, volume);
    interpolate(run, projected(run, ramp), miss);
    combine_fields(run, -1, sampled_field(run, ramp), 1, miss);
    ASSERT_NEAR(sqrt(dot_fields(run, miss, miss)), 0, 1e-11);
    integrate_gradient(run, projected(run, ramp), slope);
    divide_field(run, slope, volume);
    const double whole = dot_fields(run, volume, sampled_field(run, one));
    ASSERT_NEAR(weighted_square(run, slope, volume) / whole, 2 * 2 + 0.5 * 0.5, 1e-11);
}

/* Of the disk, and by Pappus's theorems of the torus that it makes round the axis. */
LOOP_TEST(BACKEND, integrals_of_one_are_the_volume_and_the_area, 2) {
    Run *run = start_case(BODY, "grid.cell_size=0.125; %s", _i ? bodies[3] : AS_WRITTEN);
    const double turn = _i ? 2 * M_PI * 1.13 : 1;
    const Field *ones = projected(run, one);
    Field *integral = test_field(run, ON_NODES, 1);
    integrate_value_transposed(run, PLAIN_VALUE, sampled_field(run, one), integral);
    ASSERT_NEAR(dot_fields(run, ones, integral) / (turn * M_PI * 1.05 * 1.05), 1, 0.01);
    integrate_over_surface(run, ones, integral);
    ASSERT_NEAR(dot_fields(run, ones, integral) / (turn * 2 * M_PI * 1.05), 1, 0.01);
    if (!_i)
        return;
    integrate_value_transposed(run, OVER_RADIUS, sampled_field(run, one), integral);
    ASSERT_NEAR(dot_fields(run, ones, integral) / (2 * M_PI * M_PI * 1.05 * 1.05), 1, 0.01);
}

/* The change in the particles' internal forces, for a small displacement of them. */
static Field *apply_stiffness(Run *run, const Field *displacement) {
    const int dimension = run->problem->dimension;
    Field *on_nodes = test_field(run, ON_NODES, dimension);
    Field *volume = test_field(run, ON_PARTICLES, 1);
    Field *gradient = test_field(run, ON_PARTICLES, dimension * dimension);
    Field *flux = test_field(run, ON_PARTICLES, dimension * dimension);
    Field *force = test_field(run, ON_PARTICLES, dimension);
    find_volumes(run, volume);
    project_to_nodes(run, displacement, on_nodes);
    integrate_gradient(run, on_nodes, gradient);
    divide_field(run, gradient, volume);
    apply_tangent(run, gradient, flux);
    integrate_gradient_transposed(run, flux, on_nodes);
    project_to_nodes_transposed(run, on_nodes, force);
    return force;
}

/* With lambda = 1.5 and mu = 1, u . K u is the volume times lambda tr(e)^2 + 2 mu e : e. */
TEST(BACKEND, the_stiffness_has_hookes_energy_and_ignores_a_turn) {
    Run *run = start_case(
        BODY, "grid.cell_size=0.125; bodies.0.velocity=[0.02*X + 0.3*Y, -0.3*X + 0.01*Y]");
    const Field trial = view_of_particles(run, run->state.particles.velocity, 2);
    const double density = 1.5 * 0.03 * 0.03 + 2 * (0.02 * 0.02 + 0.01 * 0.01);
    ASSERT_NEAR(dot_fields(run, &trial, apply_stiffness(run, &trial)) /
                    (M_PI * 1.05 * 1.05 * density),
                1, 0.01);
}

static void assert_same_particles(Run *run, Run *twin) {
    static const char *const columns[] = {"x", "y", "vx", "vy", "sxx", "sxy", "Fxy"};
    for (int c = 0; c < COUNT(columns); c++)
        ck_assert_mem_eq(particle_column(run, columns[c]), particle_column(twin, columns[c]),
                         particle_count(run) * sizeof(double));
}

/* In the middle of a run, at a large strain. Its twin is left alone. */
LOOP_TEST(BACKEND, the_stiffness_is_symmetric_and_leaves_the_run_as_it_was, 2) {
    const char *const moving[] = {
        "bodies.0.displacement=[0.2*Y*Y, 0.1*X*Y]; bodies.0.velocity=[0.1*Y, -0.2]; "
        "walls.y_min=contact; grid.min=[-4, -0.85]",
        BALL "; bodies.0.displacement=[0.2*Y*Y, 0.1*X*Z, 0.3*X]"};
    test_options.deterministic = true;
    Run *run = start_case(BODY, "%s", moving[_i]);
    Run *twin = start_case(BODY, "%s", moving[_i]);
    step_case(run, 3);
    step_case(twin, 3);
    const Field *u = random_field(run, ON_PARTICLES, 2 + _i);
    const Field *v = random_field(run, ON_PARTICLES, 2 + _i);
    const Field *of_u = apply_stiffness(run, u);
    const double energy = dot_fields(run, u, of_u);
    ck_assert_double_gt(energy, 0);
    ASSERT_NEAR(dot_fields(run, v, of_u), dot_fields(run, u, apply_stiffness(run, v)),
                1e-12 * energy);
    assert_same_particles(run, twin);
    step_case(run, 2);
    step_case(twin, 2);
    assert_same_particles(run, twin);
    ck_assert_mem_eq(history_column(run, "total_energy"), history_column(twin, "total_energy"),
                     row_count(twin) * sizeof(double));
}

TEST(BACKEND, vectors_are_combined_component_by_component) {
    Run *run = start_case(BODY, AS_WRITTEN);
    Field *y = test_field(run, ON_PARTICLES, 2);
    const int count = run->state.particles.count;
    double *values = test_memory(count * sizeof *values);
    for (int p = 0; p < count; p++)
        values[p] = p;
    Field *index = test_field(run, ON_PARTICLES, 1);
    upload_row(run, field_row(run, index, 0), values);
    upload_row(run, field_row(run, y, 1), values);
    ck_assert_double_eq(dot_fields(run, y, y), (count - 1.0) * count * (2 * count - 1) / 6);
    combine_fields(run, 2, y, 0.5, y);
    divide_field(run, y, index);
    ck_assert_double_eq(dot_fields(run, y, y), 2.5 * 2.5 * (count - 1));
    multiply_field(run, y, index);
    download_row(run, field_row(run, y, 1), values);
    ck_assert_double_eq(values[count - 1], 2.5 * (count - 1));
}

LOOP_TEST(HOST, a_misused_field_fails_the_device, 3) {
    static const char *const complaints[] = {"should have 4 components", "after a sort",
                                             "adjoint transfer"};
    Run *run = start_case(BODY, "bodies.0.velocity=[1, 0]; wls.keep_geometry=false; %s",
                          _i == 2 ? "method=gimp" : AS_WRITTEN);
    const Field *nodal = test_field(run, ON_NODES, 2);
    Field *slopes = test_field(run, ON_PARTICLES, _i == 0 ? 2 : 4);
    step_case(run, _i == 1 ? 8 : 0);
    integrate_gradient(run, nodal, slopes);
    ASSERT_CONTAINS(run->device.failure, complaints[_i]);
}
