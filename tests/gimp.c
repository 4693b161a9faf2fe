/* The material point family: its invariants, and the caveats paper's problems. Reference values
 * are closed forms or, in the tables, those of a separate double-precision program that was written
 * from that paper and shares no code with this one: "the prototype". */
#include "harness.h"
#include "host/driver/simulation.h"
#include "samples.h"

static const char *const methods[] = {"mpm", "gimp", "cpgimp", "bspline"};
static const char *const schemes[] = {"usf", "usl", "musl", "cd"};
#define EVERY_STEP "output.history_rows=1e6;"

/* Particles scattered by a rough displacement u, with a velocity that is linear in x = X + u. The
 * block is under so little stress that one step moves each particle by the projected velocity. */
#define SCATTERED                                                                           \
    "method=%s; gimp.gradient_enhanced=%s; refinement=false; time={end: 0.01, step: 0.01};" \
    "materials.soft.youngs_modulus=1e-20; parameters={u: 0.02*sin(31*X + 7*Y),"             \
    " w: 0.02*cos(5*X + 23*Y)}; bodies.0.displacement=[u, w];"                              \
    "bodies.0.velocity=[1 + 2*(X + u) - 3*(Y + w), 0.5*(X + u) + (Y + w)]"

static double projection_error(const char *method, const char *enhanced) {
    Run *run = start_case(BLOCK_CASE, SCATTERED, method, enhanced);
    const double *x = particle_column(run, "x");
    const double *y = particle_column(run, "y");
    step_case(run, 1);
    const double *new_x = particle_column(run, "x");
    const double *new_y = particle_column(run, "y");
    double worst = 0;
    for (int p = 0; p < particle_count(run); p++)
        worst = fmax(worst, hypot((new_x[p] - x[p]) / 0.01 - (1 + 2 * x[p] - 3 * y[p]),
                                  (new_y[p] - y[p]) / 0.01 - (0.5 * x[p] + y[p])));
    return worst;
}

LOOP_TEST(BACKEND, gradient_enhancement_projects_a_linear_velocity_exactly, COUNT(methods)) {
    ASSERT_NEAR(projection_error(methods[_i], "true"), 0, 1e-12);
    ASSERT_BETWEEN(projection_error(methods[_i], "false"), 1e-2, 1);
}

/* The masses on the nodes, which lead each node's sums. */
static double grid_mass(Run *run) {
    size_t reals = run->kernels->node_bytes(NODES_GIMP_SUMS) / sizeof(double);
    double *sums = test_memory(node_count(run) * reals * sizeof *sums);
    run->device.backend->download(&run->device, sums, run->state.grid.nodes[NODES_GIMP_SUMS],
                                  node_count(run) * reals * sizeof *sums);
    double mass = 0;
    for (int node = 0; node < node_count(run); node++)
        mass += sums[node * reals] * run->state.cell_volume;
    return mass;
}

LOOP_TEST(BACKEND, mass_and_momentum_are_conserved, 4 * COUNT(methods)) {
    static const char *const blocks[] = {
        BLOCK_1D "bodies.0.velocity=[0.5 + 0.1*sin(9*X)]",
        "bodies.0.velocity=[0.5 + 0.1*sin(9*Y), 0.1*cos(7*X)]",
        BLOCK_3D "bodies.0.velocity=[0.5 + 0.1*sin(9*Y), 0.1*cos(7*Z), 0.1*X]",
    };
    /* MPM survives moving across cells only with usf and musl. */
    const char *scheme = schemes[_i % 4 == 0 ? _i / 4 & 2 : _i / 4];
    Run *run = run_case(BLOCK_CASE, "method=%s; time.scheme=%s; time.end=0.25; %s", methods[_i % 4],
                        scheme, blocks[_i % 3]);
    const double *momentum = history_column(run, "momentum_x");
    for (int row = 0; row < row_count(run); row++)
        ASSERT_NEAR(momentum[row] / momentum[0], 1, 1e-13);
    ASSERT_NEAR(grid_mass(run) / history_column(run, "mass")[0], 1, 1e-13);
}

/* Buzzi, Pedroso and Giacomini's "improper" boundary leaves the projected momentum on the fixed
 * node. Velocity and energy barely notice, but in the prototype this error grows from 1.98e-4
 * to 8.12e-3. */
TEST(BACKEND, single_point_is_where_it_should_be) {
    Run *run = run_case("single_point", "time.end=0.5; time.step=2e-3");
    ASSERT_BETWEEN(displacement_error(run), 0, 5e-4);
}

TEST(LONG, position_error_of_the_single_point_is_that_of_the_proper_boundary) {
    ASSERT_NEAR(displacement_error(run_case("single_point", AS_WRITTEN)), 1.98e-4, 2e-6);
}

