/* The WLS paper's cases. Errors are against manufactured solutions; the bounds on them, and on
 * energy, are the project's requirements. "The prototype" is a separate program, written from the
 * papers before this one, that shares no code with it. docs/verification.md has the full tables. */
#include "harness.h"
#include "samples.h"

#include <string.h>

static const int ring_cells[] = {16, 32, 64, 128};

/* Both layouts at two offsets of the grid, for each size in turn. */
static void check_ring(int choice) {
    /* Those of linear finite elements, but for the first, which is less. */
    static const double bounds[] = {1.7e-3, 4.3e-4, 1e-4, 2.5e-5};
    Run *run = run_case("ring", "parameters.n=%d; parameters.shift=%g; bodies.0.layout=%s",
                        ring_cells[choice / 4], choice % 2 ? 0 : 0.37,
                        choice & 2 ? "cartesian" : "fitted");
    ASSERT_BETWEEN(displacement_error(run), 0, bounds[choice / 4]);
}

LOOP_TEST(LONG, ring_error_is_within_its_bound, 8) {
    check_ring(_i);
}

LOOP_TEST(STUDY, finer_ring_error_is_within_its_bound, 5) {
    check_ring(8 + _i);
}

/* The references are the prototype's errors with the published method. */
LOOP_TEST(STUDY, published_formulation_is_near_its_reference, 4) {
    static const double references[] = {1.1e-2, 3.0e-3, 9.2e-4, 2.9e-4};
    Run *run = run_case("ring", PUBLISHED "parameters.n=%d", 8 << _i);
    ASSERT_BETWEEN(displacement_error(run) / references[_i], 1 / 1.5, 1.5);
}

/* Each halves the cells twice, from `cells` to a unit length. The adjoint transfer cancels much of
 * its second-order error, so on coarse grids its error may fall faster than that.
 *
 * Two rows fall short in the second halving. On the ellipse the order is 1.75, as the ridge in the
 * fit of the loads leaves an error that does not shrink: with a hundredth of FINE_RIDGE it is 1.92.
 * On the ring it is 1.79, for the short waves that the surface sends out: with wls.filter 0.5 it
 * is 2.05. */
static const struct {
    const char *source, *overrides;
    int cells;
    double least_order, most_order;
    double shortfall; /* that the second halving may have, if the two together have none */
} studies[] = {
    {"axis_aligned_3d", "time.end=0.01", 8, 1.8, 4, 0},
    {"loaded_sphere", "", 8, 1.8, 3, 0},
    {"axis_aligned", "", 16, 1.9, 3, 0},
    {"axis_aligned", "method=cpgimp", 8, 1.9, 2.3, 0},
    {"ellipse", "", 16, 1.8, 2.3, 0.1},
    {"ring",
     "materials.rubber.poisson_ratio=0.3; grid.min=[0, 0]; walls={x_min: symmetry, y_min: "
     "symmetry}",
     16, 1.8, 2.4, 0.1},
    {"vortex", "", 16, 1.8, 2.3, 0},
    {"bar", "method=wls; bodies.0.particles_per_cell=2; parameters.v0=1e-4; time={end: 0.6}", 16,
     1.8, 4, 0},
};

static double study_error(int study, int level) {
    return displacement_error(run_case(studies[study].source, "parameters.n=%d; %s",
                                       studies[study].cells << level, studies[study].overrides));
}

static void assert_order(int study, double coarse, double fine, int halvings) {
    ASSERT_BETWEEN(log2(coarse / fine) / halvings, studies[study].least_order,
                   studies[study].most_order);
}

LOOP_TEST(LONG, error_falls_at_second_order, COUNT(studies)) {
    assert_order(_i, study_error(_i, 0), study_error(_i, 1), 1);
}

LOOP_TEST(STUDY, error_goes_on_falling_at_second_order, COUNT(studies)) {
    const double finest = study_error(_i, 2);
    ASSERT_BETWEEN(log2(study_error(_i, 1) / finest),
                   studies[_i].least_order - studies[_i].shortfall, studies[_i].most_order);
    assert_order(_i, study_error(_i, 0), finest, 2);
}

/* The prototype's errors at 8, 16, 32 and 64 cells to a unit length. */
static const struct {
    const char *source, *method;
    double error[4];
} gimp_references[] = {
    {"ring", "gimp", {6.6e-3, 3.6e-3, 3.5e-3, 2.2e-3}},
    {"ring", "cpgimp", {7.0e-3, 3.6e-3, 3.1e-3, 2.1e-3}},
    {"axis_aligned", "gimp", {2.65e-2, 1.04e-2, 5.3e-3, 7.0e-3}},
    {"axis_aligned", "cpgimp", {1.63e-2, 4.08e-3, 1.01e-3, 2.55e-4}},
};

