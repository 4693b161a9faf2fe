/* The simulation object, and the driver's parts that share it. */
#ifndef DRIVER_SIMULATION_H
#define DRIVER_SIMULATION_H

#include "host/net/net.h"
#include "kernels/backend.h"

typedef enum {
    BUFFER_PARTICLES,
    BUFFER_CLOCK,
    BUFFER_BODIES,
    BUFFER_CONDITIONS,
    BUFFER_CODE,
    BUFFER_HAND_OVER_FLAGS,
    BUFFER_PROBES,
    BUFFER_RUNNING_SUMS,
    BUFFER_ROW_VALUES,
    BUFFER_ROLES,
    BUFFER_KEYS,
    BUFFER_ORDER,
    BUFFER_WANTED,
    BUFFER_OCCUPIED,
    BUFFER_SPARE_KEYS,
    BUFFER_SPARE_ORDER,
    BUFFER_BLOCK_KEYS,
    BUFFER_ORIGINS,
    BUFFER_NEIGHBOURS,
    BUFFER_FIRST_PARTICLES,
    BUFFER_PARTIAL_TOTALS,
    BUFFER_ROWS,
    BUFFER_REPORT,
    BUFFER_NODES, /* the first of NODE_ARRAYS */
    BUFFERS = BUFFER_NODES + NODE_ARRAYS,
} BufferName;

enum { MAX_PARTICLE_ARRAYS = 32 };

/* One row of the table that drives allocation and sorting. */
typedef struct {
    const char *name; /* in checkpoints */
    void *member;     /* the address of a pointer in Particles */
    int components;   /* 0 if the case does not need it */
    size_t element_bytes;
} ParticleArray;

/* The log of one body's passing from WLS to the material point family. */
typedef struct {
    int64_t body, step;
    double time;
    int64_t cause; /* a HandOverCause, or FLAGGED_CAUSES if its time had come */
} HandOver;

struct wlspic_simulation {
    Problem problem;
    char *case_text, *fingerprint;
    Device device;
    const Kernels *kernels;
    const NetSolver *net_solver; /* for fem and mpfem */
    State state;
    Buffer buffers[BUFFERS];
    int array_count;
    ParticleArray arrays[MAX_PARTICLE_ARRAYS];

    Clock clock; /* the host's copy, current between batches */
    double seconds_per_step;
    int64_t sorts_at_last_batch;
    /* If the benchmark sets this, each stage's time is added to it, and the sort's after them. */
    double *stage_seconds;
    wlspic_status status; /* once a step has failed, with its message */
    wlspic_error failure;
    wlspic_summary summary;
    HistoryRow *history;
    double *history_values; /* state.reports.row_width for each row */
    HandOver *hand_overs;
    Observation *observations; /* by id */
    int64_t observed_step;
    int64_t frames; /* that the output folder has */
    double *frame_times;
    bool wants_checkpoint;
    const char **warnings; /* their texts are in the problem's arena */
};

typedef wlspic_simulation Simulation;

static inline void *reserve(Simulation *sim, BufferName name, size_t count, size_t element_bytes) {
    return buffer_reserve(&sim->device, &sim->buffers[name], count * element_bytes);
}

static inline int node_count(const Simulation *sim) {
    return sim->state.grid.blocks * BLOCK_NODES;
}

/* The items of a stage that evaluates expressions. */
static inline int program_items(const Simulation *sim) {
    int per_item = sim->kernels->particles_per_program_item;
    return (sim->state.particles.count + per_item - 1) / per_item;
}

/* devices.c */
wlspic_status open_device(const wlspic_options *options, Device *device, wlspic_error *error);
wlspic_status device_status(const Device *device, wlspic_error *error);

/* warnings.c */
PRINTF_LIKE(2)
void add_warning(Simulation *sim, const char *format, ...);
/* Of what is doubtful in a case at time 0. */
void warn_of_case(Simulation *sim);

/* budget.c: refuses, before it is seeded, a problem that memory could not hold. */
wlspic_status check_budget(Simulation *sim, wlspic_error *error);

/* particles.c */
/* Fills in the table of arrays, and returns a particle's bytes in them. */
size_t list_arrays(Simulation *sim, const Seeds *seeds);
/* Points the arrays into cleared memory, with room for `count`. */
void allocate_arrays(Simulation *sim, int count);
/* The device's address of one component of an array. */
void *array_component(const Simulation *sim, const ParticleArray *array, int component);
/* Allocates the arrays and fills in what the seeds give. */
wlspic_status upload_particles(Simulation *sim, const Seeds *seeds, wlspic_error *error);

/* Makes particle i of `count` a copy of the old particle order[i]. The caller sets the count. */
void reorder_particles(Simulation *sim, const int32_t *order, int count);

/* regroup.c: the changes to the particles that wait for a sort. */
void hand_over_if_due(Simulation *sim);
void refine_surface(Simulation *sim);
/* Changes a body's method, and logs that. */
void hand_over_body(Simulation *sim, HandOver hand_over);
const char *hand_over_cause(const HandOver *hand_over);

/* sort.c: orders the particles, drops those that have gone, and lays out the grid round them. */
void sort_particles(Simulation *sim);
/* Its last part: links the blocks in Grid.key, for the particles in Sorting.key, and clears nodes.
 */
void lay_out_grid(Simulation *sim);
/* Sets each of `sums` to the counts before it, and returns their total. Both have room for one
 * more. */
int sum_counts(Simulation *sim, int32_t *counts, int32_t *sums, int items);

/* methods.c: a step moves the particles with the grid's motion, then finds the grid's next motion.
 * Between steps the grid therefore matches the particles, and output needs no work of its own. */
void queue_particle_update(Simulation *sim);
void queue_grid_update(Simulation *sim);
/* Gives cleared nodes what the last grid update gave them, and changes nothing else. */
void queue_node_recovery(Simulation *sim);
/* Whether anything acts on nodes from outside their set: walls, constraints or other bodies. */
bool has_supports(const Problem *problem);
bool uses_node_array(const Problem *problem, NodeArray array);

/* step.c */
void run_stage(Simulation *sim, Stage stage, int items);
void send_clock(Simulation *sim);
/* A simulation that has failed gives that failure from then on. */
wlspic_status simulation_status(const Simulation *sim, wlspic_error *error);
/* The L2 norm, per unit volume, that the total `squares` belongs to. */
double total_root_mean_square(const Totals *totals, int squares);
/* Brings the summary up to the host's clock. */
void summarize_clock(Simulation *sim);
wlspic_status start_stepping(Simulation *sim, wlspic_error *error);
/* Takes at most `steps` steps, and stops at `until` or after a fraction of a second. */
wlspic_status step_batch(Simulation *sim, int64_t steps, double until, wlspic_error *error);

/* failure.c: words the failure that the clock records. */
wlspic_status explain_failure(Simulation *sim, wlspic_error *error);

/* observe.c */
/* Brings sim->observations up to date. */
wlspic_status observe_particles(Simulation *sim, wlspic_error *error);
/* `dimension` vertices for each facet, malloc'ed. */
wlspic_status observe_surface(Simulation *sim, SurfaceVertex **vertices, int *facets,
                              wlspic_error *error);

#endif
