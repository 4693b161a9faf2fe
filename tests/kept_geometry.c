/* WLS on a geometry that it keeps for many steps. Each rebuilding is a sort, and so is the start.
 */
#include "harness.h"
#include "host/driver/particles/observe.h"
#include "samples.h"

#include <stdio.h>
#include <stdlib.h>

static void assert_first_is_kept(const Run *run) {
    ck_assert_int_eq(wlspic_get_summary(run)->sorts, 1);
}

/* With no self-contact, only strain calls for a new geometry. */
LOOP_TEST(LONG, a_manufactured_solution_converges_on_one_geometry, 2) {
    static const char *const cases[][2] = {{"ellipse", "parameters.a=0.015*sin(100*pi*t)"},
                                           {"swelling_sphere", "parameters.A=0.02"}};
    double error[2];
    for (int level = 0; level < 2; level++) {
        Run *run = run_case(cases[_i][0], "contact.self=false; %s; parameters.n=%d", cases[_i][1],
                            16 << level);
        assert_first_is_kept(run);
        error[level] = wlspic_get_summary(run)->l2_displacement_error;
    }
    ASSERT_BETWEEN(log2(error[0] / error[1]), 1.8, 3);
}

/* F = I + t L, with a turn and a shear, whatever the stress. The modulus is too low to matter. A
 * clamp that moves with the body changes nothing, though its face turns. */
LOOP_TEST(BACKEND, the_stress_of_a_uniform_motion_is_reported_as_it_is_now, 4) {
    const bool is_solid = _i % 2;
    const char *velocity = is_solid ? "[0.2*X + 0.4*Y, -0.1*X, 0]" : "[0.2*X + 0.4*Y, -0.1*X]";
    char clamp[96] = "";
    if (_i >= 2)
        snprintf(clamp, sizeof clamp, "bodies.0.constraints=[{where: X <= 0.51, velocity: %s}]",
                 velocity);
    Run *run = run_case(BLOCK_CASE,
                        "%s materials.soft.youngs_modulus=2e-9; materials.soft.poisson_ratio=0;"
                        "time={end: 0.2, step: 0.05}; bodies.0.velocity=%s; %s",
                        is_solid ? BLOCK_3D : "", velocity, clamp);
    assert_first_is_kept(run);
    const double mu_over_j = 1e-9 / (1.04 + 0.08 * 0.02);
    const double *normal = particle_column(run, "sxx");
    const double *shear = particle_column(run, "sxy");
    for (int p = 0; p < particle_count(run); p++) {
        ASSERT_NEAR(normal[p] / (mu_over_j * (1.04 * 1.04 + 0.08 * 0.08 - 1)), 1, 1e-8);
        ASSERT_NEAR(shear[p] / (mu_over_j * (0.08 - 1.04 * 0.02)), 1, 1e-8);
    }
}

#define RINGING(drift)                                                              \
    "grid={min: [-1, -1], max: [3, 3], cell_size: 0.1}; time={end: 1, step: 0.04};" \
    "bodies.0.velocity=[0.03*sin(8*(X - 0.71)) + " drift ", 0.02*X + 0.7*" drift "]"

/* The second crosses six cells. */
TEST(BACKEND, a_body_rings_alike_at_rest_and_in_flight) {
    Run *runs[] = {run_case(BLOCK_CASE, RINGING("0")), run_case(BLOCK_CASE, RINGING("0.6"))};
    assert_first_is_kept(runs[1]);
    const double *x[] = {particle_column(runs[0], "x"), particle_column(runs[1], "x")};
    for (int p = 0; p < particle_count(runs[0]); p++)
        ASSERT_NEAR(x[1][p] - x[0][p], 0.6, 1e-12);
    SurfaceVertex *vertices[2];
    int facets[2];
    for (int i = 0; i < 2; i++)
        ASSERT_OK(observe_surface(runs[i], &vertices[i], &facets[i], &error));
    ck_assert(facets[0] > 0 && facets[0] == facets[1]);
    for (int v = 0; v < 2 * facets[0]; v++) {
        ASSERT_NEAR(vertices[1][v].position[1] - vertices[0][v].position[1], 0.42, 1e-12);
        ASSERT_NEAR(vertices[1][v].stress[0], vertices[0][v].stress[0], 1e-9);
    }
    free(vertices[0]);
    free(vertices[1]);
}

