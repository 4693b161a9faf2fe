/* Free rigid bodies, and the torques of the history. Expected values are those of rigid-body
 * mechanics. */
#include "harness.h"
#include "samples.h"

#define SPHERE                                                                 \
    "dimension=3; parameters.n=5; grid.min=[0, 0, 0]; grid.max=[4, 1.5, 1.5];" \
    "gravity=[g*sin(angle), -g*cos(angle), 0]; bodies.0.shape.disk.center=[0.75, 0.5, 0.73];"

/* The slope is a wall, or a rigid body that lies askew in the grid. A sphere goes 5/7 as far as a
 * block would slide without friction, and a disk 2/3. */
LOOP_TEST(LONG, a_free_body_rolls_down_a_slope, 5) {
    static const char *const variants[] = {
        "", "walls.y_min=fixed; precision=single", SPHERE,
        SPHERE "grid.min.2=0.73; grid.max.2=1.53; walls.z_min=symmetry",
        "walls={}; gravity=[0, -g]; grid.min.1=-2.03; contact={friction: mu}; bodies=[{name: disk, "
        "rigid: {density: 1}, shape: {disk: {center: [1 + sin(angle)/2, cos(angle)/2], radius: "
        "0.5}}},"
        " {rigid: true, shape: {polygon: {points: [[0.2, 0.8*tan(angle)], [0.2, -1.9], [1 + "
        "1.9/tan(angle), -1.9]]}}}]; grid.max.0=4.5"};
    Run *run = run_case("rolling", "%s", variants[_i]);
    const double travel = hypot(last_in_history(run, "disk_ux"), last_in_history(run, "disk_uy"));
    const double speed = hypot(last_in_history(run, "disk_vx"), last_in_history(run, "disk_vy"));
    ASSERT_NEAR(travel / (9.81 / 4 * (_i == 2 || _i == 3 ? 5.0 / 7 : 2.0 / 3)), 1, 0.02);
    ASSERT_NEAR(-0.5 * last_in_history(run, "disk_wz") / speed, 1, 0.02);
    assert_balance_within(run, 0.005);
    assert_sound(run);
}

TEST(LONG, with_too_little_friction_it_slips) {
    Run *run = run_case("rolling", "parameters.mu=0.1");
    const double rubbing = 0.1 * 9.81 * sqrt(0.75);
    ASSERT_NEAR(last_in_history(run, "disk_ux") / ((9.81 / 2 - rubbing) / 2), 1, 0.005);
    ASSERT_NEAR(last_in_history(run, "disk_wz") / (-2 * rubbing / 0.5), 1, 0.005);
    assert_balance_within(run, 0.005);
}

/* A brick 0.6 by 0.4 by 0.2 spins about its middle axis, and so turns over. */
TEST(LONG, a_tumbling_brick_keeps_its_energy_and_angular_momentum) {
    Run *run = run_case(BLOCK_CASE, BLOCK_3D
                        "time.end=12; bodies.0={name: brick, shape: {box: {min: [0.7, 0.8, "
                        "0.9], max: [1.3, 1.2, 1.1]}}, rigid: {density: 500, "
                        "angular_velocity: [0.1, 2, 0]}}");
    const double mass = 500 * 0.6 * 0.4 * 0.2;
    const double inertia[2] = {mass * (0.16 + 0.04) / 12, mass * (0.36 + 0.04) / 12};
    ASSERT_NEAR(last_in_history(run, "mass") / mass, 1, 1e-9);
    ASSERT_NEAR(last_in_history(run, "angular_momentum_x") / (0.1 * inertia[0]), 1, 2e-3);
    ASSERT_NEAR(last_in_history(run, "angular_momentum_y") / (2 * inertia[1]), 1, 2e-3);
    assert_energy_within(run, 1 - 1e-4, 1 + 1e-4);
    double least = 0;

    const double *turned = particle_column(run, "y");
    const double *at_rest = particle_column(run, "Y");
    for (int p = 0; p < particle_count(run); p++)
        least = fmin(least, (turned[p] - 1) * (at_rest[p] - 1));
    ck_assert(least < -0.01);
}

#define GLANCING_BLOW                                                                        \
    "grid.cell_size=0.05; contact={friction: 0.3}; time.end=3; bodies=[{name: a, rigid: "    \
    "{density: "                                                                             \
    "%g, velocity: [0.1, 0], angular_velocity: 0.2}, shape: {box: {min: [0.33, 0.61], max: " \
    "[0.73, "                                                                                \
    "0.91]}}}, {name: b, %s, shape: {disk: {center: [1.05, 0.93], radius: 0.25}}}]; %s"

