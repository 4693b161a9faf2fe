/* Loads, constraints, tables, damping, probes, reactions and the energy balance. */
#include "harness.h"
#include "samples.h"

static const char *const families[] = {"method=wls", "method=gimp", "method=bspline"};

/* Lame's solution in plane strain, for radii 0.1 and 0.2 and a pressure of 100 MPa. */
TEST(LONG, a_thick_tube_has_lames_stresses) {
    Run *run = run_case("tube", AS_WRITTEN);
    const double *across = particle_column(run, "X");
    const double *up = particle_column(run, "Y");
    const double *mass = particle_column(run, "mass");
    const double *stress[] = {particle_column(run, "sxx"), particle_column(run, "syy"),
                              particle_column(run, "sxy")};
    const double lame = 100e6 * (0.04 + 0.01) / (0.04 - 0.01);
    int on_bore = 0;
    for (int p = 0; p < particle_count(run); p++) {
        if (mass[p] > 0 || hypot(across[p], up[p]) > 0.15)
            continue;
        double cosine = across[p] / 0.1;
        double sine = up[p] / 0.1;
        double hoop = stress[0][p] * sine * sine + stress[1][p] * cosine * cosine -
                      2 * stress[2][p] * sine * cosine;
        ASSERT_NEAR(hoop / lame, 1, 0.03);
        on_bore++;
    }
    ck_assert_int_ge(on_bore, 50);
    ASSERT_NEAR(last_in_history(run, "bore_syy") / lame, 1, 0.03);
    ASSERT_NEAR(last_in_history(run, "bore_ux") / (0.1 * 1.3 / 200e9 * (0.7 * lame + 0.3 * 100e6)),
                1, 0.01);
    assert_balance_within(run, 0.01);
}

/* By equilibrium, each carries the pressure times the radius of the bore. */
LOOP_TEST(LONG, the_walls_of_a_tube_carry_its_pressure, 3) {
    Run *run = run_case("tube", "parameters.n=8; %s", families[_i]);
    ASSERT_NEAR(last_in_history(run, "y_min_force_y") / (100e6 * 0.1), -1, 0.01);
    ASSERT_NEAR(last_in_history(run, "x_min_force_x") / (100e6 * 0.1), -1, 0.01);
}

/* A face of 0.4, or 0.3 x 0.3. The history is a triangle, so its impulse is its height times 0.2.
 */
LOOP_TEST(BACKEND, a_traction_gives_its_impulse, 4) {
    const bool solid = _i >= 2;
    Run *run = run_case(
        BLOCK_CASE,
        "%s %s; bodies.0.layout=fitted; tables={pulse: [[0, 0], [0.2, 1], [0.4, 0]]};"
        "time.step=0.025; bodies.0.loads=[{where: X <= 0.51, traction: [2*pulse(t), pulse(t)%s]}]",
        solid ? BLOCK_3D : "", families[_i % 2], solid ? ", 0" : "");
    const double area = solid ? 0.09 : 0.4;
    const double tolerance = 1e-10;
    ASSERT_NEAR(last_in_history(run, "momentum_x") / (2 * 0.2 * area), 1, tolerance);
    ASSERT_NEAR(last_in_history(run, "momentum_y") / (0.2 * area), 1, tolerance);
}

/* The block starts a quarter turn on, so the pressure on its left face pushes along y. */
LOOP_TEST(LONG, pressure_follows_the_surface_and_traction_does_not, 4) {
    const bool follows = _i % 2;
    Run *run =
        run_case(BLOCK_CASE,
                 "%s; grid.cell_size=0.02; bodies.0.displacement=[1.43 - Y - X, X - Y + 0.01];"
                 "bodies.0.loads=[{where: X <= 0.51, %s}]",
                 families[_i / 2], follows ? "pressure: 1" : "traction: [1, 0]");
    ASSERT_NEAR(last_in_history(run, "momentum_x") / 0.2, !follows, 0.02);
    ASSERT_NEAR(last_in_history(run, "momentum_y") / 0.2, follows, 0.02);
}

#define PULLED_BAR                                                                             \
    "grid.cell_size=0.025; time.end=16; damping=0.5; materials.soft.poisson_ratio=0;"          \
    "bodies.0.layout=fitted; probes=[{name: middle, at: [0.71, 0.8]}, {name: end, at: [0.91, " \
    "0.7]}];"                                                                                  \
    "bodies.0.constraints=[{name: clamp, where: X <= 0.51, velocity: [0, 0]},"                 \
    " {name: grip, where: X >= 0.91, velocity: [0.08 * pi/32 * sin(pi*t/16), free]}];"

/* Stretched to 1.2 with no Poisson effect, a neo-Hookean bar has the stress mu (1.2 - 1 / 1.2). The
 * material point family holds whole cells. */
LOOP_TEST(LONG, a_grip_stretches_a_bar, 4) {
    Run *run = run_case(BLOCK_CASE, PULLED_BAR "%s",
                        _i < 3 ? families[_i] : "time.scheme=musl; grid.cell_size=0.0125");
    const double stress = 500 * (1.2 - 1 / 1.2);
    const double tolerance = _i % 3 ? 0.1 : 0.025;
    ASSERT_NEAR(last_in_history(run, "grip_force_x") / (0.4 * stress), 1, tolerance);
    ASSERT_NEAR(last_in_history(run, "clamp_force_x") / (0.4 * stress), -1, tolerance);
    ASSERT_NEAR(last_in_history(run, "grip_force_y"), 0, 0);
    ASSERT_NEAR(last_in_history(run, "middle_sxx") / stress, 1, tolerance);
    ASSERT_NEAR(last_in_history(run, "end_ux") / 0.08, 1, tolerance / 3);
    assert_balance_within(run, 0.05);
}

