/* A case, checked and with its expressions compiled. */
#ifndef CASE_PROBLEM_H
#define CASE_PROBLEM_H

#include "document.h"
#include "host/geometry/shape.h"
#include "kernels/state.h"

typedef enum { LAYOUT_CARTESIAN, LAYOUT_FITTED } Layout;
typedef enum { STEP_ADAPTIVE, STEP_NOMINAL, STEP_FIXED } StepRule;

typedef struct {
    const char *name;
    Location where;
    Body body; /* but for the places of its programs */
    Code initial, fields;
    double bar_wave_speed; /* sqrt(E / density) */
    const Shape *shape;
    Layout layout;
    int particles_per_axis; /* in a cell */
} BodyInput;

typedef struct {
    Arena arena;
    int dimension;
    bool single;
    Method method;

    double grid_min[3];
    double cell_size;
    Walls walls;
    double gravity[3];

    double end, cfl, fixed_dt;
    StepRule step_rule;
    Scheme scheme;

    SurfaceRule surface;
    bool gauss, extension;
    double trigger_weight, filter;

    bool gradient_enhanced, update_volume;
    double mass_cutoff;

    int body_count;
    BodyInput *bodies;

    int frames, history_rows;
    bool final_csv;
} Problem;

extern const char *const method_names[];
extern const char *const wall_names[]; /* x_min, x_max, y_min, ... */

/* Whatever the status, the caller frees the problem's arena. Locations in the problem point into
 * the document. */
wlspic_status read_problem(const Node *root, Problem *problem, wlspic_error *error);

#endif
