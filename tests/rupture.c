/* Plastic flow, failure, the refinement of the surface, and the hand-over from WLS to GIMP. */
#include "harness.h"
#include "samples.h"

/* 21.42 and 7.22 mm are the converged finite element values that cases/taylor_bar.yaml quotes. This
 * is a coarser grid than the case's own; docs/cases.md has that one. */
static void check_taylor_bar(const char *overrides) {
    Run *run = run_case("taylor_bar", "%s", overrides);
    ASSERT_NEAR((32.4 + 1e3 * last_in_history(run, "tail_uz")) / 21.42, 1, 0.015);
    ASSERT_NEAR((3.2 + 1e3 * last_in_history(run, "foot_ux")) / 7.22, 1, 0.05);
    assert_balance_within(run, 0.05);
}

TEST(STUDY, the_taylor_bar_matches_finite_elements) {
    check_taylor_bar("parameters.n=4");
}

TEST(STUDY, the_taylor_bar_matches_them_under_gimp_too) {
    check_taylor_bar("parameters.n=5; method=gimp");
}

/* Sectors of two degrees that hold no sound material part the fragments. */
static int count_fragments(Run *run) {
    enum { SECTORS = 180 };
    const double *x = particle_column(run, "x");
    const double *y = particle_column(run, "y");
    const double *failed = particle_column(run, "failed");
    bool is_sound[SECTORS] = {false};
    for (int p = 0; p < particle_count(run); p++)
        if (failed[p] == 0)
            is_sound[(int)((atan2(y[p], x[p]) / M_PI + 1) * SECTORS / 2) % SECTORS] = true;
    int fragments = 0;
    for (int i = 0; i < SECTORS; i++)
        fragments += is_sound[i] && !is_sound[(i + 1) % SECTORS];
    return fragments;
}

/* The number of fragments has no reference, as failure has no fracture energy. */
TEST(STUDY, the_tank_bursts_into_fragments) {
    Run *run = run_case("tank", "parameters.n=4");
    const wlspic_summary *summary = wlspic_get_summary(run);
    ck_assert_int_eq(summary->hand_overs, 1);
    ASSERT_CONTAINS(summary->warnings[0],
                    "'tank' passes from wls to gimp, as its material has failed");
    ck_assert_int_ge(count_fragments(run), 5);
    ck_assert_int_eq(summary->outflow_particles, 0);
    ASSERT_NEAR(last_in_history(run, "mass") / history_column(run, "mass")[0], 1, 1e-13);
    assert_balance_within(run, 0.05);
}

/* The heap cannot stand steeper than the friction angle, nor has it flowed like water. */
TEST(LONG, a_sand_column_comes_to_rest_as_a_heap) {
    Run *run = run_case("sand_column", "parameters.n=12");
    const double *x = particle_column(run, "x");
    const double *y = particle_column(run, "y");
    double height[2] = {0};
    for (int p = 0; p < particle_count(run); p++)
        for (int i = 0; i < 2; i++)
            if (fabs(x[p] - (0.05 + 0.1 * i)) < 0.005)
                height[i] = fmax(height[i], y[p]);
    ASSERT_BETWEEN(atan((height[0] - height[1]) / 0.1) * 180 / M_PI, 15, 32);
    ASSERT_NEAR(last_in_history(run, "kinetic_energy") / last_in_history(run, "external_work"), 0,
                0.01);
    assert_balance_within(run, 0.05);
}

#define SPINNING "bodies.0.velocity=[0.3 - (Y - 0.72), 0.1 + (X - 0.71)]; time.step=0.02;"

/* Particles keep their state, so the totals at that step are those of a run that went on with WLS.
 * Under usl the stored velocities are those that are reported. */
LOOP_TEST(BACKEND, a_hand_over_keeps_mass_and_momentum, 2) {
    const char *solid = _i ? BLOCK_3D "bodies.0.velocity=[0.3 - (Y - 0.7), X - 0.6, 0.1];" : "";
    Run *kept = start_case(BLOCK_CASE, SPINNING "time.scheme=usl; %s", solid);
    Run *run =
        start_case(BLOCK_CASE, SPINNING "time.scheme=usl; wls.hand_over.time=0.09; %s", solid);
    const wlspic_summary *summary = wlspic_get_summary(run);
    step_case(kept, 5);
    step_case(run, 4);
    ck_assert_int_eq(summary->hand_overs, 0);
    step_case(run, 1);
    ASSERT_CONTAINS(summary->warnings[0],
                    "step 5, time 0.1: the body 'block' passes from wls to gimp");
    ASSERT_NEAR(last_in_history(run, "total_energy") / last_in_history(kept, "total_energy"), 1,
                1e-13);
    step_case(run, 5);
    ASSERT_NEAR(last_in_history(run, "mass") / last_in_history(kept, "mass"), 1, 1e-13);
    ASSERT_NEAR(last_in_history(run, "momentum_x") / last_in_history(kept, "momentum_x"), 1, 1e-13);
    ck_assert(isnan(particle_column(run, "x")[particle_count(run) - 1]));
    ck_assert_int_eq(summary->outflow_particles, 0);
}