/* The closed form of dv/dt = 0.1 - 2 v from rest, and gravity's work on the mass of 800. */
LOOP_TEST(BACKEND, damping_gives_a_terminal_velocity, 2) {
    Run *run = run_case(BLOCK_CASE,
                        BLOCK_1D "%s; gravity=[0.1]; damping=2; time={end: 2, step: 0.004};"
                                 "probes=[{name: p, at: 0.9}]",
                        families[_i]);
    ASSERT_NEAR(last_in_history(run, "p_vx") / (0.05 * (1 - exp(-4))), 1, 0.005);
    ASSERT_NEAR(last_in_history(run, "p_ux") / (0.05 * (2 - (1 - exp(-4)) / 2)), 1, 0.005);
    ASSERT_NEAR(last_in_history(run, "external_work"), 800 * 0.1 * last_in_history(run, "p_ux"),
                1e-9);
    assert_balance_within(run, 0.005);
}

LOOP_TEST(LONG, a_fixed_wall_carries_the_weight, 3) {
    Run *run = run_case(
        BLOCK_CASE,
        "%s; grid.cell_size=0.05; grid.min.1=0.52; walls.y_min=fixed; bodies.0.layout=fitted;"
        "gravity=[0.002, -0.01]; damping=3; time.end=12",
        families[_i]);
    ASSERT_NEAR(last_in_history(run, "y_min_force_y") / (160 * 0.01), 1, _i ? 1e-4 : 0.02);
    ASSERT_NEAR(last_in_history(run, "y_min_force_x") / (160 * 0.002), -1, _i ? 1e-4 : 0.02);
}

TEST(LONG, the_work_of_a_manufactured_motion_balances) {
    assert_balance_within(run_case("ellipse", "parameters.n=32"), 0.01);
}

/* The given fields at the probes, and Eq. 32 of the WLS paper for the shear stress. */
TEST(BACKEND, a_probe_reads_a_linear_field_exactly) {
    Run *run =
        start_case(BLOCK_CASE, "bodies.0.displacement=[0.1*Y, -0.05*X]; bodies.0.velocity=[Y, 2*X];"
                               "probes=[{at: [0.683, 0.741]}, {name: q, at: [0.69, 0.73]}]");
    ASSERT_NEAR(last_in_history(run, "probe0_ux"), 0.0741, 1e-14);
    ASSERT_NEAR(last_in_history(run, "probe0_uy"), -0.05 * 0.683, 1e-14);
    ASSERT_NEAR(last_in_history(run, "q_vy"), 2 * 0.69, 2e-3);
    ASSERT_NEAR(last_in_history(run, "q_sxy"), 1000 / 2.6 * 0.05 / 1.005, 1e-9);
}

/* A table serves as any function does, derivative included: F follows from its slope. */
TEST(BACKEND, tables_interpolate_and_level_off) {
    Run *run =
        start_case(BLOCK_CASE, BLOCK_1D
                   "parameters={top: 0.02, u: f(X)}; bodies.0.displacement=u;"
                   "tables={f: [[0.6, 0], [0.7, 0.01], [0.8, 0.01], [1, top], [1.1, top/2]]}");
    const double *at = particle_column(run, "X");
    const double *now = particle_column(run, "x");
    const double *volume = particle_column(run, "J");
    for (int p = 0; p < particle_count(run); p++) {
        double u = 0.1 * fmin(0.1, fmax(0, at[p] - 0.6)) + 0.05 * fmin(0.2, fmax(0, at[p] - 0.8)) -
                   0.1 * fmin(0.1, fmax(0, at[p] - 1));
        ASSERT_NEAR(now[p] - at[p], u, 1e-14);
        if (at[p] > 0.8 && at[p] < 1)
            ASSERT_NEAR(volume[p], 1.05, 1e-14);
    }
}

TEST(HOST, mistakes_with_loads_are_explained) {
    static const char *const mistakes[][2] = {
        {"bodies.0.loads=[{where: X > 5, pressure: 1}]",
         "selects no part of the surface of 'block'"},
        {"method=gimp; bodies.0.constraints=[{where: X > 5, velocity: [0, 0]}]", "selects no part"},
        {"bodies.0.loads=[{where: X > t, pressure: 1}]", "cannot depend on t"},
        {"bodies.0.loads=[{pressure: 1, traction: [1, 0]}]", "either 'traction' or 'pressure'"},
        {"bodies.0.loads=[{pressure: sqrt(-X)}]", "not a number"},
        {"bodies.0.constraints=[{velocity: [free, free]}]", "holds nothing"},
        {"bodies.0.constraints=[{name: block, velocity: [0, 0]}]", "already names other columns"},
        {"probes=[{at: [1.5, 1.5]}]", "is in no body"},
        {"probes=[{name: '=1+1', at: [0.7, 0.7]}]", "must be a letter"},
        {"tables={f: [[0, 0], [0, 1]]}", "must ascend"},
        {"tables={sin: [[0, 0], [1, 1]]}", "cannot name a table"},
        {"tables={f: [[0, 0], [1, 1]]}; bodies.0.loads=[{pressure: f}]", "as in f(t)"},
        {"tables={f: {file: nowhere.csv}}", "No such file"},
        {"damping=-1", "must be from 0"},
    };
    for (int i = 0; i < COUNT(mistakes); i++)
        ASSERT_CONTAINS(case_failure(WLSPIC_BAD_INPUT, BLOCK_CASE, "%s", mistakes[i][0]),
                        mistakes[i][1]);
}
