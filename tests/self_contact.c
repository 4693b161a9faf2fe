/* A body that meets itself. */
#include "harness.h"
#include "host/driver/simulation.h"
#include "samples.h"

/* Between the probes `up` and `low`, which start `apart`; in cells. */
static double least_gap(const Run *run, double apart) {
    const double *up = history_column(run, "up_uy");
    const double *low = history_column(run, "low_uy");
    double least = INFINITY;
    for (int row = 0; row < row_count(run); row++)
        least = fmin(least, apart + up[row] - low[row]);
    return least / wlspic_get_summary(run)->cell_size;
}

static double last_gap(const Run *run, double apart) {
    return (apart + last_in_history(run, "up_uy") - last_in_history(run, "low_uy")) /
           wlspic_get_summary(run)->cell_size;
}

/* The tips meet at their outer corners, a little beyond the probes. */
TEST(STUDY, a_ring_closes_and_opens_again) {
    Run *run = run_case("closing_ring", AS_WRITTEN);
    ASSERT_BETWEEN(least_gap(run, 0.4), 0, 0.25);
    ASSERT_NEAR(last_gap(run, 0.4), 0.4 * 12, 0.1);
    ck_assert_int_eq(wlspic_get_summary(run)->hand_overs, 0);
    assert_sound(run);
}

TEST(STUDY, a_plastic_ring_is_crushed_flat) {
    Run *run = run_case("crushed_ring", AS_WRITTEN);
    ASSERT_NEAR(least_gap(run, 1.6), 0, 0.25);
    ck_assert_int_eq(wlspic_get_summary(run)->hand_overs, 0);
    assert_balance_within(run, 0.05);
}

TEST(STUDY, so_is_a_short_tube_with_friction) {
    Run *run = run_case(
        "crushed_ring",
        "dimension=3; parameters.n=2.5; parameters.T=5; contact={friction: 0.2}; grid.min=[0, 0, "
        "0]; grid.max=[2.2, 2.5, 0.8];"
        "walls.z_min=symmetry; bodies.0.shape={difference: [{cylinder: {from: [0, 1, -1], to: [0, "
        "1, 0.3], radius: 1}},"
        " {cylinder: {from: [0, 1, -1], to: [0, 1, 1], radius: 0.8}}]}; bodies.1.shape.box={min: "
        "[-1, 2, -1], max: [2.1, 2.3, 0.7]};"
        "bodies.1.rigid.velocity=[0, -d/T, 0]; probes.0.at=[0, 1.8, 0]; probes.1.at=[0, 0.2, 0]");
    ASSERT_NEAR(least_gap(run, 1.6), 0, 0.25);
    assert_balance_within(run, 0.1);
}

/* A tuning fork lies askew, and its arms are thrown together as it spins. */
#define FORK                                                                                    \
    "grid={min: [-1, -1], max: [3, 3], cell_size: 0.05}; time.end=9; output.history_rows=1000;" \
    "parameters={a: 0.96*(X - 0.4) + 0.28*(Y - 0.6), b: 0.96*(Y - 0.6) - 0.28*(X - 0.4), v: "   \
    "'-0.12*sign(b)*max(0, a - 0.2)'};"                                                         \
    "bodies.0.shape={implicit: 'max(max(abs(a - 0.55) - 0.55, abs(b) - 0.33), -max(0.3 - a, "   \
    "abs(b) - 0.09))'};"                                                                        \
    "bodies.0.velocity=[-0.28*v - 0.03*Y, 0.96*v + 0.03*X];"

LOOP_TEST(LONG, the_arms_of_a_fork_clap_and_part, 2) {
    Run *run = run_case(
        BLOCK_CASE,
        FORK "materials.soft.youngs_modulus=300; contact={friction: 0.2, self: true}; method=%s",
        _i ? "gimp" : "wls");
    ck_assert_int_gt(run->parts, 1);
    ck_assert(last_in_history(run, "contact_dissipation") > 0);
    ck_assert_int_eq(wlspic_get_summary(run)->hand_overs, 0);
    ASSERT_NEAR(last_in_history(run, "momentum_x") / history_column(run, "momentum_x")[0], 1,
                1e-10);
    ASSERT_NEAR(last_in_history(run, "angular_momentum_z") /
                    history_column(run, "angular_momentum_z")[0],
                1, 0.005);
    assert_energy_within(run, 0.6, 1.02);
}

