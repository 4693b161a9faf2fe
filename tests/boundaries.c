/* Absorbing and periodic walls, and initial stresses. */
#include "harness.h"
#include "samples.h"

#include <stdio.h>

static const char *const methods[] = {"wls", "gimp", "bspline"};

/* A strip with a pulse in its middle. Its waves of pressure run at 1.16, and those of shear at
 * 0.62. */
#define STRIP                                                                                   \
    "{parameters: {w: '1e-3*exp(-((X - 0.5)/0.12)^2)'}, grid: {min: [0, 0], max: [1, 0.25], "   \
    "cell_size: 1/32}, time: {end: 2},"                                                         \
    " walls: {x_min: absorbing, x_max: absorbing, y_min: periodic, y_max: periodic},"           \
    " materials: {m: {model: neo_hookean, youngs_modulus: 1, poisson_ratio: 0.3, density: 1}}," \
    " bodies: [{material: m, shape: {box: {min: [0, 0], max: [1, 0.25]}}, velocity: [w, 0]}], " \
    "probes: [{name: p, at: [0.5, 0.1]}]}"

LOOP_TEST(LONG, an_absorbing_wall_lets_a_pulse_out, 6) {
    Run *run = run_case(STRIP, "method=%s; bodies.0.velocity=%s", methods[_i / 2],
                        _i % 2 ? "[0, w]" : "[w, 0]");
    const double energy = history_column(run, "total_energy")[0];
    assert_sound(run);
    ASSERT_BETWEEN(last_in_history(run, "total_energy") / energy, 0, 0.01);
    ASSERT_NEAR(last_in_history(run, "external_work") / energy, -1, 0.06);
}

/* The wave passes the probe with the velocity that it was given, and leaves the ground displaced by
 * the integral of that. */
LOOP_TEST(LONG, and_lets_a_ground_motion_in, 2) {
    Run *run = run_case(STRIP,
                        "method=%s; time.end=4; parameters.w=0; walls.x_min={type: absorbing, "
                        "velocity: [0, '1e-3*sin(pi*min(t, 1))^2']}",
                        methods[_i]);
    const double arrival = 0.5 * sqrt(2.6);
    ASSERT_NEAR(mean_in_history(run, "p_vy", arrival + 0.45, arrival + 0.55) / 1e-3, 1, 0.03);
    ASSERT_NEAR(last_in_history(run, "p_uy") / 0.5e-3, 1, 0.01);
}

static void assert_alike(Run *run, Run *reference, const char *name, double size) {
    const double *own = history_column(run, name);
    const double *other = history_column(reference, name);
    ck_assert_int_eq(row_count(run), row_count(reference));
    for (int row = 0; row < row_count(run); row++)
        check_near(__FILE__, __LINE__, name, own[row] / size, other[row] / size, 1e-9);
}

/* One pulse starts on the face, and the other twelve cells on. With 24 cells there are three blocks
 * of nodes along x, and with 25 a fourth that has one line of them. */
LOOP_TEST(LONG, a_wave_crosses_a_periodic_face_as_any_other_place, 12) {
    const int cells[] = {24, 25, 30};
    const int n = cells[_i / 4];
    const int rows = n / 3 + (n == 25);
    const bool has_surface = _i % 4 == 3;
    Run *runs[2];
    test_options.threads = 3;
    for (int i = 0; i < 2; i++)
        runs[i] =
            run_case(STRIP,
                     "method=%s; time.end=0.6; walls.x_min=periodic; walls.x_max=periodic; "
                     "parameters={n: %d, H: %d/n, x0: %d/n, w: '0.1*cos(pi*(X - x0))^8'};"
                     "grid.cell_size=1/n; grid.max.1=H; bodies.0.shape.box.max.1=%s;"
                     "bodies.0.velocity=[w, w*sin(2*pi*Y/H)]; probes.0.at=[x0 + 0.051, 0.102]; %s",
                     methods[_i % 4 % 3], n, rows, 12 * i, has_surface ? "6/n" : "H",
                     has_surface ? "walls.y_min=fixed; walls.y_max=open" : "");
    assert_alike(runs[0], runs[1], "strain_energy", 1e-4);
    assert_alike(runs[0], runs[1], "p_ux", 1e-2);
    assert_alike(runs[0], runs[1], "p_sxy", 1e-2);
}

