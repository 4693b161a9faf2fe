/* Motions with exact answers, walls, the clock, and runs that go wrong. */
#include "harness.h"
#include "samples.h"

static void assert_column(Run *run, const char *name, const char *start, double change,
                          double tolerance) {
    const double *values = particle_column(run, name);
    const double *starts = start ? particle_column(run, start) : NULL;
    for (int p = 0; p < particle_count(run); p++)
        ASSERT_NEAR(values[p] - (starts ? starts[p] : 0), change, tolerance);
}

static const char *const formulations[] = {AS_WRITTEN,
                                           "wls.keep_geometry=false",
                                           PUBLISHED,
                                           "wls.surface=volume",
                                           "time.scheme=usf",
                                           "time.scheme=musl",
                                           "method=gimp",
                                           "method=cpgimp; time.scheme=usf",
                                           "method=mpm; time.scheme=musl",
                                           "method=bspline; gimp.gradient_enhanced=true"};

LOOP_TEST(BACKEND, rigid_translation_is_free_of_stress, COUNT(formulations)) {
    Run *run = run_case(BLOCK_CASE, "bodies.0.velocity=[0.8, -0.6]; %s", formulations[_i]);
    if (_i == 0) /* it keeps its first geometry */
        ck_assert_int_eq(wlspic_get_summary(run)->sorts, 1);
    else
        ck_assert_int_ge(wlspic_get_summary(run)->sorts, 4);
    assert_column(run, "x", "X", 0.4, 1e-13);
    assert_column(run, "y", "Y", -0.3, 1e-13);
    assert_column(run, "von_mises", NULL, 0, 1e-10);
    assert_column(run, "J", NULL, 1, 1e-13);
}

/* Centred differences are exact for a constant acceleration, even as the step changes. Velocities
 * half a step behind would be out by 2%. */
LOOP_TEST(BACKEND, free_fall_is_exact_at_the_reported_time, 2) {
    Run *run =
        run_case(BLOCK_CASE, "%s=[0, 2]; wls.filter=0", _i ? "gravity" : "bodies.0.body_force");
    ck_assert(wlspic_get_summary(run)->time == 0.5);
    assert_column(run, "y", "Y", 0.25, 1e-13);
    assert_column(run, "vy", NULL, 1, 1e-12);
    const double *time = history_column(run, "time");
    const double *energy = history_column(run, "kinetic_energy");
    for (int row = 0; row < row_count(run); row++)
        ASSERT_NEAR(energy[row], 0.5 * 160 * pow(2 * time[row], 2), 1e-10);
}

/* The speed is 3 t^2. */
TEST(BACKEND, body_force_may_depend_on_time) {
    Run *run = run_case(BLOCK_CASE, "bodies.0.body_force=[6*t, 0]");
    assert_column(run, "vx", NULL, 0.75, 1e-12);
}

/* A cube of mass 27 and side 0.3, in 6^3 points, has the moment of inertia 27 x 0.3^2 / 6 x (1 -
 * 1/6^2) about its centre. Its flight adds centre x momentum. */
LOOP_TEST(BACKEND, angular_momentum_is_about_the_origin, 2) {
    Run *run = start_case(
        BLOCK_CASE,
        BLOCK_3D
        "method=%s; bodies.0.layout=fitted; parameters={a: X - 0.66, b: Y - 0.67, c: Z - 0.68};"
        "bodies.0.velocity=[1 + 2*c - 3*b, 3*a - c, b - 2*a]",
        _i ? "gimp" : "wls");
    const double inertia = 27 * 0.09 / 6 * (1 - 1.0 / 36);
    ASSERT_NEAR(last_in_history(run, "angular_momentum_x"), inertia, 1e-12);
    ASSERT_NEAR(last_in_history(run, "angular_momentum_y"), 2 * inertia + 27 * 0.68, 1e-12);
    ASSERT_NEAR(last_in_history(run, "angular_momentum_z"), 3 * inertia - 27 * 0.67, 1e-12);
    Run *flat = start_case(BLOCK_CASE, "bodies.0.layout=fitted; bodies.0.velocity=[0, 1]");
    ASSERT_NEAR(last_in_history(flat, "angular_momentum_z"), 160 * 0.71, 1e-12);
}

/* Eqs. 33 to 35, with lambda + 3 mu = 1730.77 at a Poisson's ratio of 0.3. */
TEST(BACKEND, step_follows_its_rule) {
    const double wave_speed = sqrt(0.3 / (1.3 * 0.4) + 3 / 2.6);
    Run *adaptive = start_case(BLOCK_CASE, "bodies.0.velocity=[0.3, 0.4]");
    ASSERT_NEAR(wlspic_get_summary(adaptive)->dt, 0.45 * 0.1 / (wave_speed + 0.5), 1e-15);
    Run *stretched = start_case(BLOCK_CASE, "method=gimp; bodies.0.displacement=[X, 0]");
    ASSERT_NEAR(wlspic_get_summary(stretched)->dt, 0.03 / sqrt(0.3 / (1.3 * 0.4) + 6 / 2.6), 1e-15);
    Run *nominal = start_case(BLOCK_CASE, "time.step=nominal; time.cfl=0.2");
    ASSERT_NEAR(wlspic_get_summary(nominal)->dt, 0.02, 1e-15);
    Run *fixed = run_case(BLOCK_CASE, "time.step=0.03; time.end=0.1");
    ck_assert_int_eq(row_count(fixed), 5);
    ASSERT_NEAR(history_column(fixed, "dt")[3], 0.03, 0);
    ASSERT_NEAR(last_in_history(fixed, "dt"), 0.01, 1e-15);
    ASSERT_NEAR(last_in_history(fixed, "time"), 0.1, 0);
}

