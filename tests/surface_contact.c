/* Standard problems of contact. The heading of each case has its answer. */
#include "harness.h"
#include "host/driver/particles/observe.h"
#include "samples.h"

#include <stdlib.h>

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
    assert_sound(run);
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

LOOP_TEST(STUDY, soil_thrusts_alike_wherever_its_wall_stands, 20) {
    Run *run = run_case("retaining_wall", "parameters.x=%g; method=%s", 1 + 0.005 * (_i % 10),
                        _i < 10 ? "wls" : "gimp");
    ASSERT_NEAR(last_in_history(run, "wall_force_x") / 4286, 1, 0.03);
}

/* The rest of their energy goes into waves that are too short for the grid. */
TEST(LONG, bars_part_nearly_as_fast_as_they_met_wherever_the_grid_lies) {
    static const double shifts[] = {0, 0.2, 0.37, 0.55, 0.75};
    double least = 1;
    double most = 0;
    for (int i = 0; i < COUNT(shifts); i++) {
        Run *run = run_case("colliding_bars", "parameters.shift=%g", shifts[i]);
        const double restitution = impulse_in_history(run, "b_force_x") / (2 * 0.01) - 1;
        least = fmin(least, restitution);
        most = fmax(most, restitution);
    }
    ASSERT_BETWEEN(least, 0.96, 1);
    ASSERT_BETWEEN(most, least, least + 0.02);
}

/* The mean over the particles within a cell of a height, and within `reach` of the stack's axis. */
static double stress_in_stack(Run *run, double height, double reach) {
    const double *x = particle_column(run, "X");
    const double *y = particle_column(run, "Y");
    const double *mass = particle_column(run, "mass");
    const double *stress = particle_column(run, "syy");
    double sum = 0;
    double total = 0;
    for (int p = 0; p < particle_count(run); p++)
        if (fabs(y[p] - height) < 0.125 && fabs(x[p] - 0.5) < reach) {
            sum += mass[p] * stress[p];
            total += mass[p];
        }
    return sum / total;
}

/* Friction on the floor gathers the stress towards the middle of the lowest block. For a column
 * with a fixed foot, finite elements of 1/64 of its width give 1.041 times the mean. */
LOOP_TEST(LONG, stacked_blocks_bear_to_their_edges, 2) {
    Run *run = run_case("stack", "time.end=0.8; method=%s", _i ? "gimp" : "wls");
    for (int block = 0; block < 3; block++)
        ASSERT_NEAR(stress_in_stack(run, block + 0.5, 0.125) / (-1e4 * (2.5 - block)) /
                        (block ? 1 : 1.041),
                    1, _i ? 0.08 : 0.03);
}

LOOP_TEST(STUDY, no_sand_leaves_a_cup_with_the_thinnest_walls_that_are_accepted, 4) {
    Run *run = run_case("tests/data/contact/sand_in_cup.yaml", "method=%s; parameters.w=%g",
                        _i % 2 ? "gimp" : "wls", _i / 2 ? 1.5 : 2);
    ck_assert_int_eq(wlspic_get_summary(run)->outflow_particles, 0);
    ASSERT_NEAR(mean_in_history(run, "cup_force_y", 1.2, 1.5) / -960, 1, 0.01);
}

/* With no friction and no lateral contraction, the pressure is the same all over the face. */
LOOP_TEST(LONG, the_surface_reports_its_contact_pressure, 2) {
    Run *run = run_case("held_press", "time.end=0.3; %s", _i ? "wls.transfer=direct" : "");
    const double pressure = last_in_history(run, "platen_force_x") / (0.02 * 1.022);
    SurfaceVertex *vertices;
    int facets;
    int pressed = 0;
    ASSERT_OK(observe_surface(run, &vertices, &facets, &error));
    for (const SurfaceVertex *v = vertices; v < vertices + (size_t)2 * facets; v++)
        if (v->position[0] < 0.0101) {
            ASSERT_NEAR(v->contact_pressure, 0, 0);
        } else if (v->position[1] < 0.0101) {
            ASSERT_NEAR(v->contact_pressure / pressure, 1, 0.1);
            pressed++;
        }
    ck_assert_int_gt(pressed, 2);
    free(vertices);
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

/* They should keep all of it. The filter drains what the impact leaves in motion that the grid
 * hardly sees, so these bounds are the figures of docs/limits.md. */
LOOP_TEST(LONG, colliding_rubber_rings_keep_most_of_their_energy, 2) {
    Run *run = run_case("tests/data/contact/rings.yaml", _i ? "wls.filter=0" : AS_WRITTEN);
    assert_energy_within(run, _i ? 0.95 : 0.875, 1.005);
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