/* Nothing in it varies along the period of n cells. */
#define COLUMN                                                                                  \
    "{parameters: {n: 8, w: n/8}, grid: {min: [0, 0], max: [w, 1], cell_size: 1/8},"            \
    " time: {end: 0.15, step: 0.03}, walls: {x_min: periodic, x_max: periodic, y_min: fixed},"  \
    " materials: {m: {model: neo_hookean, youngs_modulus: 1, poisson_ratio: 0.3, density: 1}}," \
    " bodies: [{material: m, shape: {box: {min: [0, 0], max: [w, 0.51]}},"                      \
    " velocity: [0.3*Y, 0.05*sin(3*Y)]}], probes: [{name: p, at: [0.02, 0.3]}]}"

/* A reaction would count any node twice that the short period had taken for two. The masses that
 * WLS seeds by a surface off the grid's lines vary by 4e-5, so results vary along the period too.
 */
static void assert_as_with_whole_blocks(const char *overrides, int cells, int whole, double bound) {
    Run *own = run_case(COLUMN, "parameters.n=%d; %s", cells, overrides);
    Run *wide = run_case(COLUMN, "parameters.n=%d; %s", whole, overrides);
    const double share = last_in_history(own, "mass") / last_in_history(wide, "mass");
    static const char *const columns[] = {"y_min_force_x", "strain_energy", "p_ux", "p_sxy"};
    for (int c = 0; c < COUNT(columns); c++)
        check_near(__FILE__, __LINE__, columns[c],
                   last_in_history(own, columns[c]) / last_in_history(wide, columns[c]) /
                       (c < 2 ? share : 1),
                   1, bound);
}

LOOP_TEST(BACKEND, a_period_may_have_any_number_of_cells, 16) {
    const int cells[] = {1, 2, 3, 9};
    const char *const ways[] = {"method=wls", "wls.keep_geometry=false", "wls.transfer=direct",
                                "method=gimp"};
    assert_as_with_whole_blocks(ways[_i / 4], cells[_i % 4], 8, 1e-7);
}

LOOP_TEST(LONG, so_may_two_periods_in_3d, 6) {
    const int cells[] = {1, 3, 5};
    char overrides[400];
    snprintf(overrides, sizeof overrides,
             "dimension=3; method=%s; time.end=1.5; grid={min: [0, 0, 0], max: [w, 1, w], "
             "cell_size: 1/8};"
             "walls.z_min=periodic; walls.z_max=periodic; probes.0.at=[0.02, 0.3, 0.02];"
             "bodies.0.shape.box={min: [0, 0, 0], max: [w, 0.51, w]};"
             "bodies.0.velocity=[0.3*Y, 0.05*sin(3*Y), -0.2*Y]",
             methods[_i / 3]);
    assert_as_with_whole_blocks(overrides, cells[_i % 3], 4, 1e-5);
}

/* In one cell, a particle can see only the nearer of the two images of a marker. */
LOOP_TEST(LONG, a_layer_slides_on_another_in_a_short_period, 6) {
    char overrides[400];
    snprintf(overrides, sizeof overrides,
             "method=%s; time={end: 6, step: 0.03}; gravity=[0, -0.02]; contact={friction: 0.3};"
             "bodies=[{material: m, shape: {box: {min: [0, 0], max: [w, 0.4]}}}, {material: m, "
             "shape: {box: {min: [0, 0.4], max: [w, 0.8]}}, velocity: [0.1, 0]}]",
             methods[_i / 3]);
    assert_as_with_whole_blocks(overrides, 1 + _i % 3, 8, _i == 0 ? 0.01 : 1e-5);
}

/* A standing wave of one period comes back, with the speed sqrt(E / density) = 1. */
LOOP_TEST(LONG, a_ring_of_any_length_rings_in_1d, 2) {
    Run *run = run_case(COLUMN,
                        "dimension=1; grid={min: [0], max: [1], cell_size: 1/%d}; time={end: 1.25};"
                        "walls={x_min: periodic, x_max: periodic}; materials.m.poisson_ratio=0;"
                        "bodies.0.shape.box={min: [0], max: [1]}; probes.0.at=[0.002];"
                        "bodies.0.velocity=['1e-4*cos(2*pi*X)']",
                        _i ? 65 : 50);
    ASSERT_NEAR(last_in_history(run, "p_ux") / (1e-4 / (2 * M_PI)), 1, 0.01);
}