TEST(BACKEND, node_under_the_mass_cutoff_stays_at_rest) {
    const char *overrides = "walls.x_min=open; grid.min=[-1]; time.end=1e-3; gimp.mass_cutoff=%g;"
                            "bodies.0.velocity=[1]; bodies.0.displacement=[0.45]";
    /* The point is at 0.95, so the node at 0 has 5% of its mass. In one step it moves 1e-3, or
     * 95% of that if the node is left at rest. */
    ASSERT_NEAR(particle_column(run_case("single_point", overrides, 0.04), "x")[0], 0.951, 1e-9);
    ASSERT_BETWEEN(particle_column(run_case("single_point", overrides, 0.06), "x")[0], 0.95094,
                   0.95096);
}

/* The exact motion is linear in X at first, so a basis that respects the wall reproduces it. */
LOOP_TEST(BACKEND, bspline_vanishes_on_a_holding_wall, 4) {
    Run *run = run_case("bar",
                        "method=bspline; gimp.gradient_enhanced=true; time.end=1e-3;"
                        "grid={min: [%d], max: [%d], cell_size: 0.25}; walls={%s: %s};"
                        "bodies.0.velocity=[X - %d]; time.scheme=cd",
                        -(_i % 2), 2 - _i % 2, _i % 2 ? "x_max" : "x_min",
                        _i / 2 ? "fixed" : "symmetry", _i % 2);
    const double *x = particle_column(run, "x");
    const double *seeded = particle_column(run, "X");
    for (int p = 0; p < particle_count(run); p++)
        ASSERT_NEAR(x[p] - seeded[p], 1e-3 * (seeded[p] - _i % 2), 1e-15);
}

typedef struct {
    double error, final_drift, max_drift;
} Outcome;

/* The error is the paper's Eq. 38, for a centre of mass that should move at speed cos(w t). */
static Outcome outcome_of(const Run *run, double speed, double frequency) {
    const double *time = history_column(run, "time");
    const double *momentum = history_column(run, "momentum_x");
    const double *energy = history_column(run, "total_energy");
    const double mass = last_in_history(run, "mass");
    Outcome outcome = {0};
    for (int row = 1; row < row_count(run); row++) {
        double exact = speed * cos(frequency * time[row]);
        outcome.error = fmax(outcome.error, fabs(exact - momentum[row] / mass) / (1 + fabs(exact)));
        outcome.final_drift = energy[row] / energy[0] - 1;
        outcome.max_drift = fmax(outcome.max_drift, fabs(outcome.final_drift));
    }
    return outcome;
}

static void assert_drifts(Outcome outcome, Outcome reference) {
    ASSERT_NEAR(outcome.final_drift / reference.final_drift, 1, 0.01);
    ASSERT_NEAR(outcome.max_drift / reference.max_drift, 1, 0.01);
}

/* Rows are MPM then GIMP, each with usf, usl and musl. */
#define METHOD_AND_SCHEME "method=%s; time.scheme=%s;" EVERY_STEP
#define OF_ROW(row) methods[(row) / 3 % 2], schemes[(row) % 3]

LOOP_TEST(LONG, single_point_matches_its_table, 12) {
    static const Outcome table[] = {
        {3.160e-4, -1.3e-7, 3.151e-3},   {3.530e-3, -7.592e-2, 7.790e-2},
        {3.139e-4, 1.3e-7, 3.151e-3},    {5.274e-3, 2.684e-4, 3.225e-3},
        {8.971e-3, -1.454e-1, 1.469e-1}, {5.898e-3, -2.683e-4, 3.245e-3},
        {3.143e-5, -1.3e-10, 3.143e-4},  {3.595e-4, -7.866e-3, 8.079e-3},
        {3.141e-5, 1.3e-10, 3.143e-4},   {5.563e-3, 2.685e-5, 3.234e-4},
        {5.688e-3, -1.559e-2, 1.576e-2}, {5.625e-3, -2.685e-5, 3.236e-4},
    };
    Run *run = run_case("single_point", METHOD_AND_SCHEME "time.step=%g", OF_ROW(_i),
                        _i < 6 ? 1e-3 : 1e-4);
    Outcome outcome = outcome_of(run, 0.1, 2 * M_PI);
    ASSERT_NEAR(outcome.error / table[_i].error, 1, 0.01);
    assert_drifts(outcome, table[_i]);
}

static Outcome bar_outcome(const Run *run, double speed) {
    return outcome_of(run, 2 / M_PI * speed, M_PI / 2 * sqrt(10));
}

