/* A load's resultant force and moment under WLS, against their integrals over the true surface. */
#include "harness.h"
#include "host/driver/simulation.h"
#include "samples.h"

LOOP_TEST(LONG, a_wall_bears_the_whole_of_an_end_moment, 4) {
    Run *run =
        run_case("end_moment", "parameters.n=%d; grid.min.1=-1 - %g", 3 + _i / 2, 0.083 * (_i % 2));
    ASSERT_NEAR(last_in_history(run, "x_min_torque_z") / (0.002 / 12), 1, 0.001);
    assert_sound(run);
}

/* One short step of a free body from rest, which gives it the load times the step. */
#define ONE_STEP "time={end: 1e-6, step: 1e-6};"

static void assert_resultant(const Run *run, const char *column, double expected,
                             double tolerance) {
    check_near(__FILE__, __LINE__, column, last_in_history(run, column) / 1e-6, expected,
               tolerance);
}

/* On the face X = 0.91, from Y = 0.52 to 0.92. Its rule is exact for a traction of degree 2. */
LOOP_TEST(BACKEND, a_curved_traction_has_its_resultants_on_any_grid, 3) {
    Run *run = run_case(BLOCK_CASE,
                        ONE_STEP "grid.min=[%g, %g]; bodies.0.loads=[{where: X >= 0.91, traction: "
                                 "[(Y - 0.52)^2, Y - 0.52]}]",
                        0.01 - 0.037 * _i, 0.02 - 0.051 * _i);
    const double along = pow(0.4, 3) / 3;
    const double across = pow(0.4, 2) / 2;
    assert_resultant(run, "momentum_x", along, 1e-11);
    assert_resultant(run, "momentum_y", across, 1e-11);
    assert_resultant(run, "angular_momentum_z", 0.91 * across - 0.52 * along - pow(0.4, 4) / 4,
                     1e-11);
}

/* On the square face Z = 0.83, of side 0.3, about its centre (0.66, 0.67). */
LOOP_TEST(BACKEND, a_cube_is_pushed_bent_and_twisted_by_its_true_loads, 2) {
    Run *run =
        run_case(BLOCK_CASE,
                 BLOCK_3D ONE_STEP "precision=%s; bodies.0.loads=[{where: Z >= 0.83, traction: "
                                   "[0.67 - Y, X - 0.66, 1 + 20*(X - 0.66)]}]",
                 _i ? "single" : "double");
    const double second_moment = pow(0.3, 4) / 12;
    const double tolerance = _i ? 1e-6 : 1e-11;
    assert_resultant(run, "momentum_x", 0, tolerance);
    assert_resultant(run, "momentum_z", 0.09, tolerance);
    assert_resultant(run, "angular_momentum_x", 0.67 * 0.09, tolerance);
    assert_resultant(run, "angular_momentum_y", -0.66 * 0.09 - 20 * second_moment, tolerance);
    assert_resultant(run, "angular_momentum_z", 2 * second_moment, tolerance);
}

/* On the end of a tube, from the radius 0.51 to 0.91. */
TEST(BACKEND, a_pressure_round_an_axis_has_its_thrust) {
    Run *run = run_case(BLOCK_CASE, ONE_STEP "geometry=axisymmetric;"
                                             "bodies.0.loads=[{where: Y >= 0.92, pressure: 3*x}]");
    assert_resultant(run, "momentum_y", -2 * M_PI * (pow(0.91, 3) - pow(0.51, 3)), 1e-9);
}

/* It acts along the slope of a wedge, with a blunt end and then a sharp one. Particles in a tip
 * that is thinner than a cell lie nearly in a line, so they cannot take quite the whole of a
 * moment. */
LOOP_TEST(BACKEND, a_pressure_acts_up_to_the_end_of_a_slope, 2) {
    const double base = _i ? 0.53 : 0.33;
    Run *run = run_case(
        BLOCK_CASE,
        ONE_STEP "bodies.0.shape={polygon: {points: [[0.5, %g], %s [1.4, 0.53], [0.5, 1.03]]}};"
                 "bodies.0.loads=[{where: '(X > 0.501) * (X < 1.399) * (Y > 0.531)', pressure: 1}]",
        base, _i ? "" : "[1.4, 0.33],");
    assert_resultant(run, "momentum_x", -0.5, 1e-11);
    assert_resultant(run, "momentum_y", -0.9, 1e-11);
    assert_resultant(run, "angular_momentum_z", 0.78 * 0.5 - 0.95 * 0.9, _i ? 1e-3 : 1e-11);
}

/* The two cancel, so only a patch of its own gives each its size. The stress is 0.002 (Y - 0.5). */
TEST(LONG, opposite_moments_each_have_their_size) {
    Run *run =
        run_case("end_moment",
                 "walls={}; grid.min.0=-1; bodies.0.shape.box.max.0=3; damping=1; parameters.n=6;"
                 "bodies.0.loads=[{where: X >= 3, traction: ['0.002*(Y - 0.5)', 0]},"
                 " {where: X <= 0, traction: ['-0.002*(Y - 0.5)', 0]}];"
                 "probes=[{name: p, at: [1.5, 0.75]}]");
    ASSERT_NEAR(last_in_history(run, "p_sxx") / 0.0005, 1, 0.02);
}

/* Loads on faces that adjoin are one patch, so making them good does not upset it. */
TEST(LONG, a_uniform_shear_stays_in_equilibrium) {
    const char *sheared =
        "time.end=10; damping=10; bodies.0.loads=[{where: X >= 0.91, traction: [0, 1e-3]},"
        " {where: X <= 0.51, traction: [0, -1e-3]}, {where: Y >= 0.92, traction: [1e-3, 0]},"
        " {where: Y <= 0.52, traction: [-1e-3, 0]}]";
    Run *run = run_case(BLOCK_CASE, "%s", sheared);
    const double *stress = particle_column(run, "sxy");
    for (int p = 0; p < particle_count(run); p++)
        ASSERT_NEAR(stress[p] / 1e-3, 1, 0.005);
}

/* The hairpin is divided at once, so that its arms can touch, and its parts share cells at the
 * seam. Under a pressure of Y it has the buoyancy of its area, as nearly as its surface is sampled.
 */
TEST(BACKEND, a_body_in_parts_gets_its_loads_once) {
    const char *overrides =
        HAIRPIN_2D ONE_STEP "bodies.0.velocity=[0, 0]; bodies.0.loads=[{pressure: Y}]";
    Run *parted = run_case(BLOCK_CASE, "%s", overrides);
    Run *whole = run_case(BLOCK_CASE, "%s; contact.self=false", overrides);
    ck_assert(parted->parts > 1 && whole->parts == 1);
    assert_resultant(whole, "momentum_y", 0.68 * 0.15 - 0.92 * 0.55, 1e-3);
    assert_resultant(parted, "momentum_y", last_in_history(whole, "momentum_y") / 1e-6, 1e-11);
}

/* The semi-ellipse of Hertz's pressure has no value beyond its ends, within the last pieces. */
TEST(BACKEND, a_load_need_not_be_finite_beyond_its_end) {
    Run *run = run_case(BLOCK_CASE,
                        ONE_STEP "bodies.0.loads=[{where: '(Y >= 0.92) * (abs(X - 0.71) < 0.13)',"
                                 " pressure: 'sqrt(0.13^2 - (X - 0.71)^2)'}]");
    assert_resultant(run, "momentum_y", -M_PI * 0.13 * 0.13 / 2, 0.003);
}