/* At rest the clamp carries the whole load, 10 x 0.4. */
TEST(LONG, loads_and_constraints_outlive_a_hand_over) {
    Run *run = run_case(BLOCK_CASE,
                        "grid.cell_size=0.025; time.end=12; damping=4; wls.hand_over.time=3; "
                        "bodies.0.layout=fitted;"
                        "bodies.0.loads=[{where: X >= 0.91, traction: [10, 0]}];"
                        "bodies.0.constraints=[{name: clamp, where: X <= 0.51, velocity: [0, 0]}]");
    ck_assert_int_eq(wlspic_get_summary(run)->hand_overs, 1);
    ASSERT_NEAR(last_in_history(run, "clamp_force_x"), -4, 0.01);
    assert_balance_within(run, 0.1);
}

/* The constraint holds the whole block at the velocity a X, so a particle is at X (1 + a t). A
 * limit of strength that is never reached must change nothing. Particles move with the nodes, so
 * this also needs a fit that is exact for a linear field, up to the corners: damping their slopes,
 * as twice LEAST_VARIANCE would, gives 2e-8. */
TEST(BACKEND, a_constraint_is_evaluated_where_it_holds_though_the_body_could_fail) {
    const char *held =
        "bodies.0.velocity=[0.01*X, 0]; bodies.0.constraints=[{velocity: [0.01*X, 0]}]";
    Run *plain = run_case(BLOCK_CASE, "%s", held);
    Run *brittle = run_case(BLOCK_CASE, "%s; materials.soft.failure.principal_stress=1e9", held);
    const double *at = particle_column(brittle, "X");
    const double *x[] = {particle_column(brittle, "x"), particle_column(plain, "x")};
    for (int p = 0; p < particle_count(brittle); p++) {
        ASSERT_NEAR(x[0][p], at[p] * (1 + 0.01 * 0.5), 1e-12);
        ASSERT_NEAR(x[0][p], x[1][p], 1e-14);
    }
}

LOOP_TEST(BACKEND, what_wls_cannot_resolve_is_handed_over, 4) {
    static const char *const cases[][2] = {
        {"bodies.0.shape={box: {min: [0.5, 0.55], max: [1.2, 0.66]}}; wls.transfer=direct",
         "too thin"},
        {"bodies.0.shape={box: {min: [0.5, 0.565], max: [1.2, 0.64]}}", "too thin"},
        {"bodies.0.shape={box: {min: [0.5, 0.51], max: [1.2, 0.59]}}",
         "too thin"}, /* it holds no node */
        {"bodies.0.displacement=[2.1*(X - 0.6), 0]; refinement=false", "too distorted"}};
    Run *run = start_case(BLOCK_CASE, "wls.hand_over={method: cpgimp}; %s", cases[_i][0]);
    step_case(run, 2);
    const wlspic_summary *summary = wlspic_get_summary(run);
    ck_assert_int_eq(summary->hand_overs, 1);
    ASSERT_CONTAINS(summary->warnings[summary->warning_count - 1], "to cpgimp");
    ASSERT_CONTAINS(summary->warnings[summary->warning_count - 1], cases[_i][1]);
}

TEST(LONG, a_sound_body_is_not_handed_over) {
    Run *run = run_case("disk_impact", "parameters.n=24; wls.hand_over.when_unresolved=true");
    ck_assert_int_eq(wlspic_get_summary(run)->hand_overs, 0);
}