TEST(HOST, long_run_has_a_history_of_modest_length) {
    Run *run = run_case(BLOCK_CASE, "time.step=1e-4");
    ck_assert_int_eq(wlspic_get_summary(run)->steps, 5000);
    ASSERT_BETWEEN(row_count(run), 200, 402);
    ASSERT_NEAR(last_in_history(run, "step"), 5000, 0);
}

/* A strip between symmetry walls, held at one end: the fundamental mode of a bar. */
#define BAR                                                                                        \
    "grid.max=[1.5, 0.2]; materials.soft.poisson_ratio=0; time.end=1;"                             \
    "walls={x_min: %s, y_min: symmetry, y_max: symmetry};"                                         \
    "bodies.0.shape={box: {min: [0, 0], max: [1, 0.2]}}; bodies.0.velocity=[1e-3*sin(pi*X/2), 0];" \
    "bodies.0.exact.displacement=[2e-3/pi * sin(pi*X/2) * sin(pi*t/2), 0]"

LOOP_TEST(BACKEND, bar_on_a_holding_wall_vibrates_in_its_first_mode, 2) {
    Run *run = run_case(BLOCK_CASE, BAR, _i ? "fixed" : "symmetry");
    ASSERT_BETWEEN(displacement_error(run) / (2e-3 / M_PI), 1e-5, 0.02);
}

#define ON_THE_FLOOR "bodies.0.shape={box: {min: [0.5, 0], max: [0.9, 0.4]}}; walls.y_min=%s;"

LOOP_TEST(BACKEND, only_a_fixed_wall_resists_sliding, 3) {
    static const char *const walls[] = {"symmetry", "contact", "fixed"};
    Run *run = run_case(BLOCK_CASE, ON_THE_FLOOR "bodies.0.velocity=[0.01, 0]", walls[_i]);
    double kept = last_in_history(run, "momentum_x") / 1.6;
    if (_i < 2)
        ASSERT_NEAR(kept, 1, 1e-12);
    else
        ASSERT_BETWEEN(kept, -1, 0.7);
}

TEST(BACKEND, contact_wall_lets_go) {
    Run *run = run_case(BLOCK_CASE, ON_THE_FLOOR "bodies.0.velocity=[0, 0.1]", "contact");
    assert_column(run, "y", "Y", 0.05, 1e-13);
}

/* Rod theory: the contact lasts 2 L / c, and the bar leaves with the speed it came with. */
LOOP_TEST(BACKEND, bar_rebounds_from_a_contact_wall, 2) {
    Run *run = run_case(BLOCK_CASE,
                        "grid={min: [0, 0], max: [1, 0.05], cell_size: 0.05}; time.end=2.4;"
                        "materials.soft.poisson_ratio=0; bodies.0.velocity=[%g, 0];"
                        "walls={%s: contact, y_min: symmetry, y_max: symmetry};"
                        "bodies.0.shape={box: {min: [%g, 0], max: [%g, 0.05]}}",
                        _i ? 0.01 : -0.01, _i ? "x_max" : "x_min", 0.1 * _i, 0.9 + 0.1 * _i);
    const double *momentum = history_column(run, "momentum_x");
    ASSERT_BETWEEN(momentum[row_count(run) - 1] / momentum[0], -1, -0.9);
}

TEST(BACKEND, outflow_removes_what_crosses_it_and_leaves_the_rest_alone) {
    const char *settings = "grid.max=[1, 2]; walls.x_max=outflow; bodies.0.velocity=[0.6, 0]";
    Run *run = run_case(BLOCK_CASE, "%s", settings);
    const double *x = particle_column(run, "x");
    const double *seeded = particle_column(start_case(BLOCK_CASE, "%s", settings), "X");
    for (int p = 0; p < particle_count(run); p++) {
        if (seeded[p] > 0.7)
            ck_assert(isnan(x[p]));
        else
            ASSERT_NEAR(x[p], seeded[p] + 0.3, 1e-12);
    }
    ASSERT_NEAR(last_in_history(run, "mass"), 1000 * 0.19 * 0.4, 1e-10); /* up to X = 0.7 */
}

TEST(BACKEND, run_completes_when_everything_has_flowed_out) {
    Run *run = run_case(BLOCK_CASE, "grid.max=[1, 2]; walls.x_max=outflow; time.end=1;"
                                    "bodies.0.velocity=[2, 0]");
    ck_assert_int_eq(wlspic_get_summary(run)->outflow_particles, particle_count(run));
    ASSERT_NEAR(last_in_history(run, "time"), 1, 0);
    ASSERT_NEAR(last_in_history(run, "mass"), 0, 0);
}

