/* Rigid tools with sharp edges in plastic solids, against slip-line theory. */
#include "harness.h"
#include "host/driver/setup/create.h"
#include "samples.h"

/* How far the deepest particle of the first body lies in a convex polygon, in cells. */
static double depth_in_tool(Run *run, const double (*corners)[2], int count) {
    const double *x = particle_column(run, "x");
    const double *y = particle_column(run, "y");
    const double *body = particle_column(run, "body");
    double deepest = -INFINITY;
    for (int p = 0; p < particle_count(run); p++) {
        double depth = body[p] == 0 ? INFINITY : -INFINITY;
        for (int i = 0; i < count; i++) {
            const double *from = corners[i];
            const double along[2] = {corners[(i + 1) % count][0] - from[0],
                                     corners[(i + 1) % count][1] - from[1]};
            depth = fmin(depth, (along[0] * (y[p] - from[1]) - along[1] * (x[p] - from[0])) /
                                    hypot(along[0], along[1]));
        }
        deepest = fmax(deepest, depth);
    }
    return deepest / wlspic_get_summary(run)->cell_size;
}

/* The velocity jumps at a punch's edge, and the grid spreads that over a cell. So the force is too
 * high, in proportion to the cell. docs/limits.md has the figures. */
TEST(STUDY, a_punch_tends_to_its_limit_force) {
    static const double tool[][2] = {{-1, -0.06}, {1, -0.06}, {1, 0.74}, {-1, 0.74}};
    double excess[2];
    for (int level = 0; level < 2; level++) {
        Run *run = run_case("punch", "parameters.n=%d", 8 << level);
        excess[level] = mean_in_history(run, "punch_force_y", 2.4, 3) / (2 + M_PI) - 1;
        ck_assert(depth_in_tool(run, tool, 4) < 0.25);
    }
    ASSERT_BETWEEN(excess[1], 0, fmin(0.06, 0.75 * excess[0]));
}

/* The force is 2.02 times the depth, whose mean is 0.75 in the second half of the run. */
static double wedge_excess(const Run *run, double width) {
    assert_sound(run);
    return mean_in_history(run, "wedge_force_y", 2, 4) / (2.02 * 0.75 * width) - 1;
}

TEST(LONG, a_wedge_parts_the_material_along_a_symmetry_wall) {
    ASSERT_NEAR(wedge_excess(run_case("wedge", "parameters.n=4"), 1), 0, 0.15);
}

TEST(STUDY, a_wedge_tends_to_its_force) {
    const double tool[][2] = {{0, -1}, {2 * tan(M_PI / 6), 1}, {-2 * tan(M_PI / 6), 1}};
    double excess[2];
    for (int level = 0; level < 2; level++) {
        Run *run = run_case("wedge", "parameters.n=%d", 8 << level);
        excess[level] = wedge_excess(run, 1);
        ck_assert(depth_in_tool(run, tool, 3) < 0.25);
    }
    ASSERT_NEAR(excess[0], 0, 0.15);
    ASSERT_NEAR(excess[1], 0, fabs(excess[0]));
}

LOOP_TEST(STUDY, so_does_a_whole_wedge_off_the_grid_lines, 2) {
    const char *const overrides[] = {
        "grid.min.0=-4; bodies.0.shape.box.min.0=-4;"
        "bodies.1.shape.polygon.points=[[0.037, 0], [1.1917, 2], [-1.1177, 2]]",
        "dimension=3; parameters.n=4; grid.min=[-3, -2, 0]; grid.max=[3, 2.5, 0.75];"
        "walls.z_min=symmetry; walls.z_max=symmetry; bodies.1.rigid.velocity=[0, -d/T, 0];"
        "bodies.0.shape.box={min: [-3, -2, 0], max: [3, 0, 0.75]};"
        "bodies.1.shape={intersection: [{implicit: (X - 0.05)*cos(pi/6) - Y/2},"
        " {implicit: (0.05 - X)*cos(pi/6) - Y/2}, {box: {min: [-2, -1, -1], max: [2, 2, 2]}}]}"};
    ASSERT_NEAR(wedge_excess(run_case("wedge", "%s", overrides[_i]), _i ? 1.5 : 2), 0, 0.15);
}

/* Lee and Shaffer's force is k t (1 + cot phi), with phi = 45 degrees + rake - atan(mu). To turn
 * the chip takes density t (v cos(rake) / cos(phi - rake))^2 more. */