/* The two halves of a bar fly apart, with a stress of density x wave speed x velocity between. */
LOOP_TEST(BACKEND, a_bar_spalls_above_its_strength, 2) {
    const bool is_weak = _i;
    Run *run = run_case(
        BLOCK_CASE,
        BLOCK_1D
        "grid.cell_size=0.025; time.end=0.6; materials.soft.poisson_ratio=0;"
        "bodies.0.velocity=0.02*tanh(20*(X - 0.91)); materials.soft.failure.principal_stress=%g",
        is_weak ? 15.0 : 25.0);
    const double *failed = particle_column(run, "failed");
    const double *at = particle_column(run, "X");
    const double *stress = particle_column(run, "sxx");
    int failures = 0;
    for (int p = 0; p < particle_count(run); p++)
        if (failed[p] == 1) {
            failures++;
            ASSERT_NEAR(at[p], 0.91, 0.1);
            ck_assert(stress[p] <= 0);
        }
    ck_assert_int_eq(failures > 0, is_weak);
    ck_assert_int_eq(last_in_history(run, "material_dissipation") > 0, is_weak);
}

/* The bar is stretched by a twentieth, which fails all of it, and closes at the rate 0.1. Its
 * volume is back to that at rest at t = 0.5. In free flight a particle is at 0.91 + (1.05 - 0.1 t)
 * d. */
LOOP_TEST(BACKEND, a_failed_bar_bears_no_pressure_until_it_has_closed, 2) {
    Run *run = start_case(
        BLOCK_CASE,
        BLOCK_1D "method=%s; time={end: 0.7, step: 0.002}; gimp.gradient_enhanced=true;"
                 "materials.soft.failure.principal_stress=1;"
                 "bodies.0.displacement=0.05*(X - 0.91); bodies.0.velocity=-0.1*(X - 0.91)",
        _i ? "gimp" : "wls");
    ASSERT_OK(wlspic_advance(run, 0.4, &error));
    const double *mass = particle_column(run, "mass");
    const double *failed = particle_column(run, "failed");
    const double *stress = particle_column(run, "sxx");
    for (int p = 0; p < particle_count(run); p++)
        ck_assert(!(mass[p] > 0) || (failed[p] == 1 && stress[p] == 0));
    ASSERT_OK(wlspic_advance(run, 0.6, &error));
    const double bulk = 1000 / (3 * (1 - 2 * 0.3));
    ASSERT_NEAR(particle_column(run, "sxx")[8] / (bulk * log(0.99) / 0.99), 1, 0.05);
}

LOOP_TEST(BACKEND, rubble_carries_no_load_and_says_so, 2) {
    Run *run = run_case(BLOCK_CASE,
                        "method=%s; materials.soft.model=rubble;"
                        "bodies.0.loads=[{where: X <= 0.51, pressure: 1}, {traction: [0, 1]}]",
                        _i ? "gimp" : "wls");
    ASSERT_NEAR(last_in_history(run, "total_energy"), 0, 0);
    ASSERT_CONTAINS(wlspic_get_summary(run)->warnings[0], "the loads on 'block' do nothing");
}

/* A ring swells at constant area until its bore is 2.2 times as long. Each of the bore's 104
 * particles must split once, and none of the rim's. On the lattice none need. */
LOOP_TEST(LONG, a_surface_that_stretches_is_refined_and_stays_accurate, 2) {
    Run *run =
        run_case(BLOCK_CASE,
                 "grid.cell_size=0.025; time.end=2;"
                 "parameters={s: sqrt(1 + 0.16*sin(pi*t/4)^2/((X - 1)^2 + (Y - 1)^2)) - 1};"
                 "bodies.0.shape={ring: {center: [1, 1], inner_radius: 0.2, outer_radius: 0.45}};"
                 "bodies.0.manufactured.displacement=[s*(X - 1), s*(Y - 1)]; wls.lattice=%s",
                 _i ? "true" : "false");
    ck_assert_int_eq(wlspic_get_summary(run)->added_surface_particles, _i ? 0 : 104);
    ASSERT_NEAR(displacement_error(run), 0, 0.1 * 0.025);
}

TEST(HOST, mistakes_with_materials_are_explained) {
    static const char *const mistakes[][2] = {
        {"materials.soft.model=j2_plastic", "needs the key 'yield_stress'"},
        {"materials.soft.yield_stress=1", "unknown key 'yield_stress'"},
        {"materials.soft.model=drucker_prager; materials.soft.friction_angle=90", "from 0 to 80"},
        {"materials.soft.failure={plastic_strain: 1}", "needs a plastic model"},
        {"wls.hand_over={method: wls}", "cannot be 'wls'"},
    };
    for (int i = 0; i < COUNT(mistakes); i++)
        ASSERT_CONTAINS(case_failure(WLSPIC_BAD_INPUT, BLOCK_CASE, "%s", mistakes[i][0]),
                        mistakes[i][1]);
}
