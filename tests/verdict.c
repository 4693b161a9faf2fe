/* Runs that must be doubted, runs that must not, and what a failure is blamed on. */
#include "harness.h"
#include "samples.h"

#include <stdlib.h>

static const char *doubt_with(const Run *run, const char *words) {
    const wlspic_summary *summary = wlspic_get_summary(run);
    for (int i = 0; i < summary->doubt_count; i++)
        if (strstr(summary->doubts[i], words))
            return summary->doubts[i];
    return NULL;
}

static const char *const methods[] = {"wls", "gimp", "bspline", "fem", "mpfem"};

/* Free fall changes momentum and energy, and has a right to. */
LOOP_TEST(HOST, a_falling_block_is_sound, COUNT(methods)) {
    assert_sound(
        run_case(BLOCK_CASE, "method=%s; gravity=[0, -1]; bodies.0.velocity=[1, 0]", methods[_i]));
}

TEST(BACKEND, what_walls_and_outflow_take_raises_no_doubt) {
    Run *run =
        run_case(BLOCK_CASE, "method=gimp; bodies.0.velocity=[-1.5, 0]; walls.x_min=outflow");
    ck_assert_int_gt(wlspic_get_summary(run)->outflow_particles, 0);
    assert_sound(run);
}

/* A filter of 1 is the particle-in-cell transfer, which is known to damp short waves away. */
#define SMOTHERED "wls.filter=1; bodies.0.velocity=[0.01*sin(40*X), 0]"

TEST(BACKEND, lost_energy_is_doubted) {
    Run *run = run_case(BLOCK_CASE, SMOTHERED);
    ck_assert(last_in_history(run, "total_energy") < 0.9 * history_column(run, "total_energy")[0]);
    ck_assert_str_eq(wlspic_get_summary(run)->quality, "doubtful");
    ck_assert_ptr_nonnull(doubt_with(run, "has lost energy"));
}

TEST(HOST, a_doubt_is_raised_before_the_run_ends) {
    Run *run = start_case(BLOCK_CASE, SMOTHERED "; time={end: 2, step: 0.02}");
    assert_sound(run);
    step_case(run, 20);
    ck_assert_ptr_nonnull(doubt_with(run, "has lost energy"));
}

/* The direct transfer does not conserve momentum, least of all for a wave too short for the grid.
 */
TEST(HOST, momentum_that_changes_with_no_force_is_doubted) {
    Run *run = run_case(
        BLOCK_CASE,
        "wls={transfer: direct, filter: 1}; bodies.0.velocity=[0.01*exp(60*(X - 0.91)), 0]");
    const double *momentum = history_column(run, "momentum_x");
    ck_assert(fabs(last_in_history(run, "momentum_x") / momentum[0] - 1) > 0.1);
    ck_assert_ptr_nonnull(doubt_with(run, "Momentum along x"));
    ck_assert_ptr_null(doubt_with(run, "Momentum along y"));
}

/* Its ends move apart at thrice the speed of sound, with one particle to a cell. */
#define FLUNG_APART                                                                               \
    "method=gimp; refinement=false; time.end=0.2; bodies.0.particles_per_cell=1; grid.min=[-1, "  \
    "0]; "                                                                                        \
    "grid.max=[3, 2]; materials.soft.poisson_ratio=0; bodies.0.velocity=[3*tanh(99*(X - 0.71)), " \
    "0]"

TEST(BACKEND, rubber_that_tears_is_doubted_also_after_a_restart) {
    Run *run = run_case(BLOCK_CASE, FLUNG_APART);
    const char *doubt = doubt_with(run, "'block' had torn apart at (");
    ck_assert_ptr_nonnull(doubt);
    ASSERT_NEAR(strtod(strchr(doubt, '(') + 1, NULL), 0.71, 0.05); /* the middle, to half a cell */
    ASSERT_OK(wlspic_save(run, scratch_file(), &error));
    Run *restored = start_case(BLOCK_CASE, FLUNG_APART);
    ASSERT_OK(wlspic_restore(restored, scratch_file(), &error));
    ck_assert_int_eq(wlspic_get_summary(restored)->doubt_count,
                     wlspic_get_summary(run)->doubt_count);
    ck_assert_ptr_nonnull(doubt_with(restored, doubt));
}

LOOP_TEST(HOST, what_is_meant_to_part_has_not_torn, 2) {
    static const char *const materials[] = {
        "materials.soft.model=drucker_prager; materials.soft.friction_angle=30",
        "materials.soft.failure={principal_stress: 10}"};
    ck_assert_ptr_null(doubt_with(run_case(BLOCK_CASE, FLUNG_APART "; %s", materials[_i]), "torn"));
}

TEST(HOST, a_failed_run_is_doubtful) {
    Run *run = start_case(BLOCK_CASE, "bodies.0.velocity=[0, -2]");
    wlspic_error error;
    ck_assert_int_eq(wlspic_step(run, 1000, &error), WLSPIC_SIMULATION_FAILED);
    ck_assert_ptr_nonnull(doubt_with(run, "failed at time"));
}

/* It has sunk into the floor, as it may, further than it is past the open face. */
TEST(HOST, a_particle_leaves_through_the_face_that_was_open) {
    const char *message =
        case_failure(WLSPIC_SIMULATION_FAILED, BLOCK_CASE,
                     "method=gimp; walls.y_min=contact; time={end: 1, step: 0.002}; "
                     "bodies.0.shape.box={min: [0.3, 0], max: [0.7, 0.4]}; "
                     "bodies.0.velocity=[-0.5, 0]; bodies.0.constraints=[{where: Y < 1, velocity: "
                     "[-0.5, -0.1]}]");
    ASSERT_CONTAINS(message, "left the grid through x_min");
}

TEST(HOST, a_short_step_is_not_blamed_for_a_body_pulled_too_far) {
    const char *message =
        case_failure(WLSPIC_SIMULATION_FAILED, BLOCK_CASE,
                     "time.end=20; grid.max=[6, 2]; bodies.0.constraints=[{where: X <= 0.51, "
                     "velocity: [0, 0]}, {where: X >= 0.91, velocity: [0.2, 0]}]; "
                     "wls.hand_over.when_unresolved=false");
    ck_assert_msg(!strstr(message, "time.cfl") && !strstr(message, "Enlarge"), "%s", message);
    ASSERT_CONTAINS(message, "particles_per_cell");
}
