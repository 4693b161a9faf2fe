/* Case files and overrides, right and wrong. */
#include "harness.h"
#include "samples.h"

#include <stdio.h>

/* Each row replaces some text of BLOCK_CASE, and gives the start and a part of the message. */
static const char *const mistakes[][4] = {
    {"cell_size", "cellsize", "case.yaml:2:34: unknown key", "did you mean 'cell_size'?"},
    {"time:", "tiem:", "case.yaml:3:1: unknown key", "did you mean 'time'?"},
    {"neo_hookean", "neohookean", "case.yaml:5:17: materials.soft.model", "'neo_hookean'?"},
    {"material: soft", "material: sotf", "case.yaml:8:15: bodies.0.material", "'soft'?"},
    {"{box:", "{bx:", "case.yaml:9:13: unknown key", "did you mean 'box'?"},
    {"0.1}", "[1]}", "case.yaml:2:45: grid.cell_size", "must be a number"},
    {"0.1}", "-0.1}", "case.yaml:2:45: grid.cell_size", "greater than 0"},
    {"0.1}", "1/0}", "case.yaml:2:45: grid.cell_size", "finite"},
    {"0.1}", "X}", "case.yaml:2:45: grid.cell_size", "must be a constant"},
    {"0.1}", "1e-9}", "case.yaml:2:45: grid.cell_size", "cells along x"},
    {"0.1}", "1/nn}", "case.yaml:2:47: unknown name", "'nn'"},
    {"0.1}", "min(1, 2)}", "case.yaml:2:45:", "quote an expression"},
    {"[0, 0]", "[0, 0, 0]", "case.yaml:2:13: grid.min", "a list of 2"},
    {"[2, 2]", "[2, -2]", "case.yaml:2:26: grid.max", "along y"},
    {"{end: 0.5}", "0.5", "case.yaml:3:7: time", "must be a map"},
    {"{end: 0.5}", "{}", "case.yaml:3:7: time", "needs the key 'end'"},
    {"0.5}", "0.5, step: adaptiv}", "case.yaml:3:24: time.step", "did you mean 'adaptive'?"},
    {"0.5}", "0.5, end: 1}", "case.yaml:3:18:", "given twice"},
    {"version: 1", "version: 2", "case.yaml:1:10:", "reads version 1"},
    {"version: 1", "method: wsl", "case.yaml:1:9:", "did you mean 'wls'?"},
    {"version: 1", "walls: {x_min: fixd}", "case.yaml:1:16:", "did you mean 'fixed'?"},
    {"version: 1", "walls: {z_min: fixed}", "case.yaml:1:9:", "unknown key 'z_min'"},
    {"version: 1", "parameters: {a: b, b: a}", "case.yaml:1:23:", "in terms of itself"},
    {"version: 1", "parameters: {t: 1}", "case.yaml:1:14:", "cannot name a parameter"},
    {"version: 1", "output: {frames: 2.5}", "case.yaml:1:18:", "whole number"},
    {"version: 1", "output: {final_csv: ture}", "case.yaml:1:21:", "did you mean 'true'?"},
    {"version: 1", "gravity: *g", "case.yaml:1:10:", "no anchor"},
    {"name: block", "particles_per_cell: 5", "case.yaml:7:25:", "such as 4 or 9"},
    {"name: block", "displacement: [-2*X + 1.4, 0]", "case.yaml:7:5: step 0", "inverted"},
    {"name: block", "velocity: [sqrt(-X), 0]", "case.yaml:7:5: step 0", "not a number"},
    {"0.91, 0.92", "2.5, 0.92", "case.yaml:7:5:", "out of the grid through x_max"},
    {"0.91, 0.92", "0.511, 0.92", "case.yaml:7:5:", "has no particles"},
    {"ratio: 0.3", "ratio: 0,3", "case.yaml:5:69:", "numbers take a decimal point"},
    {"ratio: 0.3", "ratio: 0.5", "case.yaml:5:67:", "waves are infinitely fast"},
    {"{end: 0.5}", "{end: 0.5, End: 1}", "case.yaml:3:18:", "given twice"},
    {"{end: 0.5}", "\n  end: 0,5", "case.yaml:4:9:", "a decimal point"},
    {"[0, 0]", "[\u22121, 0]", "case.yaml:2:14:", "a typeset dash"},
    {"time: ", "time:\u00a0", "case.yaml:3:", "a no-break space"},
    {"{end: 0.5}", "{end: 1e999}", "case.yaml:3:13:", "a smaller or shorter number"},
    {"version: 1", "wls:\n  hand_over:\n\tfilter: 0", "case.yaml:2:3:", "the width of a tab"},
    {"name: block", "loads: [{where: X > 5, pressure: 1}]", "case.yaml:7:21:", "selects no part"},
    {"name: block", "constraints: [{where: X > 5, velocity: [0, 0]}]",
     "case.yaml:7:27:", "selects no part"},
    {"[2, 2]", "[2, 2", "case.yaml:2:47: not valid YAML", "from line 2"},
    {"block", "caf\xe9", "case.yaml:7:11:", "UTF-8"},
};

