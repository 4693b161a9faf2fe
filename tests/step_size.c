/* The default step: as long as the run's own highest frequency allows, and taken back if it goes
 * unstable all the same. tests/spectrum.c compares the gain with the step's whole matrix. */
#include "harness.h"
#include "host/driver/stability/gain.h"
#include "samples.h"

#define RINGING "time.end=1e3; bodies.0.velocity=[0.01*sin(40*Y), 0.01*cos(31*X)];"
#define CLAMPED "bodies.0.constraints=[{where: X <= 0.51, velocity: [0, 0]}];"
#define ON_A_FLOOR \
    "grid.min.1=0.52; walls.y_min={type: contact, friction: 0.3}; gravity=[0, -0.01];"

/* The time in which a wave at the speed sqrt((lambda + 3 mu) / density) crosses a cell. */
static const double crossing_time = 0.1 / 1.31558702896;

static double courant_number(const Run *run) {
    return wlspic_get_summary(run)->dt / crossing_time;
}

LOOP_TEST(LONG, the_default_step_is_far_longer_than_the_cautious_one, 4) {
    static const char *const methods[] = {"wls", "gimp", "cpgimp", "bspline"};
    Run *run = start_case(BLOCK_CASE, RINGING "method=%s", methods[_i]);
    step_case(run, 3);
    ck_assert_double_gt(courant_number(run), _i ? 1.4 * 0.3 : 2 * 0.45);
    step_case(run, 600);
    assert_energy_within(run, 0, 1.25); /* which counts a mode's energy twice at its limit */
    ck_assert_int_eq(wlspic_get_summary(run)->steps_taken_back, 0);
}

LOOP_TEST(LONG, other_steps_stay_as_they_are_given, 8) {
    static const struct {
        const char *overrides;
        double cfl;
    } cases[] = {{"time.cfl=0.45", 0.45},
                 {"time.cfl=0.2; method=gimp", 0.2},
                 {"time.step=0.01", 0.01 / crossing_time},
                 {"time.step=nominal", 0.3 * 0.1 / crossing_time},
                 {"method=mpm", 0.3},
                 {"wls.transfer=direct", 0.3},
                 {"time.scheme=usf", 0.45},
                 {"grid.min.1=0.52; walls.y_min=absorbing", 0.45}};
    Run *run = start_case(BLOCK_CASE, "time.end=1e3; %s", cases[_i].overrides);
    step_case(run, 20);
    ASSERT_NEAR(courant_number(run) / cases[_i].cfl, 1, 1e-6);
}

static double limit_by_gain(Run *run) {
    double stable = 0;
    double unstable = 2;
    while (unstable - stable > 0.005) {
        const double middle = (stable + unstable) / 2;
        *(find_gain(run, middle) < UNSTABLE_GAIN ? &stable : &unstable) = middle;
    }
    return stable;
}

static bool blows_up(const char *overrides, double cfl) {
    Run *run = start_case(BLOCK_CASE, "%s time.cfl=%g", overrides, cfl);
    return wlspic_step(run, 400, NULL) != WLSPIC_OK || wlspic_get_summary(run)->hand_overs > 0 ||
           last_in_history(run, "total_energy") > 10 * history_column(run, "total_energy")[0];
}

/* Steps of a given time.cfl soften the springs of grips without limit, and so do those of the gain
 * if the run's own are longer. */
LOOP_TEST(LONG, a_run_blows_up_just_beyond_the_limit_that_the_gain_gives, 6) {
    static const char *const cases[] = {
        "",
        CLAMPED,
        "grid.min.0=0.51; walls.x_min=fixed; materials.soft.poisson_ratio=0.48;",
        "geometry=axisymmetric;" CLAMPED,
        "geometry=plane_stress; materials.soft.poisson_ratio=0;",
        "bodies.0.shape={polygon: {points: [[0.51, 0.5], [1.43, 0.71], [0.51, 1.02]]}};" CLAMPED};
    char overrides[512];
    snprintf(overrides, sizeof overrides,
             "time.end=1e3; bodies.0.velocity=[1e-5*sin(40*Y), 1e-5*cos(31*X)]; %s", cases[_i]);
    const double limit = limit_by_gain(start_case(BLOCK_CASE, "%s time.cfl=2", overrides));
    ck_assert(!blows_up(overrides, 0.94 * limit));
    ck_assert(blows_up(overrides, 1.03 * limit));
}