static double cutting_excess(const Run *run, double friction) {
    const double rake = M_PI / 9;
    const double phi = M_PI / 4 + rake - atan(friction);
    const double force = 0.5 * (1 + 1 / tan(phi)) + 0.25 * pow(cos(rake) / cos(phi - rake) / 3, 2);
    assert_sound(run);
    ck_assert_int_eq(wlspic_get_summary(run)->hand_overs, 0);
    return -mean_in_history(run, "tool_force_x", 2.4, 6) / force - 1;
}

TEST(STUDY, a_cut_tends_to_its_force) {
    const double tool[][2] = {{2, -0.5}, {2 - 2 * tan(M_PI / 9), 1.5}, {0.5, 1.5}, {0.5, -0.3}};
    double excess[2];
    for (int level = 0; level < 2; level++) {
        Run *run = run_case("cutting", "parameters.n=%d", 4 << level);
        excess[level] = cutting_excess(run, 0);
        ASSERT_NEAR(-mean_in_history(run, "tool_force_x", 2.4, 6) / 0.715, 1, 0.3);
        ck_assert(depth_in_tool(run, tool, 4) < 0.25);
    }
    ASSERT_NEAR(excess[1], 0, fabs(excess[0]));
}

TEST(STUDY, friction_raises_it) {
    Run *run = run_case("cutting", "contact.friction=0.3");
    ASSERT_NEAR(cutting_excess(run, 0.3), 0, 0.3);
}

/* A smooth tool with a rake of 20 degrees, which moves along x if s is 1 and back if it is -1. */
#define PLANING                                                                            \
    "parameters: {s: 1, depth: 0.5}\n"                                                     \
    "grid: {min: [-3, -1.5], max: [3, 2], cell_size: 0.125}\n"                             \
    "walls: {y_min: fixed, x_min: fixed, x_max: fixed}\n"                                  \
    "time: {end: 2}\n"                                                                     \
    "materials:\n"                                                                         \
    "  m: {model: j2_plastic, youngs_modulus: 100, poisson_ratio: 0.3, density: 0.5,"      \
    " yield_stress: 1.7}\n"                                                                \
    "bodies:\n"                                                                            \
    "  - {material: m, shape: {box: {min: [1.5*s - 1.5, -1.5], max: [1.5*s + 1.5, 0]}}}\n" \
    "  - {name: tool, rigid: {velocity: [0.4*s, 0]},"                                      \
    " shape: {polygon: {points: [[0, -depth], [-0.73*s, 1.5], [-1.5*s, 1.5], [-1.5*s, -0.3]]}}}\n"

/* The depths cross a cell, and two of them all but follow a row of particles. Over the depth,
 * Merchant's force is 1.37, and Lee and Shaffer's 1.44. */
LOOP_TEST(LONG, a_cut_does_not_depend_on_where_particles_lie, 10) {
    const double depth = 0.5075 + 0.0125 * _i;
    double force[2];
    for (int side = 0; side < 2; side++) {
        const int s = 1 - 2 * side;
        Run *run = run_case(PLANING, "parameters={s: %d, depth: %g}", s, depth);
        force[side] = -s * mean_in_history(run, "tool_force_x", 1.4, 2);
        ck_assert_int_eq(wlspic_get_summary(run)->hand_overs, 0);
        assert_sound(run);
    }
    ASSERT_NEAR(force[0] / force[1], 1, 0.02);
    ASSERT_BETWEEN(force[0] / depth, 0.95 * 1.37, 1.05 * 1.44);
}

/* Rakes of 34 and 5 degrees, and a tool with friction that sinks as it goes. */
LOOP_TEST(STUDY, nor_do_those_of_other_tools, 3) {
    static const char *const tools[] = {
        "bodies.1.shape.polygon.points=[[0, -depth], [-1.4, 1.5], [-1.9, 1.5], [-1.9, -0.4]]",
        "bodies.1.shape.polygon.points=[[0, -depth], [-0.17, 1.5], [-1.5, 1.5], [-1.5, -0.25]];"
        "materials.m={model: drucker_prager, youngs_modulus: 100, poisson_ratio: 0.3,"
        " density: 0.5, cohesion: 1, friction_angle: 0}",
        "contact.friction=0.15; bodies.1.rigid.velocity=[0.4, -0.03]"};
    static const double depths[] = {0.562, 0.528, 0.531, 0.59, 0.594}; /* the first between rows */
    double per_depth[COUNT(depths)];
    for (int d = 0; d < COUNT(depths); d++) {
        Run *run = run_case(PLANING, "parameters.depth=%g; %s", depths[d], tools[_i]);
        per_depth[d] = mean_in_history(run, "tool_force_x", 1.4, 2) / depths[d];
        ASSERT_NEAR(per_depth[d] / per_depth[0], 1, 0.05);
        assert_sound(run);
    }
}