#define FLOWING_OUT                                                                     \
    BLOCK_1D "method=%s; grid.max=[1.4]; walls.x_max=outflow; output.history_rows=1e6;" \
             "time={end: 2, step: 0.005}; bodies.0.velocity=1;"

/* Gravity has done the work m g (1.4 - X) on a particle when it leaves, at less than 0.01 a step.
 * Drag leaves a particle the speed 1 - 0.2 (1.4 - X) there, and has dissipated the rest. */
LOOP_TEST(BACKEND, work_and_damping_stay_counted_after_their_particles_flow_out, 4) {
    const bool falls = _i % 2;
    Run *run = start_case(BLOCK_CASE, FLOWING_OUT "%s", _i / 2 ? "gimp" : "wls",
                          falls ? "gravity=[0.5]" : "damping=0.2");
    const double *at = particle_column(run, "X");
    const double *mass = particle_column(run, "mass");
    double expected = 0;
    for (int p = 0; p < particle_count(run); p++)
        expected +=
            mass[p] * (falls ? 0.5 * (1.4 - at[p]) : (1 - pow(1 - 0.2 * (1.4 - at[p]), 2)) / 2);
    ASSERT_OK(wlspic_advance(run, INFINITY, &error));
    ASSERT_NEAR(last_in_history(run, "mass"), 0, 0);
    /* All the energy that was not dissipated has left, and there was 800 / 2 at first. */
    ASSERT_NEAR(last_in_history(run, "outflow_energy") / (400 + (falls ? expected : -expected)), 1,
                0.005);
    const double *found = history_column(run, falls ? "external_work" : "damping_dissipation");
    ASSERT_NEAR(found[row_count(run) - 1] / expected, 1, 0.01);
    for (int row = 1; row < row_count(run); row++)
        ck_assert(found[row] > found[row - 1] - 1e-12 * expected);
}

/* The first stretch takes every particle past its yield stress of 1. Each then has dissipated that
 * stress times its plastic strain, and can only add to it. */
TEST(BACKEND, plastic_work_stays_counted_after_its_particles_flow_out) {
    Run *run =
        start_case(BLOCK_CASE,
                   FLOWING_OUT "materials.soft.model=j2_plastic; materials.soft.yield_stress=1;"
                               "bodies.0.displacement=0.01*(X - 1)",
                   "gimp");
    const double *flow = particle_column(run, "plastic_strain");
    ck_assert(flow[0] > 0.005);
    ASSERT_OK(wlspic_advance(run, INFINITY, &error));
    ASSERT_NEAR(last_in_history(run, "mass"), 0, 0);
    const double *found = history_column(run, "material_dissipation");
    ASSERT_NEAR(found[0], 0.8 * flow[0], 1e-14);
    for (int row = 1; row < row_count(run); row++)
        ck_assert(found[row] > found[row - 1] - 1e-14);
}

/* The nodes' first acceleration is not finite. */
#define OVERFLOWING                                                                            \
    "time.step=0.02; bodies.0.displacement=[0.01*X, 0]; materials.soft.youngs_modulus=1e300; " \
    "materials.soft.density=1e-7; grid.cell_size=0.01; bodies.0.shape.box.max=[0.56, 0.57]; "  \
    "gravity=[1.7e308, 1.7e308]"
static const char *const failures[][3] = {
    {"bodies.0.velocity=[0, -2]", "left the grid through y_min", "Enlarge the grid"},
    {"time.step=0.3; bodies.0.velocity=[5*(0.7 - X), 0]", "(J <= 0)", "time.cfl"},
    {"bodies.0.body_force=[sqrt(0.1 - t), 0]", "not a number", "negative number"},
    {"time.step=0.02; gravity=[1e306, 1e306]", "(NaN)", "a load or speed that is too large"},
    {"time.scheme=usf;" OVERFLOWING, "(NaN)", "time.cfl"},
    {"time.scheme=musl; method=gimp;" OVERFLOWING, "(NaN)", "time.cfl"},
};

LOOP_TEST(BACKEND, failure_names_step_time_particle_and_remedy, COUNT(failures)) {
    const char *message = case_failure(WLSPIC_SIMULATION_FAILED, BLOCK_CASE, "%s", failures[_i][0]);
    ck_assert_msg(strncmp(message, "step ", 5) == 0, "%s", message);
    ASSERT_CONTAINS(message, ", time ");
    ASSERT_CONTAINS(message, ": particle ");
    ASSERT_CONTAINS(message, failures[_i][1]);
    ASSERT_CONTAINS(message, failures[_i][2]);
}

TEST(BACKEND, empty_space_costs_no_memory) {
    Run *small = run_case(BLOCK_CASE, "time.end=0.05");
    Run *vast = run_case(BLOCK_CASE, "time.end=0.05; grid.max=[1e5, 1e5]");
    ASSERT_BETWEEN((double)wlspic_get_summary(vast)->peak_memory_bytes /
                       (double)wlspic_get_summary(small)->peak_memory_bytes,
                   1, 1.05);
}
