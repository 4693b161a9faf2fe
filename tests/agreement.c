/* The same results from both back ends, from any number of threads, and in any warp order. */
#include "harness.h"
#include "samples.h"

#include <stdlib.h>

/* The largest difference, relative to the largest value (less `base`) in the reference. */
static double difference(const double *values, const double *reference, const double *base,
                         int count) {
    double largest = 0;
    double worst = 0;
    for (int i = 0; i < count; i++) {
        ck_assert(isfinite(values[i]));
        largest = fmax(largest, fabs(reference[i] - (base ? base[i] : 0)));
        worst = fmax(worst, fabs(values[i] - reference[i]));
    }
    ck_assert(largest > 0);
    return worst / largest;
}

static void assert_agreement(Run *run, Run *reference, double tolerance) {
    static const char *const columns[][2] = {{"x", "X"},   {"vx", NULL}, {"sxx", NULL}, {"J", NULL},
                                             {"y", "Y"},   {"vy", NULL}, {"sxy", NULL}, {"z", "Z"},
                                             {"vz", NULL}, {"syz", NULL}};
    static const char *const totals[] = {"time", "kinetic_energy", "strain_energy"};
    ck_assert_int_eq(wlspic_get_summary(run)->steps, wlspic_get_summary(reference)->steps);
    ck_assert_int_eq(row_count(run), row_count(reference));
    for (int c = 0; c < 1 + 3 * wlspic_get_summary(run)->dimension; c++) {
        const double *base = columns[c][1] ? particle_column(reference, columns[c][1]) : NULL;
        check_near(__FILE__, __LINE__, columns[c][0],
                   difference(particle_column(run, columns[c][0]),
                              particle_column(reference, columns[c][0]), base, particle_count(run)),
                   0, tolerance);
    }
    for (int c = 0; c < COUNT(totals); c++)
        check_near(__FILE__, __LINE__, totals[c],
                   difference(history_column(run, totals[c]), history_column(reference, totals[c]),
                              NULL, row_count(run)),
                   0, tolerance);
}

static Run *run_steps(const char *source, const char *overrides, int steps) {
    Run *run = start_case(source, "%s", overrides);
    step_case(run, steps);
    ck_assert_int_eq(wlspic_get_summary(run)->steps, steps);
    ck_assert_int_ge(wlspic_get_summary(run)->sorts, 2);
    return run;
}

/* The disk starts close enough to hit the floor within its steps. */
#define NEAR_DISK "parameters.n=24; bodies.0.shape.disk.center=[0.3, 0.26];"
static const struct {
    const char *source, *overrides;
    int steps;
    double tolerance;
} pairs[] = {
    {"ring", "parameters.n=16", 50, 1e-10},
    {"disk_impact", NEAR_DISK, 80, 1e-10},
    {"disk_impact", NEAR_DISK PUBLISHED, 50, 1e-10},
    {"disk_impact", NEAR_DISK "precision=single", 50, 1e-3},
    {"plate_with_hole", "parameters.n=12", 120, 1e-10},
};

/* On a real GPU the order of warps is the hardware's, and both passes are alike. */
LOOP_TEST(AGREEMENT, cuda_agrees_with_the_cpu_in_both_warp_orders, COUNT(pairs)) {
    Run *forward = run_steps(pairs[_i].source, pairs[_i].overrides, pairs[_i].steps);
    setenv("GPUSIM_WARP_ORDER", "reverse", 1);
    Run *reverse = run_steps(pairs[_i].source, pairs[_i].overrides, pairs[_i].steps);
    test_options.backend = WLSPIC_BACKEND_CPU;
    Run *cpu = run_steps(pairs[_i].source, pairs[_i].overrides, pairs[_i].steps);
    ck_assert_str_eq(wlspic_get_summary(forward)->backend, "cuda");
    assert_agreement(forward, cpu, pairs[_i].tolerance);
    assert_agreement(reverse, forward, 0);
}

TEST(HOST, any_number_of_threads_gives_the_same_bits) {
    test_options.threads = 1;
    Run *one = run_steps("disk_impact", AS_WRITTEN, 200);
    test_options.threads = 3;
    assert_agreement(run_steps("disk_impact", AS_WRITTEN, 200), one, 0);
}

TEST(HOST, narrower_instruction_sets_agree_with_the_widest) {
    Run *widest = run_steps("disk_impact", NEAR_DISK, 80);
    setenv("WLSPIC_VECTORS", "baseline", 1);
    Run *baseline = run_steps("disk_impact", NEAR_DISK, 80);
    ASSERT_CONTAINS(wlspic_get_summary(baseline)->device, "baseline");
    assert_agreement(baseline, widest, 1e-10);
}

TEST(BACKEND, pausing_and_looking_changes_nothing) {
    Run *unbroken = run_steps("disk_impact", NEAR_DISK, 40);
    Run *paused = start_case("disk_impact", NEAR_DISK);
    for (int part = 0; part < 8; part++) {
        step_case(paused, 5);
        particle_column(paused, "vx");
    }
    assert_agreement(paused, unbroken, 0);
}