/* The GIMP family's gain is a bound. */
LOOP_TEST(LONG, the_gimp_family_is_stable_up_to_the_limit_that_the_gain_gives, 2) {
    const char *overrides =
        _i ? "time.end=1e3; bodies.0.velocity=[1e-5*sin(40*Y), 0]; method=bspline;"
           : "time.end=1e3; bodies.0.velocity=[1e-5*sin(40*Y), 0]; method=gimp;";
    Run *run = start_case(BLOCK_CASE, "%s time.cfl=0.3", overrides);
    step_case(run, 40); /* by when its edges have crossed the grid's lines */
    const double limit = limit_by_gain(run);
    ck_assert(!blows_up(overrides, 0.97 * limit));
    ck_assert(blows_up(overrides, 1.5 * limit));
}

/* A liquid's viscosity, and not its waves, limits the step here. */
LOOP_TEST(LONG, the_default_step_allows_for_viscosity, 2) {
    Run *run = start_case(BLOCK_CASE,
                          RINGING "method=%s; materials.soft={model: fluid, density: 1000, "
                                  "bulk_modulus: 1000, viscosity: 2000, tension_cutoff: 1e3}",
                          _i ? "gimp" : "wls");
    step_case(run, 500);
    assert_energy_within(run, 0, 1.001);
    ck_assert_int_eq(wlspic_get_summary(run)->steps_taken_back, 0);
}

static const char *const held_and_pressed[] = {
    RINGING CLAMPED ON_A_FLOOR "bodies.0.loads=[{where: X >= 0.91, pressure: 10*Y}];",
    RINGING ON_A_FLOOR
    "method=gimp; materials.soft.model=j2_plastic; materials.soft.yield_stress=1;",
    RINGING CLAMPED "geometry=axisymmetric; materials.soft.poisson_ratio=0.45;"};

LOOP_TEST(BACKEND, finding_the_gain_leaves_a_run_as_it_was, COUNT(held_and_pressed)) {
    test_options.deterministic = true;
    Run *runs[2];
    for (int i = 0; i < 2; i++) {
        runs[i] = start_case(BLOCK_CASE, "%s time.cfl=0.3", held_and_pressed[_i]);
        step_case(runs[i], 2);
        ck_assert(i == 0 || find_gain(runs[i], 0.5) > 0.1);
        step_case(runs[i], 2);
    }
    for (int c = 0; c < 3; c++) {
        const char *name = (const char *[]){"x", "vy", "sxy"}[c];
        ck_assert_mem_eq(particle_column(runs[0], name), particle_column(runs[1], name),
                         particle_count(runs[0]) * sizeof(double));
    }
}

LOOP_TEST(AGREEMENT, the_back_ends_find_the_same_gain, COUNT(held_and_pressed)) {
    const double on_cuda = find_gain(start_case(BLOCK_CASE, "%s", held_and_pressed[_i]), 0.5);
    test_options.backend = WLSPIC_BACKEND_CPU;
    const double on_cpu = find_gain(start_case(BLOCK_CASE, "%s", held_and_pressed[_i]), 0.5);
    test_options.backend = WLSPIC_BACKEND_CUDA;
    ASSERT_NEAR(on_cuda / on_cpu, 1, 1e-8);
}

/* A bar stands on a spring, which a load stands for, so the gain knows nothing of it. From t = 3 on
 * that spring is so stiff that only the cautious step is stable. The bar is pulled away at its
 * other end, and comes to rest stretched by its load over E, and the spring's by that over k. */
#define ON_A_SPRING                                                                        \
    BLOCK_1D                                                                               \
    "output.history_rows=1e4;"                                                             \
    "time.end=30; damping=2; materials.soft.poisson_ratio=0; probes=[{name: p, at: 1.2}];" \
    "bodies.0.loads=[{where: X <= 0.51, traction: ['-if(t < 3, 1e3, 3e4) * (x - X)']},"    \
    " {where: X >= 1.31, traction: ['1e-3*min(1, max(0, t - 2))']}];"