LOOP_TEST(LONG, bar_matches_its_table, 6) {
    static const Outcome table[] = {
        {2.064e-3, -2.024e-3, 2.527e-3}, {2.382e-3, 1.851e-3, 2.589e-3},
        {2.378e-3, 2.027e-3, 2.539e-3},  {3.605e-3, -1.967e-3, 2.577e-3},
        {3.958e-3, 3.220e-4, 3.903e-3},  {3.941e-3, 1.967e-3, 2.589e-3},
    };
    static const double last_speed[] = {-0.0570740, -0.0572298, -0.0572369,
                                        -0.0579183, -0.0580422, -0.0580888};
    Run *run = run_case("bar", METHOD_AND_SCHEME, OF_ROW(_i));
    Outcome outcome = bar_outcome(run, 0.1);
    ASSERT_NEAR(outcome.error / table[_i].error, 1, 0.01);
    assert_drifts(outcome, table[_i]);
    ASSERT_NEAR(last_in_history(run, "momentum_x"), last_speed[_i], 1e-7);
}

LOOP_TEST(STUDY, refined_bar_matches_its_table, 25) {
    static const struct {
        const char *method;
        double speed;
        int points;
        double error[5];
    } table[] = {
        {"mpm", 0.001, 1, {1.299e-4, 3.226e-5, 8.002e-6, 1.950e-6, 4.482e-7}},
        {"gimp", 0.001, 1, {1.301e-4, 3.243e-5, 8.142e-6, 2.074e-6, 5.622e-7}},
        {"mpm", 0.1, 1, {1.36e-2, 4.14e-3, 1.84e-3, 0.108, 0.118}},
        {"mpm", 0.1, 2, {1.14e-2, 3.57e-3, 9.69e-3, 9.71e-3, 2.59e-2}},
        {"gimp", 0.1, 2, {1.32e-2, 5.32e-3, 3.12e-3, 2.44e-3, 2.27e-3}},
    };
    const int row = _i / 5;
    Run *run = run_case("bar",
                        EVERY_STEP "time.step=1e-4; method=%s; parameters.v0=%g;"
                                   "bodies.0.particles_per_cell=%d; parameters.n=%d",
                        table[row].method, table[row].speed, table[row].points, 4 << _i % 5);
    ASSERT_NEAR(bar_outcome(run, table[row].speed).error / table[row].error[_i % 5], 1, 0.01);
}

LOOP_TEST(LONG, two_disks_match_their_table, 11) {
    static const struct {
        double final_drift, max_drift, peak_strain_energy, peak_time, speed_ratio;
    } table[] = {
        {4.71e-4, 1.76e-3, 0.9545, 1.404, -0.9057},
        {0, 0, 0, 0, 0}, /* coarse MPM with usl hangs on the mass cut-off, so is left out */
        {-4.41e-4, 1.75e-3, 0.9541, 1.404, -0.9044},
        {1.11e-3, 2.05e-3, 0.9482, 1.420, -0.8926},
        {-5.11e-2, 5.11e-2, 0.9451, 1.420, -0.8918},
        {-1.09e-3, 2.05e-3, 0.9467, 1.420, -0.8910},
        {1.40e-3, 2.83e-3, 0.9762, 1.688, -0.9528},
        {-5.01e-2, 5.01e-2, 0.9706, 1.688, -0.9520},
        {-1.07e-3, 2.83e-3, 0.9747, 1.687, -0.9513},
        {8.28e-4, 2.84e-3, 0.9769, 1.690, -0.9568},
        {-3.48e-2, 3.48e-2, 0.9724, 1.690, -0.9547},
        {-7.64e-4, 2.83e-3, 0.9756, 1.690, -0.9516},
    };
    const int row = _i + (_i > 0);
    Run *run =
        run_case(row < 6 ? "two_disks_coarse" : "two_disks_fine", METHOD_AND_SCHEME, OF_ROW(row));
    assert_drifts(outcome_of(run, 0, 0),
                  (Outcome){0, table[row].final_drift, table[row].max_drift});
    const double *strain = history_column(run, "strain_energy");
    int peak = 0;
    for (int step = 0; step < row_count(run); step++)
        peak = strain[step] > strain[peak] ? step : peak;
    /* Over the first kinetic energy, mass x 0.1^2 / 2. */
    ASSERT_NEAR(strain[peak] / (row < 6 ? 6e-4 : 6.125e-4), table[row].peak_strain_energy, 0.01);
    ASSERT_NEAR(history_column(run, "time")[peak], table[row].peak_time, 0.01);
    const int per_disk = row < 6 ? 24 : 392;
    ck_assert_int_eq(particle_count(run), 2 * per_disk);
    const double *vx = particle_column(run, "vx");
    double ratio = 0;
    for (int p = 0; p < per_disk; p++)
        ratio += vx[p] / per_disk / (0.1 / M_SQRT2);
    ASSERT_NEAR(ratio, table[row].speed_ratio, 0.01);
}
