/* Runs the suites on the back end that is named, or as reduced.c has them. Check's own variables
 * select among them: CK_RUN_SUITE (a file's name), CK_RUN_CASE (a test's name) and CK_EXCLUDE_TAGS.
 * A second argument K/N runs only every Nth test, from the Kth. */
#include "harness.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>

enum { MAX_TESTS = 1024 };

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

static int *skipped; /* shared with the tests' processes */

void skip_test(void) {
    ++*skipped;
    free_test_objects();
    exit(0);
}

static const char *tags_of(TestKind kind) {
    return kind == STUDY ? "long study" : (kind == LONG || kind == LONG_HOST ? "long" : "");
}

/* Whether any word in a variable of the environment is one of the tags. */
static bool names_a_tag(const char *variable, const char *tags) {
    char words[256];
    char padded[32];
    snprintf(words, sizeof words, "%s", getenv(variable) ? getenv(variable) : "");
    snprintf(padded, sizeof padded, " %s ", tags);
    for (char *rest = words, *word; (word = strsep(&rest, " "));) {
        char wanted[sizeof words + 2];
        snprintf(wanted, sizeof wanted, " %s ", word);
        if (*word && strstr(padded, wanted))
            return true;
    }
    return false;
}

static bool passes(const char *variable, const char *name) {
    const char *wanted = getenv(variable);
    return !wanted || strcmp(wanted, name) == 0;
}

/* Check would apply these filters itself, but only to one share, which may rightly be empty. */
static bool is_selected(int i, bool cuda) {
    const char *tags = tags_of(tests[i].kind);
    const char *included = getenv("CK_INCLUDE_TAGS");
    return (cuda ? tests[i].kind > LONG_HOST : tests[i].kind != AGREEMENT) &&
           passes("CK_RUN_SUITE", tests[i].suite) && passes("CK_RUN_CASE", tests[i].test->name) &&
           (!included || !*included || names_a_tag("CK_INCLUDE_TAGS", tags)) &&
           !names_a_tag("CK_EXCLUDE_TAGS", tags);
}

/* Returns how many tests are selected in all the shares. */
static long deal_tests(SRunner *runner, bool cuda, long share, long shares) {
    long dealt = 0;
    Suite *suite = NULL;
    const char *suite_name = "";
    for (int i = 0; i < test_count; i++) {
        if (!is_selected(i, cuda))
            continue;
        if (strcmp(tests[i].suite, suite_name) != 0) {
            suite_name = tests[i].suite;
            suite = suite_create(suite_name);
            srunner_add_suite(runner, suite);
        }
        TCase *one = tcase_create(tests[i].test->name);
        for (int loop = 0; loop < tests[i].loops; loop++)
            if (dealt++ % shares == share)
                tcase_add_loop_test(one, tests[i].test, loop, loop + 1);
        tcase_add_checked_fixture(one, NULL, free_test_objects);
        tcase_set_timeout(one, 900);
        tcase_set_tags(one, tags_of(tests[i].kind));
        suite_add_tcase(suite, one);
    }
    return dealt;
}

/* The parent process must touch neither CUDA nor OpenMP: neither survives a fork. */
int main(int argc, char **argv) {
    char *slash = NULL;
    const long share = argc > 2 ? strtol(argv[2], &slash, 10) : 0;
    const long shares = !slash ? 1 : (*slash == '/' ? strtol(slash + 1, NULL, 10) : 0);
    tests_are_reduced = argc > 1 && strcmp(argv[1], "reduced") == 0;
    const bool cuda = tests_are_reduced || (argc > 1 && strcmp(argv[1], "cuda") == 0);
    if (argc < 2 || (!cuda && strcmp(argv[1], "cpu") != 0) || share < 0 || share >= shares) {
        fprintf(
            stderr,
            "Usage, from the top of the source tree: %s cpu|cuda|reduced [K/N], with K below N\n",
            argv[0]);
        return 2;
    }
    test_options.backend = cuda ? WLSPIC_BACKEND_CUDA : WLSPIC_BACKEND_CPU;
    skipped =
        mmap(NULL, sizeof *skipped, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (skipped == MAP_FAILED)
        abort();
    SRunner *runner = srunner_create(NULL);
    const long selected = deal_tests(runner, cuda, share, shares);
    srunner_run_all(runner, CK_ENV);
    const int failed = srunner_ntests_failed(runner);
    srunner_free(runner);
    if (*skipped > 0)
        printf("%d of those were skipped, as they need another variant.\n", *skipped);
    if (selected == 0)
        fprintf(stderr, "No test matches CK_RUN_SUITE, CK_RUN_CASE and the tags.\n");
    return failed == 0 && selected > 0 ? 0 : 1;
}