LOOP_TEST(LONG, a_blow_off_centre_keeps_both_momenta, 6) {
    static const struct {
        double density;
        const char *other, *settings;
    } blows[] = {{2000, "material: soft", ""},
                 {50, "material: soft", ""},
                 {2000, "material: soft", "time.scheme=usf"},
                 {2000, "material: soft, method: gimp", ""},
                 {50, "material: soft, method: gimp", ""},
                 {2000, "rigid: {density: 700}", ""}};
    Run *run =
        run_case(BLOCK_CASE, GLANCING_BLOW, blows[_i].density, blows[_i].other, blows[_i].settings);
    const double momentum = history_column(run, "momentum_x")[0];
    ck_assert(impulse_in_history(run, "b_force_x") > 0.2 * momentum);
    ASSERT_NEAR(last_in_history(run, "momentum_x") / momentum, 1, 1e-9);
    ASSERT_NEAR(last_in_history(run, "momentum_y") / momentum, 0, 1e-9);
    ASSERT_NEAR(last_in_history(run, "angular_momentum_z") /
                    history_column(run, "angular_momentum_z")[0],
                1, 0.005);
    assert_energy_within(run, 0.1, 1.02);
    if (blows[_i].density > 1000) /* a light body excites waves that are too short for the grid */
        assert_balance_within(run, 0.1);
}

/* A plank falls askew on the floor, and a disk drops on it. Both come to rest. */
TEST(LONG, dropped_bodies_settle_on_each_other) {
    Run *run =
        run_case(BLOCK_CASE, "gravity=[0, -10]; damping=2; time.end=4; walls.y_min={type: contact, "
                             "friction: 0.5}; contact={friction: 0.5};"
                             "bodies=[{name: plank, rigid: {density: 500}, shape: {polygon: "
                             "{points: [[0.4, 0.05], [1.596, 0.15], "
                             "[1.571, 0.449], [0.375, 0.349]]}}}, {name: disk, rigid: {density: "
                             "2000}, shape: {disk: {center: [1, 0.9], radius: 0.25}}}]");
    const double weight = 10 * last_in_history(run, "mass");
    ASSERT_NEAR(last_in_history(run, "y_min_force_y") / weight, 1, 0.005);
    ASSERT_NEAR(0.9 + last_in_history(run, "disk_uy"), 0.3 + 0.25, 0.005);
    ASSERT_NEAR(last_in_history(run, "energy_balance") / last_in_history(run, "external_work"), 0,
                0.005);
}

/* A cantilever's grip bears its weight's moment. Soil presses on a wall a third of the way up. */
LOOP_TEST(LONG, torques_are_about_the_origin, 4) {
    static const char *const methods[] = {"wls", "gimp", "wls; wls.transfer=direct", "fem"};
    Run *run = run_case(BLOCK_CASE,
                        "method=%s; gravity=[0, -1e-4]; damping=2; time.end=20;"
                        "bodies.0.shape.box={min: [0.5, 0.5], max: [1.1, 0.9]};"
                        "bodies.0.constraints=[{name: grip, where: X <= 0.5, velocity: [0, 0]}]",
                        methods[_i]);
    ASSERT_NEAR(last_in_history(run, "grip_torque_z") / (0.8 * 1e-4 * 1000 * 0.24), 1, 0.02);
    if (_i > 1)
        return;
    run = run_case("retaining_wall", "method=%s; time.end=0.1", methods[_i]);
    ASSERT_NEAR(last_in_history(run, "wall_torque_z") / last_in_history(run, "wall_force_x"),
                -1.0 / 3, 0.005);
}

TEST(HOST, mistakes_with_free_bodies_are_explained) {
    static const char *const mistakes[][2] = {
        {"bodies.0.rigid.mass=3", "does not go with 'density'"},
        {"bodies.0.rigid.center=[0, 0]", "does not go with 'density'"},
        {"bodies.0.rigid.density=0", "must be"},
        {"bodies.0.rigid.velocity=[t, 0]", "velocity"},
        {"bodies.0.shape.disk.center.1=0.4", "reaches out of the grid"},
        {"walls.y_min=symmetry; bodies.0.shape.disk.center.1=0; bodies.0.rigid.angular_velocity=1",
         "can only move along that wall"},
        {"bodies=[{rigid: {density: 1}, shape: {disk: {center: [1, 0.7], radius: 0.5}}}, "
         "{rigid: true, shape: {box: {min: [1, 0], max: [2, 1]}}}]",
         "overlaps"},
    };
    for (int i = 0; i < COUNT(mistakes); i++)
        ASSERT_CONTAINS(case_failure(WLSPIC_BAD_INPUT, "rolling", "%s", mistakes[i][0]),
                        mistakes[i][1]);
    ASSERT_CONTAINS(case_failure(WLSPIC_SIMULATION_FAILED, "rolling", "time.end=3"), "x_max");
    ASSERT_CONTAINS(
        case_failure(WLSPIC_BAD_INPUT, "indentation", "bodies.ball.rigid={density: 7800}"),
        "only rigid bodies that are driven");
}
