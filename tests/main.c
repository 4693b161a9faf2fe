/* Runs the suites on the back end that is named. Check's own variables select among them:
 * CK_RUN_SUITE (a file's name), CK_RUN_CASE (a test's name) and CK_EXCLUDE_TAGS. A second
 * argument K/N runs only every Nth test, from the Kth. */
#include "harness.h"

#include <stdio.h>
#include <stdlib.h>

enum { MAX_TESTS = 512 };

static struct {
    char suite[64];
    const TTest *test;
    TestKind kind;
    int loops;
} tests[MAX_TESTS];
static int test_count;

void register_test(TestKind kind, const char *file, int dimension, const TTest *test, int loops) {
    if (test_count == MAX_TESTS)
        abort();
    const char *name = strrchr(file, '/') + 1;
    snprintf(tests[test_count].suite, sizeof tests->suite, "%.*s%.*s%.0d%s", (int)strlen(name) - 2,
             name, dimension > 0, "_", dimension, dimension ? "d" : "");
    tests[test_count].kind = kind;
    tests[test_count].test = test;
    tests[test_count++].loops = loops;
}

void check_near(const char *file, int line, const char *text, double value, double expected,
                double tolerance) {
    ck_assert_msg(fabs(value - expected) <= tolerance, "%s:%d: %s is %.12g, not within %g of %.12g",
                  file, line, text, value, tolerance, expected);
}

double random_number(void) {
    static uint64_t state = 1;
    state = state * 6364136223846793005U + 1442695040888963407U;
    return (double)(state >> 11) / (double)(UINT64_C(1) << 52) - 1;
}

/* The parent process must touch neither CUDA nor OpenMP: neither survives a fork. */
int main(int argc, char **argv) {
    if (argc < 2 || (strcmp(argv[1], "cpu") != 0 && strcmp(argv[1], "cuda") != 0)) {
        fprintf(stderr, "Usage, from the top of the source tree: %s cpu|cuda [K/N]\n", argv[0]);
        return 2;
    }
    bool cuda = strcmp(argv[1], "cuda") == 0;
    test_options.backend = cuda ? WLSPIC_BACKEND_CUDA : WLSPIC_BACKEND_CPU;
    char *slash = NULL;
    long share = argc > 2 ? strtol(argv[2], &slash, 10) : 0;
    long shares = slash && *slash ? strtol(slash + 1, NULL, 10) : 1;
    long dealt = 0;
    SRunner *runner = srunner_create(NULL);
    Suite *suite = NULL;
    const char *suite_name = "";
    for (int i = 0; i < test_count; i++) {
        if (cuda ? tests[i].kind <= LONG_HOST : tests[i].kind == AGREEMENT)
            continue;
        if (strcmp(tests[i].suite, suite_name) != 0) {
            suite_name = tests[i].suite;
            suite = suite_create(suite_name);
            srunner_add_suite(runner, suite);
        }
        TCase *one = tcase_create(tests[i].test->name);
        for (int loop = 0; loop < tests[i].loops; loop++)
            if (shares < 2 || dealt++ % shares == share)
                tcase_add_loop_test(one, tests[i].test, loop, loop + 1);
        tcase_add_checked_fixture(one, NULL, free_test_objects);
        tcase_set_timeout(one, 900);
        if (tests[i].kind == LONG || tests[i].kind == LONG_HOST)
            tcase_set_tags(one, "long");
        if (tests[i].kind == STUDY)
            tcase_set_tags(one, "long study");
        suite_add_tcase(suite, one);
    }
    srunner_run_all(runner, CK_ENV);
    int failed = srunner_ntests_failed(runner);
    int run = srunner_ntests_run(runner);
    srunner_free(runner);
    return failed == 0 && (run > 0 || shares > 1) ? 0 : 1;
}
