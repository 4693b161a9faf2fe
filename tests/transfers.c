/* What WLS's adjoint transfer conserves and keeps homogeneous, and the keys that choose a transfer.
 */
#include "harness.h"
#include "samples.h"

static const char *const schemes[] = {"cd", "usf", "usl", "musl"};

/* A velocity with no symmetry, and waves too short for the grid. */
#define ROUGH_MOTION \
    "time.end=0.2; bodies.0.velocity=[0.01*exp(10*(X - 0.91)) - 0.1*Y, 0.02*sin(30*X*Y) + 0.1*X];"

static double change_in(const Run *run, const char *name) {
    return last_in_history(run, name) / history_column(run, name)[0] - 1;
}

LOOP_TEST(BACKEND, momentum_and_angular_momentum_are_conserved, COUNT(schemes)) {
    Run *run =
        run_case(BLOCK_CASE, ROUGH_MOTION "time.scheme=%s; wls.keep_geometry=false", schemes[_i]);
    ASSERT_NEAR(change_in(run, "momentum_x"), 0, 1e-11);
    ASSERT_NEAR(change_in(run, "momentum_y"), 0, 1e-11);
    ASSERT_NEAR(change_in(run, "angular_momentum_z"), 0, 1e-5);
}

/* Its forces have no torque about the places of the nodes, and the particles follow those only to
 * second order. */
TEST(LONG, a_kept_geometry_conserves_angular_momentum_to_second_order) {
    double change[2];
    for (int level = 0; level < 2; level++) {
        Run *run = run_case(BLOCK_CASE, ROUGH_MOTION "grid.cell_size=%g", level ? 0.025 : 0.1);
        ASSERT_NEAR(change_in(run, "momentum_x"), 0, 1e-11);
        ASSERT_NEAR(change_in(run, "momentum_y"), 0, 1e-11);
        change[level] = change_in(run, "angular_momentum_z");
    }
    ASSERT_NEAR(change[0], 0, 1e-4);
    ASSERT_NEAR(change[1] / change[0], 0, 1.0 / 8);
}

/* With no Poisson effect, a stress along x leaves the other faces free. It is (1.2^2 - 1) 500
 * / 1.2. In 3D the facets bevel the long edges, so the block's section is too small for the whole
 * of its load; the test after this one has that. */
#define PRESTRETCHED \
    "materials.soft.poisson_ratio=0; time.end=0.2; parameters={u: 0.2*(X - 0.6), push: 220/1.2};"
#define PULLED_3D                                                           \
    BLOCK_3D "bodies.0.displacement=[u, 0, 0];"                             \
             "bodies.0.loads=[{where: X >= 0.81, traction: [push, 0, 0]}];" \
             "bodies.0.constraints=[{name: grip, where: X <= 0.51, velocity: [0, 0, free]}];"
LOOP_TEST(BACKEND, a_uniform_stress_is_at_rest_between_a_grip_and_a_load, 3) {
    static const char *const blocks[] = {
        BLOCK_1D "bodies.0.displacement=[u]; bodies.0.loads=[{where: X >= 1.31, traction: [push]}];"
                 "bodies.0.constraints=[{name: grip, where: X <= 0.51, velocity: [0]}]",
        "bodies.0.displacement=[u, 0]; bodies.0.loads=[{where: X >= 0.91, traction: [push, 0]}];"
        "bodies.0.constraints=[{name: grip, where: X <= 0.51, velocity: [0, free]}]",
        PULLED_3D "time.end=0.1; wls.exact_loads=false"};
    Run *run = run_case(BLOCK_CASE, PRESTRETCHED "%s", blocks[_i]);
    const double *stress = particle_column(run, "sxx");
    const double *velocity = particle_column(run, "vx");
    for (int p = 0; p < particle_count(run); p++) {
        ASSERT_NEAR(stress[p] / (220 / 1.2), 1, 1e-4);
        ASSERT_NEAR(velocity[p], 0, 1e-5); /* unbalanced, the stress would give 0.18 */
    }
    const double area = (double[]){1, 0.4, 0.09}[_i];
    ASSERT_NEAR(last_in_history(run, "grip_force_x") / (-220 / 1.2 * area), 1, _i ? 0.03 : 1e-9);
}

/* The grip then bears the true load, and the stress is too high by the share of the section that
 * the bevels cut off. That is of second order in the cell size. */
LOOP_TEST(LONG, a_bevelled_section_bears_the_whole_load, 2) {
    const double cells = 3 << _i;
    Run *run = run_case(
        BLOCK_CASE, PRESTRETCHED PULLED_3D "grid.cell_size=%g; damping=8; time.end=4", 0.3 / cells);
    ASSERT_NEAR(last_in_history(run, "grip_force_x") / (-220 / 1.2 * 0.09), 1, 1e-3);
    const double *stress = particle_column(run, "sxx");
    double mean = 0;
    for (int p = 0; p < particle_count(run); p++)
        mean += stress[p] / particle_count(run);
    /* A bevel takes at most half a cell from each of the section's four corners. */
    ASSERT_BETWEEN(mean / (220 / 1.2), 1, 1 / (1 - 2 / (cells * cells)));
}

/* A uniform stretch is all in the displacement, so the two ways to F agree. */
TEST(BACKEND, f_from_the_displacement_is_exact_for_a_uniform_stretch) {
    Run *run =
        run_case(BLOCK_CASE, "wls.from_displacement=1; materials.soft.youngs_modulus=1e-12;"
                             "time={end: 0.2, step: 0.05}; bodies.0.velocity=[X, 0.5*Y - X]");
    const double *volume_ratio = particle_column(run, "J");
    for (int p = 0; p < particle_count(run); p++)
        ASSERT_NEAR(volume_ratio[p], 1.2 * 1.1, 1e-9);
}

TEST(LONG, f_from_the_displacement_converges_on_the_ring) {
    double error[2];
    for (int i = 0; i < 2; i++)
        error[i] = displacement_error(
            run_case("ring", "wls.from_displacement=1; parameters.n=%d", 8 << i));
    ASSERT_BETWEEN(error[0] / error[1], 3, 8);
    ck_assert(error[1] > 2 * displacement_error(run_case("ring", "parameters.n=16")));
}

LOOP_TEST(HOST, keys_of_the_direct_transfer_select_it, 5) {
    static const char *const keys[] = {"surface=volume", "quadrature=centroid", "extension=false",
                                       "curvature=false", "trigger_weight=0.2"};
    const char *moving = "time.end=0.1; bodies.0.velocity=[0.1*sin(5*Y), 0]";
    ASSERT_NEAR(
        last_in_history(run_case(BLOCK_CASE, "%s; wls.%s", moving, keys[_i]), "strain_energy"),
        last_in_history(run_case(BLOCK_CASE, "%s; wls.%s; wls.transfer=direct", moving, keys[_i]),
                        "strain_energy"),
        0);
    ASSERT_CONTAINS(
        case_failure(WLSPIC_BAD_INPUT, BLOCK_CASE, "wls.transfer=adjoint; wls.%s", keys[_i]),
        "must be 'direct'");
    ASSERT_CONTAINS(
        case_failure(WLSPIC_BAD_INPUT, BLOCK_CASE, "wls.from_displacement=0.1; wls.%s", keys[_i]),
        "needs the adjoint transfer");
}