/* The material is so soft that only shared nodes can slow the arms as they slide past each other.
 */
LOOP_TEST(LONG, faces_a_cell_apart_do_not_feel_each_other, 2) {
    const char *overrides =
        "materials.soft.youngs_modulus=1e-9; time={end: 0.3, step: 0.01}; contact={self: %s};"
        "bodies.0.shape={difference: [{box: {min: [0.11, 0.52], max: [1.73, 1.23]}}, {box: {min: "
        "[0.3, 0.82], max: [2, 0.93]}}]};"
        "bodies.0.velocity=['0.1*sign(Y - 0.87)*(X > 0.8)', 0]; probes=[{name: p, at: [1.5, "
        "0.93]}]; wls.hand_over.when_unresolved=false";
    Run *run = run_case(BLOCK_CASE, overrides, _i ? "false" : "true");
    const double share = last_in_history(run, "p_ux") / (0.1 * 0.3);
    if (_i)
        ASSERT_BETWEEN(share, 0, 0.9);
    else
        ASSERT_NEAR(share, 1, 0.04); /* they still share nodes in the first step */
}

/* Its arms part, so they never touch. The seam runs on from the slit through the solid. */
LOOP_TEST(LONG, a_seam_does_not_weaken_a_body, 2) {
    const char *overrides = "method=%s; grid.cell_size=0.05; time.end=0.25; contact={self: %s};"
                            "bodies.0.shape={difference: [{box: {min: [0.11, 0.52], max: [1.83, "
                            "1.23]}}, {box: {min: [1.3, 0.81], max: [2, 0.93]}}]};"
                            "bodies.0.velocity=['0.02*sin(9*Y)*(X < 0.7)', '0.05*(Y - 0.8)*(X < "
                            "0.7)']; wls.hand_over.when_unresolved=false";
    Run *parted = run_case(BLOCK_CASE, overrides, _i ? "gimp" : "wls", "true");
    Run *whole = run_case(BLOCK_CASE, overrides, _i ? "gimp" : "wls", "false");
    ck_assert_int_gt(parted->parts, 1);
    const double *mass = particle_column(whole, "mass");
    const double *stress[2] = {particle_column(parted, "syy"), particle_column(whole, "syy")};
    double largest = 0;
    double worst = 0;
    for (int p = 0; p < particle_count(whole); p++) {
        largest = fmax(largest, fabs(stress[1][p]));
        worst = fmax(worst, mass[p] > 0 ? fabs(stress[0][p] - stress[1][p]) : 0);
    }
    ASSERT_NEAR(worst / largest, 0, 0.03);
}

/* A plastic plate with a pore is squeezed until that is shut, and then pulled open. */
TEST(STUDY, a_pore_closes_and_does_not_weld) {
    Run *run =
        run_case(BLOCK_CASE,
                 "grid={min: [-1, 0], max: [3, 2], cell_size: 0.05}; walls.y_min=fixed; "
                 "time.end=60; contact={friction: 0.1};"
                 "materials.soft={model: j2_plastic, youngs_modulus: 1000, poisson_ratio: 0.3, "
                 "density: 100, yield_stress: 10, hardening_modulus: 30};"
                 "bodies.0.shape={difference: [{box: {min: [0.2, 0], max: [1.8, 1.03]}}, "
                 "{implicit: '((X - 1.02)/0.4)^2 + ((Y - 0.5)/0.12)^2 - 1'}]};"
                 "bodies.0.constraints=[{where: Y >= 1.03, velocity: [0, '-0.016*sin(pi*t/30)']}];"
                 "probes=[{name: up, at: [1.02, 0.62]}, {name: low, at: [1.02, 0.38]}]");
    ASSERT_NEAR(least_gap(run, 0.24), 0, 0.25);
    ck_assert(last_gap(run, 0.24) > 3);
    assert_balance_within(run, 0.1);
}