/* Two disks meet on the face, or in the middle of a grid that has no walls. */
LOOP_TEST(LONG, so_do_whole_bodies, 6) {
    Run *runs[2];
    for (int i = 0; i < 2; i++)
        runs[i] =
            run_case(STRIP,
                     "method=%s; time={end: 1.5, step: 0.008}; contact={friction: 0.3, self: "
                     "false}; grid={min: [0, 0], max: [%d, 1], cell_size: 1/%d}; walls={%s};"
                     "parameters.w=0; probes.0.at=[0.5, 0.5]; bodies=[{material: m, shape: {disk: "
                     "{center: [0.5, 0.5], radius: 0.16}}, velocity: [0.7 - Y/5, X/5 - 0.1]},"
                     " {material: m, shape: {disk: {center: [0.83, 0.55], radius: 0.13}}, "
                     "velocity: [0.5, 0]}]",
                     methods[_i % 3], i ? 3 : 1, _i < 3 ? 24 : 33,
                     i ? "" : "x_min: periodic, x_max: periodic");
    ck_assert(fabs(impulse_in_history(runs[0], "body1_force_x")) > 1e-3);
    assert_alike(runs[0], runs[1], "strain_energy", 1e-4);
    assert_alike(runs[0], runs[1], "p_ux", 1);
    assert_alike(runs[0], runs[1], "p_sxy", 1e-2);
    for (int p = 0; p < particle_count(runs[0]); p += 50)
        ASSERT_NEAR(particle_column(runs[0], "x")[p], fmod(particle_column(runs[1], "x")[p], 1),
                    1e-9);
}

/* Sand on clay. The stress at the base is 178 kPa. */
#define GROUND                                                                                  \
    "{grid: {min: [0, 0], max: [8, 12], cell_size: 0.5}, walls: {x_min: symmetry, x_max: "      \
    "symmetry, y_min: fixed},"                                                                  \
    " gravity: [0, -10], contact: welded, time: {end: 0.3}, materials: {"                       \
    " clay: {model: mohr_coulomb, youngs_modulus: 2e7, poisson_ratio: 0.35, density: 1900, "    \
    "friction_angle: 25, cohesion: 1e4},"                                                       \
    " sand: {model: drucker_prager, youngs_modulus: 5e7, poisson_ratio: 0.3, density: 1600, "   \
    "friction_angle: 35}},"                                                                     \
    " bodies: [{material: clay, shape: {box: {min: [0, 0], max: [8, 6]}}, initial_stress: "     \
    "{geostatic: {k0: 0.7}}},"                                                                  \
    " {material: sand, shape: {box: {min: [0, 6], max: [8, 10]}}, initial_stress: {geostatic: " \
    "{}}}],"                                                                                    \
    " probes: [{name: low, at: [4.125, 2.125]}, {name: high, at: [4.125, 7.125]}]}"

static void assert_steady(const Run *run, const char *name, double expected) {
    const double *values = history_column(run, name);
    for (int row = 0; row < row_count(run); row++)
        check_near(__FILE__, __LINE__, name, values[row] / expected, 1, 0.005);
}

/* WLS is out by 2% of the weight of a cell, so it needs the finer grid. */
LOOP_TEST(LONG, layered_ground_starts_at_rest, 10) {
    const char *const overrides[] = {AS_WRITTEN, "contact={friction: 0.5}",
                                     "precision=single; geometry=axisymmetric",
                                     "walls={x_min: absorbing, x_max: absorbing, y_min: absorbing}",
                                     "walls={x_min: periodic, x_max: periodic, y_min: absorbing}"};
    const double low = -(16000 * 4 + 19000 * 3.875);
    const double high = -16000 * 2.875;
    Run *run = run_case(GROUND, "method=%s; grid.cell_size=1/%d; %s", methods[_i % 2], 3 - _i % 2,
                        overrides[_i / 2]);
    assert_sound(run);
    assert_steady(run, "low_syy", low);
    assert_steady(run, "low_sxx", 0.7 * low);
    assert_steady(run, "high_syy", high);
    assert_steady(run, "high_szz", 0.3 / 0.7 * high);
}

