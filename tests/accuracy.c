/* The paper's cases against their bounds. docs/verification.md has the full tables. */
#include "harness.h"
#include "samples.h"

static const int ring_cells[] = {16, 32, 64, 128};

/* Both layouts at two offsets of the grid; at the finest, one of the four. */
LOOP_TEST(LONG, ring_error_is_within_its_bound, 13) {
    static const double bounds[] = {1.7e-3, 4.8e-4, 1.3e-4, 3.6e-5};
    Run *run = run_case("ring", "parameters.n=%d; parameters.shift=%g; bodies.0.layout=%s",
                        ring_cells[_i / 4], _i % 2 ? 0 : 0.37, _i & 2 ? "cartesian" : "fitted");
    ASSERT_BETWEEN(displacement_error(run), 0, bounds[_i / 4]);
}

/* The references are those of an independent prototype of the published method. */
LOOP_TEST(LONG, published_formulation_is_near_its_reference, 4) {
    static const double references[] = {1.1e-2, 3.0e-3, 9.2e-4, 2.9e-4};
    Run *run = run_case("ring", PUBLISHED "parameters.n=%d", 8 << _i);
    ASSERT_BETWEEN(displacement_error(run) / references[_i], 1 / 1.5, 1.5);
}

TEST(LONG, axis_aligned_square_converges_at_second_order) {
    double coarse = displacement_error(run_case("axis_aligned", "parameters.n=16"));
    double middle = displacement_error(run_case("axis_aligned", "parameters.n=32"));
    double fine = displacement_error(run_case("axis_aligned", "parameters.n=64"));
    ASSERT_BETWEEN(log2(coarse / middle), 1.9, 2.2);
    ASSERT_BETWEEN(log2(middle / fine), 1.9, 2.2);
}

/* The rebound of the same prototype is (0.200, 0.176). */
LOOP_TEST(LONG, disk_impact_keeps_its_energy, 2) {
    Run *run = run_case("disk_impact", "time.cfl=%g", _i ? 0.4 : 0.3);
    assert_energy_within(run, 0.95, 1.05);
    double mass = last_in_history(run, "mass");
    ASSERT_NEAR(last_in_history(run, "momentum_x") / mass, 0.200, 0.002);
    ASSERT_NEAR(last_in_history(run, "momentum_y") / mass, 0.176, 0.005);
}

TEST(LONG, spinning_square_keeps_its_energy) {
    assert_energy_within(run_case("spinning_square", AS_WRITTEN), 0.97, 1.01);
}

/* The force 5e6 X has done the work 5e6 X u on each unit of mass. */
TEST(LONG, plate_with_a_hole_stores_the_work_done_and_peaks_at_the_hole) {
    Run *run = run_case("plate_with_hole", "time.end=5e-4");
    const double *across = particle_column(run, "X");
    const double *up = particle_column(run, "Y");
    const double *x = particle_column(run, "x");
    const double *mass = particle_column(run, "mass");
    const double *stress = particle_column(run, "von_mises");
    double work = 0;
    int peak = 0;
    for (int p = 0; p < particle_count(run); p++) {
        work += mass[p] * 5e6 * across[p] * (x[p] - across[p]);
        peak = stress[p] > stress[peak] ? p : peak;
    }
    ASSERT_NEAR(last_in_history(run, "total_energy") / work, 1, 0.02);
    ASSERT_NEAR(hypot(across[peak], up[peak] - 0.5), 0, 0.05);
}
