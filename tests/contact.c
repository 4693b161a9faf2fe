/* Contact between bodies, with rigid bodies and with walls. */
#include "harness.h"
#include "samples.h"

#include <stdio.h>

/* Their surfaces are 0.1 apart and close at 0.2, so they touch at time 0.5. */
#define TWO_DISKS                                                                                  \
    "grid: {min: [-1, -1], max: [1, 1], cell_size: 1/32}\n"                                        \
    "time: {end: 2.5}\n"                                                                           \
    "output: {history_rows: 1e4}\n"                                                                \
    "materials: {soft: {model: neo_hookean, youngs_modulus: 1, poisson_ratio: 0.3, density: 1}}\n" \
    "bodies:\n"                                                                                    \
    "  - {name: a, material: soft, velocity: [0.1, 0],\n"                                          \
    "     shape: {disk: {center: [-0.243, 0.01], radius: 0.2}}}\n"                                 \
    "  - {name: b, material: soft, velocity: [-0.1, 0],\n"                                         \
    "     shape: {disk: {center: [0.257, 0.01], radius: 0.2}}}\n"
#define TWO_SPHERES                                                                   \
    "dimension=3; grid={min: [-1, -1, -1], max: [1, 1, 1], cell_size: 1/24};"         \
    "bodies.a.velocity=[0.1, 0, 0]; bodies.a.shape.disk.center=[-0.243, 0.01, 0.02];" \
    "bodies.b.velocity=[-0.1, 0, 0]; bodies.b.shape.disk.center=[0.257, 0.01, 0.02];"

static double body_velocity(Run *run, int body) {
    const double *owner = particle_column(run, "body");
    const double *mass = particle_column(run, "mass");
    const double *velocity = particle_column(run, "vx");
    double momentum = 0;
    double total = 0;
    for (int p = 0; p < particle_count(run); p++)
        if (owner[p] == body) {
            momentum += mass[p] * velocity[p];
            total += mass[p];
        }
    return momentum / total;
}

/* The end of the first step in which the column is not zero. */
static double first_touch(const Run *run, const char *column) {
    const double *force = history_column(run, column);
    int row = 0;
    while (row + 2 < row_count(run) && force[row] == 0)
        row++;
    return history_column(run, "time")[row + 1];
}

/* On a curve of radius R cells, tangent planes put the surface 1/(8R) cells too far out. */
LOOP_TEST(LONG, wls_bodies_feel_nothing_until_they_touch, 2) {
    Run *run = run_case(TWO_DISKS, "time.end=0.7; %s", _i ? TWO_SPHERES : "");
    const double cells_early =
        (0.5 - first_touch(run, "a_force_x")) * 0.2 / wlspic_get_summary(run)->cell_size;
    ASSERT_BETWEEN(cells_early, -0.15, 0.1);
}

/* Equal bodies part at equal speeds, of at most the 0.1 that they came with. */
LOOP_TEST(LONG, colliding_bodies_bounce_apart, 8) {
    static const char *const variants[] = {
        "method=wls",
        "method=gimp",
        "method=bspline",
        "method=mpm; time.scheme=musl",
        "bodies.b.method=cpgimp",
        "time.scheme=usf; precision=single",
        "wls.surface=volume; bodies.a.layout=fitted; bodies.b.layout=fitted",
        (TWO_SPHERES "bodies.b.method=gimp; time.end=3")};
    Run *run = run_case(TWO_DISKS, "%s", variants[_i]);
    const double mass = last_in_history(run, "mass") / 2;
    ASSERT_BETWEEN(body_velocity(run, 0), -0.1, -0.08);
    ASSERT_BETWEEN(body_velocity(run, 1), 0.08, 0.1);
    ASSERT_NEAR(last_in_history(run, "a_force_x"), 0, 0);
    ASSERT_NEAR(impulse_in_history(run, "a_force_x") / mass, body_velocity(run, 0) - 0.1, 0.005);
    ASSERT_NEAR(impulse_in_history(run, "a_force_x") + impulse_in_history(run, "b_force_x"), 0,
                1e-15);
    assert_energy_within(run, 0.8, 1.02);
}

/* Equal bars swap their velocities, so the last of a row leaves with that of the first. */
LOOP_TEST(BACKEND, an_impulse_passes_along_a_row_of_bars, 2) {
    Run *run = run_case(BLOCK_CASE,
                        BLOCK_1D
                        "method=%s; grid.cell_size=0.025; time.end=2; bodies=["
                        "{material: soft, shape: {box: {min: [0.1], max: [0.5]}}, velocity: 0.02},"
                        "{material: soft, shape: {box: {min: [0.5], max: [0.9]}}},"
                        "{material: soft, shape: {box: {min: [0.9], max: [1.3]}}}]",
                        _i ? "gimp" : "wls");
    ASSERT_NEAR(body_velocity(run, 0), 0, 0.002);
    ASSERT_NEAR(body_velocity(run, 1), 0, 0.002);
    ASSERT_NEAR(body_velocity(run, 2), 0.02, 0.002);
}

