/* Defining tests, and running cases from them. Each test runs in a process of its own. */
#ifndef TESTS_HARNESS_H
#define TESTS_HARNESS_H

#include "wlspic.h"

#include <check.h>
#include <math.h>

#undef fail /* an old macro of Check, and a function of the host */

typedef enum {
    HOST,      /* involves no back end, so runs in the CPU's turn only */
    LONG_HOST, /* likewise, but is too long for the sanitizers: its Check tag is "long" */
    BACKEND,   /* runs on whichever back end is under test */
    LONG,      /* likewise, but is too long for the interpreter: its Check tag is "long" */
    STUDY,     /* likewise, but is too long for `make test`: its tags are "long" and "study" */
    AGREEMENT, /* compares CUDA with the CPU */
} TestKind;

void register_test(TestKind kind, const char *file, int dimension, const TTest *test, int loops);

#ifdef DIM
#define TEST_DIMENSION DIM
#else
#define TEST_DIMENSION 0
#endif

/* A material model's tests are the suite of its name. */
#ifdef MODEL
#define TEST_FILE "/" TEXT(MODEL) ".c"
#else
#define TEST_FILE __FILE__
#endif

/* The body runs `loops` times, with Check's `_i` counting. */
#define LOOP_TEST(kind, name, loops)                                 \
    static const TTest *name;                                        \
    __attribute__((constructor)) static void register_##name(void) { \
        register_test(kind, TEST_FILE, TEST_DIMENSION, name, loops); \
    }                                                                \
    START_TEST(name)
#define TEST(kind, name) LOOP_TEST(kind, name, 1)

#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

/* NaN fails both. */
void check_near(const char *file, int line, const char *text, double value, double expected,
                double tolerance);
#define ASSERT_NEAR(value, expected, tolerance) \
    check_near(__FILE__, __LINE__, #value, value, expected, tolerance)
#define ASSERT_BETWEEN(value, low, high) \
    ASSERT_NEAR(value, ((low) + (high)) / 2.0, ((high) - (low)) / 2.0)
#define ASSERT_CONTAINS(text, part) \
    ck_assert_msg(strstr(text, part), "'%s' is missing from: %s", part, text)

/* The same numbers in every run, from -1 to 1. */
double random_number(void);

/* Ends a test that needs a variant which this build lacks. The runner says how many did. */
_Noreturn void skip_test(void);

/* reduced.c: the call ends the test. */
extern bool tests_are_reduced;
_Noreturn void compare_reduced(wlspic_case *input);

/* ---- cases.c. All that these return is freed after the test. ---- */

/* The back end under test. A test may change it, or the threads, for the runs that follow. */
extern wlspic_settings test_options;

typedef wlspic_simulation Run;

/* `source` is YAML text, a path, or the name of a file in cases/. `overrides` is a printf format
 * that gives KEY=VALUE pairs between semicolons. */
#define CASE_FUNCTION(index) __attribute__((format(printf, index, (index) + 1), returns_nonnull))
CASE_FUNCTION(2)
Run *start_case(const char *source, const char *overrides, ...);
/* Also runs it to its end. */
CASE_FUNCTION(2)
Run *run_case(const char *source, const char *overrides, ...);
/* Asserts that creating or running it fails with this status, and returns the message. */
CASE_FUNCTION(3)
const char *case_failure(wlspic_status status, const char *source, const char *overrides, ...);
#define AS_WRITTEN "version=1"

#define ASSERT_OK(call)                                          \
    do {                                                         \
        wlspic_error error = {""};                               \
        ck_assert_msg((call) == WLSPIC_OK, "%s", error.message); \
    } while (0)

void step_case(Run *run, int steps);
int particle_count(const Run *run);
int row_count(const Run *run);
double displacement_error(const Run *run);
__attribute__((returns_nonnull)) double *particle_column(Run *run, const char *name);
__attribute__((returns_nonnull)) double *history_column(const Run *run, const char *name);
double last_in_history(const Run *run, const char *name);
/* The mean of a column over the rows from time `from` to `to`. */
double mean_in_history(const Run *run, const char *name, double from, double to);
/* The integral over time of a column of forces. */
double impulse_in_history(const Run *run, const char *name);
/* Asserts that the energy balance stays within this share of the largest energy or work. */
void assert_balance_within(const Run *run, double share);
/* Asserts that total energy stays between these multiples of its first value. */
void assert_energy_within(const Run *run, double low, double high);

/* Asserts that the verdict has no doubt. */
void assert_sound(const Run *run);

/* The path of a file that is removed after the test. */
__attribute__((returns_nonnull)) const char *scratch_file(void);

__attribute__((returns_nonnull)) void *test_memory(size_t bytes);
void free_test_objects(void);
void close_test_fields(void); /* see fields.h */

#endif