/* A stretched body turns as it springs back. Its stress, on the geometry as it was built, would
 * give it a torque of that stress times the turn, and 2% more or less angular momentum. */
LOOP_TEST(BACKEND, the_flux_has_no_torque, 2) {
    Run *run = run_case(BLOCK_CASE,
                        "%s time.end=0.25; bodies.0.displacement=[0.05*(X - 0.7), 0%s];"
                        "bodies.0.velocity=[-0.2*(Y - 0.7), 0.2*(X - 0.7)%s]",
                        _i ? BLOCK_3D : "", _i ? ", 0" : "", _i ? ", 0" : "");
    assert_first_is_kept(run);
    ASSERT_NEAR(last_in_history(run, "angular_momentum_z") /
                    history_column(run, "angular_momentum_z")[0],
                1, 1e-3);
}

TEST(BACKEND, strain_calls_for_a_new_geometry) {
    Run *run = start_case(BLOCK_CASE, "materials.soft.youngs_modulus=1e-9; contact.self=false;"
                                      "time={end: 1, step: 0.01}; bodies.0.velocity=[X - 0.7, 0]");
    step_case(run, 9);
    assert_first_is_kept(run);
    step_case(run, 4);
    ck_assert_int_eq(wlspic_get_summary(run)->sorts, 2);
}

/* Each geometry is left many cells behind. The halves take the velocity of their places. */
TEST(BACKEND, particles_are_split_in_flight) {
    Run *run =
        run_case(BLOCK_CASE,
                 "grid.max.0=12; materials.soft.youngs_modulus=1e-12; time={end: 0.7, step: 0.01};"
                 "bodies.0.velocity=[8, Y - 0.7]");
    ck_assert_int_gt(wlspic_get_summary(run)->added_particles, 0);
    const double *place = particle_column(run, "Y");
    const double *velocity = particle_column(run, "vy");
    for (int p = 0; p < particle_count(run); p++)
        ASSERT_NEAR(velocity[p], place[p] - 0.7, 1e-3);
}

/* The floor is twelve cells away, and the block flies nine of them on one geometry. */
TEST(LONG, a_wall_is_found_after_a_long_flight) {
    double rebound[2];
    for (int keeps = 0; keeps < 2; keeps++) {
        Run *run = run_case(BLOCK_CASE,
                            "grid.min=[0, -0.7]; walls.y_min=contact; time.end=27;"
                            "bodies.0.velocity=[0, -0.05]; wls.keep_geometry=%s",
                            keeps ? "true" : "false");
        rebound[keeps] = last_in_history(run, "momentum_y") / (0.05 * last_in_history(run, "mass"));
    }
    ASSERT_BETWEEN(rebound[1], 0.8, 1);
    ASSERT_NEAR(rebound[1], rebound[0], 0.02);
}

/* In 3D the distances that were built depend on a stress that has since gone. */
LOOP_TEST(BACKEND, a_run_resumes_exactly_on_the_geometry_that_it_kept, 3) {
    static const char *const bodies[] = {
        "bodies.0.displacement=[0.03*(X - 0.7), 0]; bodies.0.velocity=[0.3, 0.1*X]",
        BLOCK_3D "bodies.0.displacement=[0.02*(X - 0.7), 0.02*(Y - 0.7), 0.02*(Z - 0.7)]",
        "geometry=axisymmetric; bodies.0.velocity=[0.05, 0.1*X]"};
    test_options.deterministic = true;
    Run *first = start_case(BLOCK_CASE, "time.cfl=0.4; %s", bodies[_i]);
    Run *second = start_case(BLOCK_CASE, "time.cfl=0.4; %s", bodies[_i]);
    const char *path = scratch_file();
    step_case(first, 3);
    ASSERT_OK(wlspic_save(first, path, &error));
    ASSERT_OK(wlspic_restore(second, path, &error));
    step_case(first, 3);
    step_case(second, 3);
    assert_first_is_kept(second);
    ck_assert_mem_eq(particle_column(second, "sxx"), particle_column(first, "sxx"),
                     particle_count(first) * sizeof(double));
}