TEST(LONG, many_bodies_in_a_heap_conserve_momentum) {
    char bodies[3000] = "";
    for (int i = 0; i < 16; i++)
        snprintf(
            bodies + strlen(bodies), sizeof bodies - strlen(bodies),
            "{material: soft, shape: {disk: {center: [%g, %g], radius: 0.1}}, velocity: [%g, %g]},",
            0.6 + 0.22 * (i % 4) + 0.01 * (i >> 2), 0.6 + 0.22 * (i >> 2), 0.1 - 0.05 * (i % 4),
            0.09 - 0.05 * (i >> 2));
    Run *run = run_case(
        BLOCK_CASE,
        "method=gimp; grid.cell_size=0.02; time.end=2; contact={friction: 0.5}; bodies=[%s]",
        bodies);
    ASSERT_NEAR(last_in_history(run, "momentum_x") / history_column(run, "momentum_x")[0], 1,
                1e-12);
    ck_assert(last_in_history(run, "contact_dissipation") >
              0.02 * history_column(run, "total_energy")[0]);
}

/* Rigid-body theory, as in the case's heading. The slope is a wall, or a rigid body off the lines.
 */
LOOP_TEST(STUDY, a_disk_rolls_or_slips_down_an_incline, 6) {
    const bool rolls = _i % 2;
    const double friction = rolls ? 0.5 : 0.2;
    static const char *const variants[] = {
        "method=wls", "method=gimp",
        "walls={}; grid.min.1=-0.51; contact={friction: mu}; bodies=[{material: stiff, layout: "
        "fitted,"
        " shape: {disk: {center: [0.75, 0.5], radius: 0.5}}},"
        " {rigid: true, shape: {box: {min: [0.1, -0.2], max: [2.5, 0]}}}]"};
    Run *run =
        run_case("incline", "time.end=0.4; parameters.mu=%g; %s", friction, variants[_i / 2]);
    const double free_travel = 9.81 * sqrt(0.5) * 0.4 * 0.4 / 2;
    const double expected = free_travel * (rolls ? 2.0 / 3 : 1 - friction);
    ASSERT_NEAR(last_in_history(run, "centre_ux") / expected, 1, rolls ? 0.04 : 0.02);
    ASSERT_NEAR(last_in_history(run, "centre_uy"), 0, 0.005);
    assert_balance_within(run, 0.02);
}

/* Friction slows the block by mu g, and the wall carries its weight. */
LOOP_TEST(LONG, a_block_slides_to_rest_in_3d, 2) {
    Run *run = run_case(
        BLOCK_CASE,
        BLOCK_3D "method=%s; grid.cell_size=0.05; grid.min.2=0.53; walls.z_min={type: contact, "
                 "friction: 0.25};"
                 "gravity=[0, 0, -0.02]; time.end=14; bodies.0.layout=fitted;"
                 "bodies.0.velocity=[0.03, 0.04, 0]; probes=[{name: p, at: [0.66, 0.67, 0.68]}]",
        _i ? "gimp" : "wls");
    const double distance = 0.05 * 0.05 / (2 * 0.25 * 0.02);
    ASSERT_NEAR(last_in_history(run, "p_ux") / (0.6 * distance), 1, 0.03);
    ASSERT_NEAR(last_in_history(run, "p_uy") / (0.8 * distance), 1, 0.03);
    ASSERT_NEAR(impulse_in_history(run, "z_min_force_z") / (27 * 0.02 * 14), 1, 0.02);
}

/* The closed form that cases/hertz.yaml quotes, for a cylinder between two rigid plates. */
static double hertz_depth(double force) {
    const double modulus = M_PI / (1 - 0.3 * 0.3);
    return force * (2 * log(4 / sqrt(4 * force / modulus)) - 1) / modulus;
}

/* Depth grows as the force to the power 0.85 or more, so 4% in depth is under 5% in force. */
LOOP_TEST(STUDY, a_squeezed_cylinder_follows_hertz, 4) {
    /* WLS has a true surface on a lattice of particles too. B-splines need the finer grid. */
    static const char *const settings[] = {"method=wls", "method=wls; bodies.0.layout=cartesian",
                                           "method=gimp", "method=bspline; parameters.n=64"};
    Run *run = run_case("hertz", "parameters.n=32; parameters.depth=0.03; %s", settings[_i]);
    for (int time = 16; time < 40; time += 4) {
        double force = 2 * mean_in_history(run, "platen_force_y", time - 0.4, time + 0.6);
        ASSERT_NEAR(hertz_depth(force) / (0.03 * (1 - cos(M_PI * time / 40)) / 2), 1, 0.04);
    }
    assert_balance_within(run, 0.02);
}