LOOP_TEST(HOST, mistakes_give_place_cause_and_nearest_name, COUNT(mistakes)) {
    const char *const *row = mistakes[_i];
    const char *original = BLOCK_CASE;
    const char *at = strstr(original, row[0]);
    char text[1024];
    snprintf(text, sizeof text, "%.*s%s%s", (int)(at - original), original, row[1],
             at + strlen(row[0]));
    const char *message = case_failure(WLSPIC_BAD_INPUT, text, "dimension=2");
    ck_assert_msg(strncmp(message, row[2], strlen(row[2])) == 0, "%s", message);
    ASSERT_CONTAINS(message, row[3]);
}

static const char *const wrong_overrides[][2] = {
    {"grid.cel_size=1", "--set grid.cel_size=1: unknown key 'cel_size' in grid; did you mean"},
    {"parameters.m=64", "neither has nor uses a parameter 'm'"},
    {"bodies.rign.material=rubber", "did you mean 'ring'?"},
    {"bodies.1.material=rubber", "bodies has no item '1'"},
    {"time.end.x=1", "time.end is a single value"},
    {"grid..min=1", "dotted path"},
    {"grid.min=[0, 0", "--set grid.min=[0, 0: not valid YAML"},
    {"bodies.0.velocity=[1, 0]", "follows from 'manufactured'"},
    {"walls.x_max=fixed; grid.cell_size=0.3", "must lie on a grid line; 2.5/9 would do"},
    {"bodies.0.layout=fitted; bodies.0.shape={implicit: R - 1}", "only for a disk"},
};

LOOP_TEST(HOST, wrong_overrides_are_named, COUNT(wrong_overrides)) {
    const char *message = case_failure(WLSPIC_BAD_INPUT, "ring", "%s", wrong_overrides[_i][0]);
    ASSERT_CONTAINS(message, wrong_overrides[_i][1]);
}

TEST(HOST, overrides_reach_bodies_by_name_and_lists_by_index) {
    Run *run = start_case(BLOCK_CASE, "bodies.block.velocity=[if(X > 0, v, 0), 0];"
                                      "parameters.v=2*w; parameters.w=1.5;"
                                      "bodies.0.velocity.1=-1");
    ASSERT_NEAR(particle_column(run, "vx")[0], 3, 0);
    ASSERT_NEAR(particle_column(run, "vy")[0], -1, 0);
}

TEST(HOST, json_and_anchors_are_read) {
    Run *run = start_case(
        "{\"grid\": {\"min\": &origin [0, 0], \"max\": [1, 1], \"cell_size\": \"1/4\"},"
        " \"time\": {\"end\": 1}, \"materials\": {\"m\": {\"model\": \"neo_hookean\","
        " \"youngs_modulus\": 1, \"poisson_ratio\": 0, \"density\": 8}}, \"bodies\": [{"
        " \"material\": \"m\", \"shape\": {\"box\": {\"min\": *origin, \"max\": [0.5, 0.5]}}}]}",
        "grid.min.0=-1"); /* which must not move the box */
    ASSERT_NEAR(last_in_history(run, "mass"), 2, 1e-14);
}

TEST(HOST, overlapping_bodies_are_refused) {
    const char *message = case_failure(WLSPIC_BAD_INPUT, "two_disks_fine",
                                       "bodies.upper.shape.disk.center=[0.4, 0.4]");
    ASSERT_CONTAINS(message, "the body 'upper' overlaps the body 'lower'");
}

TEST(HOST, problem_too_big_for_memory_is_refused_before_seeding) {
    const char *message = case_failure(WLSPIC_RESOURCE_FAILED, "ring", "parameters.n=400000");
    ASSERT_CONTAINS(message, "1.5e+12 particles");
}