static void check_gimp_reference(int which, int level) {
    Run *run = run_case(gimp_references[which].source, "method=%s; parameters.n=%d",
                        gimp_references[which].method, 8 << level);
    ASSERT_NEAR(displacement_error(run) / gimp_references[which].error[level], 1, 0.2);
}

LOOP_TEST(LONG, gimp_is_near_its_reference, 3 * COUNT(gimp_references)) {
    check_gimp_reference(_i / 3, _i % 3);
}

LOOP_TEST(STUDY, it_is_on_the_finest_grid_too, COUNT(gimp_references)) {
    check_gimp_reference(_i, 3);
}

/* 1.6e-3 is the prototype's GIMP error on this grid. */
TEST(STUDY, on_the_finest_ring_wls_is_forty_times_closer_than_gimp) {
    double gimp = displacement_error(run_case("ring", "parameters.n=128; method=gimp"));
    ASSERT_NEAR(gimp / 1.6e-3, 1, 0.2);
    ASSERT_BETWEEN(displacement_error(run_case("ring", "parameters.n=128")), 0, gimp / 40);
}

/* Without the traction the error would stay near the amplitude, 0.05. The surface from volume is
 * only as smooth as the layout, so it gets a shape that the particles can follow. */
LOOP_TEST(STUDY, tractions_reach_bodies_that_have_no_surface_particles, 2) {
    const char *method = _i ? "method=gimp"
                            : "wls.surface=volume; bodies.0.layout=fitted; bodies.0.shape={disk: "
                              "{center: [0, 0], radius: 0.6}}";
    double coarse = displacement_error(run_case("ellipse", "%s; parameters.n=16", method));
    double fine = displacement_error(run_case("ellipse", "%s; parameters.n=64", method));
    ASSERT_BETWEEN(fine, 0, fmin(coarse / 2, 2.5e-3));
}

LOOP_TEST(STUDY, single_precision_is_as_accurate_near_and_far_from_the_origin, 4) {
    const char *moved =
        "method=%s; precision=%s; parameters.c=%d;"
        "parameters.R=sqrt((X - c)^2 + (Y - c)^2); bodies.0.shape.ring.center=[c, c];"
        "grid.min=[c - 1.25, c - 1.25]; grid.max=[c + 1.25, c + 1.25];"
        "bodies.0.manufactured.displacement=[s*(X - c), s*(Y - c)]";
    const char *method = _i / 2 ? "gimp" : "wls";
    ASSERT_NEAR(displacement_error(run_case("ring", moved, method, "single", _i % 2 * 4096)) /
                    displacement_error(run_case("ring", moved, method, "double", 0)),
                1, 0.1);
}

TEST(STUDY, tumbling_cube_keeps_its_energy) {
    assert_energy_within(run_case("tumbling_cube", "parameters.n=20"), 0.97, 1.03);
}

/* Without friction the disk keeps its speed of 0.2 along the floor. Its speed off the floor is that
 * of the finite elements in scripts/disk_rebound.py, which shares no code with the solver: 0.1747,
 * 0.1733, 0.1725 and 0.1721 as they are halved. The differences halve too, so the limit is 0.1717.
 */
LOOP_TEST(LONG, disk_impact_keeps_its_energy, 2) {
    Run *run = run_case("disk_impact", "time.cfl=%g", _i ? 0.4 : 0.3);
    assert_energy_within(run, 0.95, 1.05);
    double mass = last_in_history(run, "mass");
    ASSERT_NEAR(last_in_history(run, "momentum_x") / mass, 0.200, 0.002);
    ASSERT_NEAR(last_in_history(run, "momentum_y") / mass, 0.1717, 0.005);
}

/* Particles that all sit off centre in their cells make waves grow, but for wls.curvature. */
LOOP_TEST(LONG, a_body_that_stays_put_is_stable_wherever_its_lattice_lies, 4) {
    const double shift = (double[]){0.015, 0.022, 0.03, 0.07}[_i];
    Run *run = run_case(BLOCK_CASE,
                        "time.end=30; bodies.0.layout=fitted;"
                        "bodies.0.shape={box: {min: [%g, %g], max: [%g, %g]}};"
                        "bodies.0.velocity=[1e-8*sin(900*X*Y), 1e-8*cos(700*X*X + 300*Y)]",
                        0.1 + shift, 0.1 + shift, 1.7 + shift, 1.7 + shift);
    assert_energy_within(run, 0, 1.01);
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