/* A smooth cone of 60 degrees and unit diameter, in Tresca's clay with G = 50 su. */
#define CONE                                                                              \
    "geometry: axisymmetric\n"                                                            \
    "grid: {min: [0, -10], max: [6, 9], cell_size: 1/6}\n"                                \
    "walls: {x_max: symmetry, y_min: fixed}\n"                                            \
    "time: {end: 12}\n"                                                                   \
    "materials:\n"                                                                        \
    "  clay: {model: mohr_coulomb, youngs_modulus: 145, poisson_ratio: 0.45, density: 1," \
    " cohesion: 1, friction_angle: 0}\n"                                                  \
    "bodies:\n"                                                                           \
    "  - {material: clay, shape: {box: {min: [0, -10], max: [6, 0]}}}\n"                  \
    "  - {name: cone, rigid: {velocity: [0, -0.5]},"                                      \
    " shape: {polygon: {points: [[0, 0], [0.5, 0.866], [0.5, 8], [-0.5, 8], [-0.5, 0.866]]}}}\n"

TEST(STUDY, a_cone_cuts_clay) {
    Run *run = run_case(CONE, AS_WRITTEN);
    ASSERT_BETWEEN(mean_in_history(run, "cone_force_y", 10, 12) / (M_PI / 4), 8.5, 10.5);
    ck_assert_int_eq(wlspic_get_summary(run)->hand_overs, 0);
    assert_sound(run);
}

TEST(HOST, clay_in_a_run_of_an_earlier_version_stays_granular) {
    Run *earlier = start_case(CONE, "grid.cell_size=0.5");
    Run *resumed = start_case(CONE, "grid.cell_size=0.5");
    ASSERT_OK(set_up_by_earlier_rules(earlier, &error));
    step_case(earlier, 2);
    ASSERT_OK(wlspic_save(earlier, scratch_file(), &error));
    ASSERT_OK(wlspic_restore(resumed, scratch_file(), &error));
    const wlspic_summary *summary = wlspic_get_summary(resumed);
    ASSERT_CONTAINS(summary->warnings[summary->warning_count - 1], "clay as loose grains");
    step_case(earlier, 2);
    step_case(resumed, 2);
    ck_assert_mem_eq(particle_column(resumed, "vy"), particle_column(earlier, "vy"),
                     particle_count(earlier) * sizeof(double));
}

TEST(LONG, a_wedge_that_bends_a_sheet_does_not_cut_it) {
    Run *run = run_case(
        "wedge",
        "parameters.n=4; walls={x_min: symmetry};"
        "bodies.0.shape.box={min: [0, -0.75], max: [3.5, 0]}; parameters.d=0.8; parameters.T=8;"
        "bodies.0.constraints=[{where: X >= 3.5, velocity: [free, 0]}]");
    ck_assert_int_eq(wlspic_get_summary(run)->warning_count, 0);
    double most = 0;
    const double *flow = particle_column(run, "plastic_strain");
    for (int p = 0; p < particle_count(run); p++)
        most = fmax(most, flow[p]);
    ck_assert(most > 0.05);
}

/* The two faces of a new cut coincide, so round-off must not decide whether they press. */
TEST(HOST, round_off_does_not_change_a_cut) {
    const double *first = NULL;
    for (int i = 0; i < 12; i++) {
        Run *run = start_case(BLOCK_CASE, KNIFE_WITHIN "materials.soft.youngs_modulus=%.17g",
                              1000 * (1 + 3e-16 * i));
        step_case(run, 8);
        const double *x = particle_column(run, "x");
        first = first ? first : x;
        for (int p = 0; p < particle_count(run); p++)
            ASSERT_NEAR(x[p], first[p], 1e-13);
    }
}
