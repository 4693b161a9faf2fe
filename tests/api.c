/* The parts of the C API that let it grow. tests/cli/test_first_release.py has the old forms. */
#include "harness.h"
#include "samples.h"

static wlspic_status describe(const void *settings, wlspic_error *error) {
    return wlspic_describe_device_with(settings, error->message, sizeof error->message, NULL);
}

TEST(HOST, settings_of_a_later_release_pass_unless_they_use_what_is_new) {
    struct {
        wlspic_settings known;
        int32_t later[2];
    } settings = {{sizeof settings, WLSPIC_BACKEND_CPU, 0, 3, 0}, {0, 0}};
    wlspic_error text;
    ck_assert_int_eq(describe(&settings, &text), WLSPIC_OK);
    ASSERT_CONTAINS(text.message, "3 threads");
    settings.later[1] = 1;
    ck_assert_int_eq(describe(&settings, &text), WLSPIC_BAD_INPUT);
    settings.known.size = sizeof settings.known; /* so what follows is not the library's to read */
    ck_assert_int_eq(describe(&settings, &text), WLSPIC_OK);
}

TEST(HOST, settings_that_were_not_initialised_are_refused) {
    test_options.size = 0;
    ASSERT_CONTAINS(case_failure(WLSPIC_BAD_INPUT, BLOCK_CASE, AS_WRITTEN), "WLSPIC_SETTINGS_INIT");
    test_options = (wlspic_settings){.size = sizeof test_options, .backend = (wlspic_backend)7};
    ASSERT_CONTAINS(case_failure(WLSPIC_BAD_INPUT, BLOCK_CASE, AS_WRITTEN), "no back end 7");
    test_options.backend = WLSPIC_BACKEND_CPU;
}

static wlspic_status copy(Run *run, bool history, double *values, size_t capacity, size_t *count) {
    return history ? wlspic_copy_history(run, "mass", values, capacity, count, NULL)
                   : wlspic_copy_particles(run, "mass", values, capacity, count, NULL);
}

/* The block is 8 x 8 particles, with a mass of 1000 x 0.4^2. */
LOOP_TEST(BACKEND, a_column_is_copied_only_where_it_fits, 2) {
    Run *run = start_case(BLOCK_CASE, "method=gimp");
    step_case(run, 3);
    size_t count = 0;
    ck_assert_int_eq(copy(run, _i, NULL, 0, &count), WLSPIC_OK);
    ck_assert_int_eq(count, _i ? 4 : 64);
    double *values = test_memory((count + 1) * sizeof *values);
    size_t needed = 0;
    ck_assert_int_eq(copy(run, _i, values, count - 1, &needed), WLSPIC_BAD_INPUT);
    ck_assert_int_eq(needed, count);
    ASSERT_NEAR(values[0], 0, 0);
    ck_assert_int_eq(copy(run, _i, values, count + 1, NULL), WLSPIC_OK);
    ASSERT_NEAR(values[count - 1], _i ? 160 : 160.0 / 64, 1e-12);
    ASSERT_NEAR(values[count], 0, 0);
}

/* The block flies out of the grid, undeformed. */
LOOP_TEST(BACKEND, a_simulation_that_has_failed_can_be_read, 2) {
    Run *run = start_case(BLOCK_CASE, "method=%s; bodies.0.velocity=[0, -2]", _i ? "gimp" : "wls");
    ck_assert_int_eq(wlspic_advance(run, INFINITY, NULL), WLSPIC_SIMULATION_FAILED);
    const double time = wlspic_get_summary(run)->time;
    ASSERT_NEAR(particle_column(run, "y")[0], particle_column(run, "Y")[0] - 2 * time, 1e-12);
    ASSERT_NEAR(particle_column(run, "vy")[0], -2, 1e-12);
    ASSERT_NEAR(particle_column(run, "J")[0], 1, 1e-12);
    ASSERT_NEAR(particle_column(run, "mass")[27], 160.0 / 64, 1e-12);
    ASSERT_NEAR(last_in_history(run, "momentum_y"), -2 * 160, 1e-10);
    double *values = test_memory(particle_count(run) * sizeof *values);
    ck_assert_int_eq(wlspic_read_particles(run, "y", values, NULL), WLSPIC_SIMULATION_FAILED);
}
