/* Contact between true surfaces, which WLS has by default. The heading of each case has its answer.
 */
#include "harness.h"
#include "samples.h"

static void assert_press_holds(double end) {
    Run *run = run_case("held_press", "time.end=%g", end);
    const double *time = history_column(run, "time");
    const double *force = history_column(run, "platen_force_x");
    const double last = last_in_history(run, "platen_force_x");
    ASSERT_NEAR(last / 115, 1, 0.02);
    for (int row = 0; row < row_count(run); row++)
        if (time[row] > 0.4)
            ASSERT_NEAR(force[row] / last, 1, 0.005);
    assert_sound(run);
}

TEST(LONG, a_held_press_keeps_its_force) {
    assert_press_holds(0.6);
}

TEST(STUDY, it_keeps_it_for_fifty_thousand_steps) {
    assert_press_holds(10);
}

/* Two cubes in a smooth box are squeezed by a platen. Their faces lie between grid lines. With no
 * lateral contraction they are springs in series. */
TEST(LONG, unlike_cubes_in_a_stack_are_squeezed_evenly) {
    Run *run =
        run_case(BLOCK_CASE,
                 "dimension=3; grid={min: [0, 0, 0], max: [0.3, 0.3, 1], cell_size: 0.1};"
                 "walls={x_min: symmetry, x_max: symmetry, y_min: symmetry, y_max: symmetry, "
                 "z_min: contact};"
                 "damping=5; time.end=5; materials.soft.poisson_ratio=0;"
                 "materials.stiff={model: neo_hookean, youngs_modulus: 3000, poisson_ratio: 0, "
                 "density: 2000};"
                 "bodies=[{material: soft, shape: {box: {min: [0, 0, 0], max: [0.3, 0.3, 0.33]}}},"
                 " {material: stiff, shape: {box: {min: [0, 0, 0.33], max: [0.3, 0.3, 0.66]}}},"
                 " {name: platen, shape: {box: {min: [0, 0, 0.66], max: [0.3, 0.3, 0.9]}},"
                 " rigid: {velocity: [0, 0, '-0.001*sin(pi*t/2)^2*(t < 2)']}}]");
    const double force = 0.3 * 0.3 * 0.001 / (0.33 / 1000 + 0.33 / 3000);
    ASSERT_NEAR(last_in_history(run, "platen_force_z") / force, 1, 0.01);
    ASSERT_NEAR(last_in_history(run, "z_min_force_z") / force, 1, 0.01);
    assert_balance_within(run, 0.05);
}

LOOP_TEST(STUDY, only_friction_slows_a_sliding_block, 2) {
    Run *run = run_case("slide", "parameters.mu=%g", _i ? 0.3 : 0);
    ASSERT_NEAR(last_in_history(run, "middle_ux") / (_i ? 1.5 : 3 * 1.2), 1, _i ? 0.02 : 0.005);
    assert_sound(run);
}

/* The slope is 0.3, and friction 0.5. The block first leans by its elastic shear. */
LOOP_TEST(LONG, a_block_that_sticks_does_not_creep, 2) {
    Run *run = start_case(
        BLOCK_CASE,
        "gravity=[0.006, -0.02]; damping=3; time.end=40; probes=[{name: p, at: [0.7, 0.6]}];"
        "contact={friction: 0.5}; bodies=[{material: soft, shape: {box: {min: [0.41, 0.52], max: "
        "[1.11, 0.82]}}}, {%s, shape: {box: {min: [0.1, 0.2], max: [1.6, 0.52]}}}];"
        "grid.min.1=0.2; walls.y_min=fixed",
        _i ? "rigid: true" : "material: soft");
    ASSERT_OK(wlspic_advance(run, 10, &error));
    const double early = last_in_history(run, "p_ux");
    ASSERT_OK(wlspic_advance(run, INFINITY, &error));
    ASSERT_BETWEEN(early, 0, 0.005);
    ASSERT_NEAR(last_in_history(run, "p_ux"), early, 1e-4); /* a thousandth of a cell */
}

LOOP_TEST(STUDY, soil_thrusts_alike_wherever_its_wall_stands, 10) {
    Run *run = run_case("retaining_wall", "parameters.x=%g", 1 + 0.005 * _i);
    ASSERT_NEAR(last_in_history(run, "wall_force_x") / 4286, 1, 0.03);
}

/* The rest of their energy goes into waves that are too short for the grid. */
LOOP_TEST(LONG, bars_part_nearly_as_fast_as_they_met, 2) {
    Run *run = run_case("colliding_bars", "parameters.shift=%g", 0.37 * _i);
    ASSERT_BETWEEN(impulse_in_history(run, "b_force_x") / (2 * 0.01) - 1, 0.94, 1);
}

/* A block's face glides past a tool's corner, a twentieth of a cell clear of it or that far in. */
LOOP_TEST(LONG, a_rigid_corner_is_sharp, 2) {
    Run *run = run_case(
        BLOCK_CASE,
        "time.end=3; bodies=[{material: soft, velocity: [0.1, 0], shape: {box: {min: [0.51, 0.52], "
        "max: [0.91, 0.92]}}}, {name: tool, rigid: true, shape: {polygon: {points: [[1.03, %g], "
        "[1.4, 1.4], [0.9, 1.5]]}}}]",
        _i ? 0.915 : 0.925);
    const double impulse = impulse_in_history(run, "tool_force_y");
    ck_assert(_i ? impulse > 0 : impulse == 0);
}

TEST(LONG, a_glancing_blow_with_friction_keeps_both_momenta) {
    Run *run = run_case(BLOCK_CASE,
                        "grid.cell_size=0.05; contact={friction: 0.4}; time.end=3; bodies=[{name: "
                        "a, material: soft, "
                        "velocity: [0.1, 0], shape: {disk: {center: [0.6, 0.8], radius: 0.25}}},"
                        " {material: soft, shape: {polygon: {points: [[0.8, 1.1], [1.1, 0.7], "
                        "[1.5, 1], [1.2, 1.4]]}}}]");
    const double momentum = history_column(run, "momentum_x")[0];
    ck_assert(impulse_in_history(run, "a_force_x") < -0.3 * momentum);
    ASSERT_NEAR(last_in_history(run, "momentum_x") / momentum, 1, 1e-10);
    ASSERT_NEAR(last_in_history(run, "momentum_y") / momentum, 0, 1e-10);
    ASSERT_NEAR(last_in_history(run, "angular_momentum_z") /
                    history_column(run, "angular_momentum_z")[0],
                1, 1e-3);
}
