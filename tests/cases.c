/* Running cases through the public API. */
#include "harness.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

wlspic_settings test_options = WLSPIC_SETTINGS_INIT;

enum { MAX_OBJECTS = 1024 };
static Run *runs[MAX_OBJECTS];
static void *blocks[MAX_OBJECTS];
static int run_total, block_total;

void *test_memory(size_t bytes) {
    void *memory = calloc(1, bytes + 1);
    if (!memory || block_total == MAX_OBJECTS)
        abort();
    return blocks[block_total++] = memory;
}

static char scratch_path[32];

const char *scratch_file(void) {
    if (!scratch_path[0]) {
        snprintf(scratch_path, sizeof scratch_path, "/tmp/wlspic-test-XXXXXX");
        ck_assert_int_eq(close(mkstemp(scratch_path)), 0);
    }
    return scratch_path;
}

void free_test_objects(void) {
    close_test_fields();
    remove(scratch_path);
    scratch_path[0] = '\0';
    while (run_total > 0)
        wlspic_destroy(runs[--run_total]);
    while (block_total > 0)
        free(blocks[--block_total]);
}

static wlspic_status apply_overrides(wlspic_case *input, char *overrides, wlspic_error *error) {
    wlspic_status status = WLSPIC_OK;
    for (char *pair; status == WLSPIC_OK && (pair = strsep(&overrides, ";"));) {
        pair += strspn(pair, " ");
        const char *key = strsep(&pair, "=");
        if (pair)
            status = wlspic_case_set(input, key, pair, error);
    }
    return status;
}

/* Returns the run, or NULL once it has asserted that the failure is the one expected. */
static Run *attempt(const char *source, bool to_end, wlspic_status expected, wlspic_error *error,
                    const char *format, va_list arguments) {
    char text[4096];
    wlspic_case *input;
    snprintf(text, sizeof text, strchr(source, '/') ? "%s" : "cases/%s.yaml", source);
    wlspic_status status = strpbrk(source, ":\n")
                               ? wlspic_case_parse(source, "case.yaml", &input, error)
                               : wlspic_case_load(text, &input, error);
    vsnprintf(text, sizeof text, format, arguments);
    Run *run = NULL;
    if (status == WLSPIC_OK)
        status = apply_overrides(input, text, error);
    if (status == WLSPIC_OK && tests_are_reduced && expected == WLSPIC_OK)
        compare_reduced(input);
    if (status == WLSPIC_OK)
        status = wlspic_create_with(input, &test_options, &run, error);
    wlspic_case_free(input);
    if (status == WLSPIC_RESOURCE_FAILED && strstr(error->message, "a build of one variant"))
        skip_test();
    ck_assert_int_lt(run_total, MAX_OBJECTS);
    runs[run_total++] = run;
    if (status == WLSPIC_OK && to_end)
        status = wlspic_advance(run, INFINITY, error);
    ck_assert_msg(status == expected, "status %d, not %d: %s", status, expected,
                  status ? error->message : "");
    return run;
}

#define ATTEMPT(to_end, expected)                                              \
    wlspic_error *error = test_memory(sizeof *error);                          \
    va_list arguments;                                                         \
    va_start(arguments, overrides);                                            \
    Run *run = attempt(source, to_end, expected, error, overrides, arguments); \
    va_end(arguments)

Run *start_case(const char *source, const char *overrides, ...) {
    ATTEMPT(false, WLSPIC_OK);
    return run;
}

Run *run_case(const char *source, const char *overrides, ...) {
    ATTEMPT(true, WLSPIC_OK);
    return run;
}

const char *case_failure(wlspic_status status, const char *source, const char *overrides, ...) {
    ATTEMPT(true, status);
    (void)run;
    return error->message;
}

void step_case(Run *run, int steps) {
    ASSERT_OK(wlspic_step(run, steps, &error));
}

int particle_count(const Run *run) {
    return (int)(wlspic_get_summary(run)->particles + wlspic_get_summary(run)->added_particles);
}

int row_count(const Run *run) {
    return (int)wlspic_get_summary(run)->history_rows;
}

double displacement_error(const Run *run) {
    return wlspic_get_summary(run)->max_displacement_error;
}

double *particle_column(Run *run, const char *name) {
    double *values = test_memory(particle_count(run) * sizeof *values);
    ASSERT_OK(wlspic_copy_particles(run, name, values, particle_count(run), NULL, &error));
    return values;
}

double *history_column(const Run *run, const char *name) {
    double *values = test_memory(row_count(run) * sizeof *values);
    ASSERT_OK(wlspic_copy_history(run, name, values, row_count(run), NULL, &error));
    return values;
}

double last_in_history(const Run *run, const char *name) {
    return history_column(run, name)[row_count(run) - 1];
}

void assert_energy_within(const Run *run, double low, double high) {
    const double *energy = history_column(run, "total_energy");
    for (int row = 0; row < row_count(run); row++)
        ASSERT_BETWEEN(energy[row] / energy[0], low, high);
}

double mean_in_history(const Run *run, const char *name, double from, double to) {
    const double *time = history_column(run, "time");
    const double *values = history_column(run, name);
    double sum = 0;
    int rows = 0;
    for (int row = 0; row < row_count(run); row++)
        if (time[row] >= from && time[row] <= to) {
            sum += values[row];
            rows++;
        }
    return sum / rows;
}

double impulse_in_history(const Run *run, const char *name) {
    const double *time = history_column(run, "time");
    const double *force = history_column(run, name);
    double sum = 0;
    for (int row = 1; row < row_count(run); row++)
        sum += force[row] * (time[row] - time[row - 1]);
    return sum;
}

void assert_balance_within(const Run *run, double share) {
    const double *energy = history_column(run, "total_energy");
    const double *work = history_column(run, "external_work");
    const double *balance = history_column(run, "energy_balance");
    double scale = 0;
    for (int row = 0; row < row_count(run); row++)
        scale = fmax(scale, fmax(energy[row], fabs(work[row])));
    for (int row = 0; row < row_count(run); row++)
        ASSERT_NEAR(balance[row] / scale, 0, share);
}

void assert_sound(const Run *run) {
    const wlspic_summary *summary = wlspic_get_summary(run);
    ck_assert_msg(summary->doubt_count == 0, "%s", summary->doubts[0]);
    ck_assert_str_eq(summary->quality, "sound");
}