/* A bar is snapped at a notch, and its halves are then thrown together. */
TEST(LONG, fragments_get_nodes_of_their_own_and_rebound) {
    Run *run =
        run_case(BLOCK_CASE,
                 "grid={min: [-2, 0], max: [4, 2], cell_size: 0.1}; walls={y_min: outflow, y_max: "
                 "outflow}; time.end=30;"
                 "materials.soft.failure={principal_stress: 60}; materials.soft.poisson_ratio=0;"
                 "bodies.0.shape={difference: [{box: {min: [0, 0.7], max: [2, 1.3]}}, {disk: "
                 "{center: [1, 1.35], radius: 0.25}}, {disk: {center: [1, 0.65], radius: 0.25}}]};"
                 "bodies.0.body_force=['sign(X - 1)*(0.03*min(t/4, 1)*(t < 4.5) - 0.01*(t > 5)*(t "
                 "< 17))', 0];"
                 "probes=[{name: p, at: [1.6, 1]}]");
    ck_assert_int_gt(run->parts, 1);
    ck_assert(mean_in_history(run, "p_vx", 15, 16) < -0.03);
    ck_assert(mean_in_history(run, "p_vx", 25, 30) > 0.03);
}

/* Two blocks of one body meet at a slant. With no friction they keep their speed along the faces.
 */
LOOP_TEST(LONG, loose_pieces_of_a_body_glance_off_each_other, 2) {
    Run *run = run_case(BLOCK_CASE,
                        "method=%s; contact={self: true}; grid.cell_size=0.05; time.end=6;"
                        "bodies.0.shape={union: [{box: {min: [0.31, 0.42], max: [0.83, 1.42]}}, "
                        "{box: {min: [1.12, 0.61], max: [1.64, 1.61]}}]};"
                        "bodies.0.velocity=['-0.04*sign(X - 1)', '-0.02*sign(X - 1)']; "
                        "probes=[{name: p, at: [0.57, 0.92]}]",
                        _i ? "gimp" : "wls");
    ASSERT_BETWEEN(mean_in_history(run, "p_vx", 5, 6), -0.04, -0.025);
    ASSERT_NEAR(mean_in_history(run, "p_vy", 5, 6), 0.02, 0.002);
}

/* The arrays for parts are added after the hand-over has made others needless. */
TEST(LONG, a_body_is_parted_after_it_is_handed_over) {
    Run *run = start_case(
        BLOCK_CASE,
        "walls.y_min=contact; wls.hand_over.time=0.01; contact={friction: 0.1}; time.end=1;"
        "bodies.0.shape={union: [{box: {min: [0.3, 0.5], max: [0.7, 0.9]}}, {box: {min: [1.2, "
        "0.5], max: [1.6, 0.9]}}]};"
        "bodies.0.velocity=['-0.2*sign(X - 1)', 0.1]");
    step_case(run, 3);
    ck_assert_int_eq(run->parts, 1);
    ASSERT_OK(wlspic_advance(run, INFINITY, &error));
    ck_assert_int_eq(run->parts, 2);
    assert_energy_within(run, 1 - 1e-9, 1 + 1e-9);
}

TEST(HOST, self_contact_is_refused_where_it_cannot_work) {
    ASSERT_CONTAINS(
        case_failure(WLSPIC_BAD_INPUT, BLOCK_CASE, "contact={self: true}; wls.transfer=direct"),
        "needs WLS with its adjoint transfer");
    ASSERT_CONTAINS(case_failure(WLSPIC_BAD_INPUT, BLOCK_CASE, "contact={self: true}; method=fem"),
                    "needs WLS with its adjoint transfer");
    ASSERT_CONTAINS(case_failure(WLSPIC_BAD_INPUT, BLOCK_CASE, "contact={self: 3}"), "self");
}