static const char *const stressed[] = {
    "{model: neo_hookean, youngs_modulus: 1000, poisson_ratio: 0.3, density: 1000}",
    "{model: linear_elastic, youngs_modulus: 1e4, poisson_ratio: 0.3, density: 1000}",
    "{model: j2_plastic, youngs_modulus: 1e4, poisson_ratio: 0.3, density: 1000, yield_stress: 400,"
    " equation_of_state: {mie_gruneisen: {sound_speed: 3, slope: 1.5, gamma: 2}}}",
    "{model: mooney_rivlin, c10: 100, c01: 20, bulk_modulus: 5000, density: 1000, prony: [{share: "
    "0.3, time: 1}]}",
    "{model: ogden, mu: [150], alpha: [5], bulk_modulus: 5000, density: 1000}",
    "{model: mohr_coulomb, youngs_modulus: 1e4, poisson_ratio: 0.3, density: 1000, friction_angle: "
    "30, cohesion: 50}"};

/* In the rubbers that is a large strain. Once the body is let go, it releases the energy that it
 * was given. */
LOOP_TEST(HOST, every_material_starts_with_the_stress_that_it_is_given, COUNT(stressed)) {
    Run *run = start_case(BLOCK_CASE,
                          "method=gimp; time.cfl=0.05; materials.soft=%s; "
                          "bodies.0.initial_stress={sxx: -300*X, syy: -100, szz: -150, sxy: 40}",
                          stressed[_i]);
    for (int p = 0; p < particle_count(run); p += 7) {
        ASSERT_NEAR(particle_column(run, "sxx")[p], -300 * particle_column(run, "X")[p], 1e-6);
        ASSERT_NEAR(particle_column(run, "sxy")[p], 40, 1e-6);
        ASSERT_NEAR(particle_column(run, "J")[p], 1, 0);
    }
    step_case(run, 40);
    ck_assert(last_in_history(run, "kinetic_energy") >
              0.1 * history_column(run, "strain_energy")[0]);
    assert_balance_within(run, 0.1);
}

/* A string's fundamental has the period 2 L sqrt(density / tension). */
TEST(LONG, an_initial_tension_stiffens_a_string) {
    Run *run = run_case(
        STRIP, "geometry=plane_stress; grid={min: [0, -0.1], max: [2, 0.1], cell_size: 1/64}; "
               "walls={x_min: symmetry, x_max: symmetry}; parameters.w=0; time.end=5;"
               "bodies.0={material: m, shape: {box: {min: [0, -0.025], max: [2, 0.025]}}, "
               "velocity: [0, 1e-3*cos(pi*X/2)], initial_stress: {sxx: 0.16}};"
               "probes.0.at=[0.01, 0]");
    ASSERT_NEAR(last_in_history(run, "p_vy") / -1e-3, 1, 0.02);
    ASSERT_NEAR(last_in_history(run, "p_uy") / (1e-3 * 5 / M_PI), 0, 0.04);
}

static const char *const refusals[][3] = {
    {STRIP, "walls.y_max=fixed", "y_max must be too"},
    {STRIP, "contact.self=true", "does not go with"},
    {STRIP, "bodies.0.shape.box.max.0=0.9", "no body that deforms reaches it"},
    {STRIP, "walls.y_min={type: periodic, velocity: [1, 0]}", "only to a wall of type absorbing"},
    {STRIP, "method=fem", "only for WLS and the GIMP family"},
    {GROUND, "bodies.1.initial_stress.geostatic.k0=0.1", "cannot hold its initial_stress"},
    {GROUND, "gravity=[1, -10]", "along one axis"},
    {GROUND, "bodies.0.initial_stress.sxx=1", "either 'geostatic' or"},
    {GROUND, "bodies.0.initial_stress={sxx: t}", "cannot depend on t"},
    {GROUND, "bodies.0.initial_stress={syz: 1}", "Valid here"},
    {GROUND, "materials.clay={model: fluid, bulk_modulus: 1e8, density: 1000}; method=gimp",
     "more than a pressure"},
};

LOOP_TEST(HOST, what_cannot_be_is_refused, COUNT(refusals)) {
    ASSERT_CONTAINS(case_failure(WLSPIC_BAD_INPUT, refusals[_i][0], "%s", refusals[_i][1]),
                    refusals[_i][2]);
}