/* By t = 0.5 it has moved by (t^2, -0.1 t), and made a quarter turn. */
TEST(BACKEND, a_rigid_body_moves_as_prescribed) {
    Run *run = run_case(
        BLOCK_CASE, "time={end: 0.5, step: 0.01}; bodies=[{material: soft, shape: {disk: {center: "
                    "[0.3, 0.3], radius: 0.2}}},"
                    " {shape: {box: {min: [1, 1], max: [1.4, 1.2]}},"
                    " rigid: {velocity: [2*t, -0.1], angular_velocity: pi, center: [1.1, 1.1]}}]");
    const int p = particle_count(run) - 1;
    ASSERT_NEAR(particle_column(run, "x")[p], 1.1 + 0.25 - (particle_column(run, "Y")[p] - 1.1),
                2e-5);
    ASSERT_NEAR(particle_column(run, "y")[p], 1.1 - 0.05 + (particle_column(run, "X")[p] - 1.1),
                2e-5);
    ASSERT_NEAR(particle_column(run, "mass")[p], 0, 0);
}

/* With no friction the flow is uniform, and the pressure in plane strain is 2 / sqrt(3) of the
 * strength. Friction adds to it. */
LOOP_TEST(STUDY, upsetting_needs_the_flow_stress, 3) {
    Run *run = run_case("upsetting", "parameters.n=%d; parameters.mu=%g; method=%s", _i ? 10 : 20,
                        _i == 2 ? 0.3 : 0, _i == 1 ? "cpgimp" : "wls");
    const double height = 1 - 0.4 * (0.9 - 0.05) / 0.95; /* at 0.9 of the time */
    const double strength = 100e6 + 200e6 * 2 / sqrt(3) * -log(height);
    double ratio = mean_in_history(run, "die_force_y", 3.5e-4, 3.72e-4) /
                   (2 / sqrt(3) * strength * 0.01 / height);
    if (_i == 2)
        ASSERT_BETWEEN(ratio, 1.2, 2.0);
    else
        ASSERT_NEAR(ratio, 1, 0.05);
    assert_balance_within(run, 0.05);
}

/* It lies far away, and the step is fixed. */
TEST(BACKEND, a_body_with_the_direct_transfer_leaves_the_contact_of_others_alone) {
    const char *const blocks =
        "grid: {min: [0, 0], max: [4, 2], cell_size: 0.25}\n"
        "walls: {y_min: contact}\n"
        "time: {end: 0.6, step: 0.05}\n"
        "materials: {m: {model: neo_hookean, youngs_modulus: 1, poisson_ratio: 0.3, density: 1}}\n"
        "bodies:\n"
        "  - {material: m, method: gimp, shape: {disk: {center: [1, 0.52], radius: 0.5}}, "
        "velocity: [0, -0.2]}\n"
        "  - {material: m, shape: {box: {min: [2.75, 1], max: [3.5, 1.75]}}}\n";
    const double impulse = impulse_in_history(run_case(blocks, AS_WRITTEN), "y_min_force_y");
    ck_assert_double_gt(impulse, 1e-3);
    ASSERT_NEAR(impulse_in_history(run_case(blocks, "wls.transfer=direct"), "y_min_force_y"),
                impulse, 1e-12);
}

TEST(HOST, mistakes_with_bodies_are_explained) {
    static const char *const mistakes[][2] = {
        {"contact=weld", "must be 'welded' or a map"},
        {"contact={friction: -1}", "must be from 0"},
        {"contact=welded; bodies.b.method=gimp", "welded bodies share their nodes"},
        {"walls.x_min={type: fixed, friction: 1}", "only to a wall of type contact"},
        {"bodies.b.rigid=true", "does not apply to a rigid body"},
        {"bodies=[{rigid: true, shape: {disk: {center: [0, 0], radius: 0.2}}}]",
         "only rigid bodies"},
        {"bodies.1={rigid: {velocity: [X, 0]}, shape: {disk: {center: [0.5, 0], radius: 0.2}}}",
         "only on t"},
        {"bodies.1={rigid: true, shape: {disk: {center: [0, 0], radius: 0.2}}}", "overlaps"},
    };
    for (int i = 0; i < COUNT(mistakes); i++)
        ASSERT_CONTAINS(case_failure(WLSPIC_BAD_INPUT, TWO_DISKS, "%s", mistakes[i][0]),
                        mistakes[i][1]);
}