TEST(LONG, steps_that_go_unstable_are_taken_back) {
    ck_assert(blows_up(ON_A_SPRING "time.end=1e3;", 1));
    Run *run = start_case(BLOCK_CASE, ON_A_SPRING);
    for (double time = 0; !wlspic_get_summary(run)->ended_by;
         time = wlspic_get_summary(run)->time) {
        step_case(run, 5);
        ck_assert_double_gt(wlspic_get_summary(run)->time, time);
    }
    ck_assert_int_gt(wlspic_get_summary(run)->steps_taken_back, 0);
    ASSERT_NEAR(last_in_history(run, "p_ux") / (1e-3 * (0.69 / 1000 + 1 / 3e4)), 1, 0.005);
    const double *step = history_column(run, "step");
    for (int row = 0; row < row_count(run); row++)
        ASSERT_NEAR(step[row], row, 0);
    assert_sound(run);
}

/* Wherever it was stopped, and however its steps were batched. */
LOOP_TEST(LONG, a_resumed_run_takes_the_same_steps_back, 6) {
    Run *whole = run_case(BLOCK_CASE, ON_A_SPRING);
    Run *first = start_case(BLOCK_CASE, ON_A_SPRING);
    Run *second = start_case(BLOCK_CASE, ON_A_SPRING);
    const char *path = scratch_file();
    step_case(first, 1 + 13 * _i);
    ASSERT_OK(wlspic_save(first, path, &error));
    ASSERT_OK(wlspic_restore(second, path, &error));
    ASSERT_OK(wlspic_advance(second, INFINITY, &error));
    ck_assert_int_eq(wlspic_get_summary(second)->steps_taken_back,
                     wlspic_get_summary(whole)->steps_taken_back);
    ck_assert_int_eq(row_count(second), row_count(whole));
    ck_assert_mem_eq(history_column(second, "p_ux"), history_column(whole, "p_ux"),
                     row_count(whole) * sizeof(double));
}

TEST(LONG, a_failure_that_no_step_cures_is_still_reported) {
    ASSERT_CONTAINS(case_failure(WLSPIC_SIMULATION_FAILED, BLOCK_CASE,
                                 "time.end=30; bodies.0.velocity=[0.1, 0]"),
                    "left the grid");
}

TEST(LONG, a_long_step_moves_no_particle_far) {
    Run *run = start_case(BLOCK_CASE, "time.end=1e3; grid.max.0=9; bodies.0.velocity=[0.5, 0]");
    step_case(run, 20);
    ASSERT_NEAR(0.5 * wlspic_get_summary(run)->dt / 0.1, 0.2, 1e-9);
}

TEST(LONG, the_step_is_cautious_for_a_while_after_particles_are_set) {
    Run *run = start_case(BLOCK_CASE, "time.end=1e3");
    step_case(run, 5);
    double *velocity = test_memory(particle_count(run) * sizeof *velocity);
    for (int p = 0; p < particle_count(run); p++)
        velocity[p] = 1e-6;
    ASSERT_OK(wlspic_set_particles(run, "vx", velocity, particle_count(run), &error));
    step_case(run, 100);
    ASSERT_NEAR(courant_number(run), 0.45, 1e-4);
    step_case(run, 100);
    ck_assert_double_gt(courant_number(run), 0.9);
}

/* The rows that only the checks need stay out of the history. */
TEST(LONG, a_sparse_history_changes_nothing) {
    Run *dense = run_case(BLOCK_CASE, RINGING "time.end=60");
    Run *sparse = run_case(BLOCK_CASE, RINGING "time.end=60; output.history_rows=2");
    ck_assert_int_eq(row_count(sparse), 5); /* the steps 0 to 2, half way, and the end */
    ck_assert_mem_eq(particle_column(dense, "x"), particle_column(sparse, "x"),
                     particle_count(dense) * sizeof(double));
}
