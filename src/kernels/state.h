/* Everything that a stage reads or writes. The driver fills it in without knowing the dimension or
 * precision of the kernels, so arrays of `real` and of node structs are untyped here. All pointers
 * are to device memory. */
#ifndef KERNELS_STATE_H
#define KERNELS_STATE_H

#include "physics/bytecode.h"
#include "physics/material_table.h"
#include "physics/wall_table.h"

typedef enum { METHOD_WLS, METHOD_GIMP, METHOD_CPGIMP, METHOD_MPM, METHOD_BSPLINE } Method;
typedef enum { SCHEME_CD, SCHEME_USF, SCHEME_USL, SCHEME_MUSL } Scheme;

/* The parts of a particle's update. Schemes differ in their order. */
enum {
    PART_KICK = 1,
    PART_MOVE = 2,
    PART_STRAIN = 4,
    /* The strain comes from the nodes' projected velocity, not from their updated one. Given to
     * the nodes' update, it asks for that velocity alone. */
    PART_PROJECTED = 8,
    WHOLE_UPDATE = PART_KICK | PART_MOVE | PART_STRAIN,
};

typedef enum { SURFACE_NORMALS, SURFACE_FLAGS, SURFACE_VOLUME } SurfaceRule;

/* Where a body's programs put their results. Vectors take 3 slots and tensors 9, by rows. */
enum {
    OUTPUT_DISPLACEMENT = 0,
    OUTPUT_GRADIENT = 3,
    OUTPUT_VELOCITY = 12,
    OUTPUT_ACCELERATION = 15, /* the body's own if manufactured, otherwise the body force */
    OUTPUT_CURVATURE = 18,    /* the gradient's derivative along X, then Y, then Z */
    OUTPUT_VELOCITY_GRADIENT = OUTPUT_CURVATURE, /* of the initial program */
    OUTPUTS = 45,
};

typedef struct {
    int first, length; /* within State.code */
} Program;

typedef struct {
    Material material;
    Scalar half_width; /* of its particles at rest, in cells, for the GIMP family */
    Program initial;   /* displacement, its gradient and velocity at the start */
    Program fields;    /* what the flags below need at every step */
    bool has_body_force, has_exact, is_manufactured;
} Body;

/* A particle's tag is its body's index and these bits. */
enum {
    TAG_BODY = 0xffff,
    TAG_SURFACE = 1 << 16,
    TAG_GONE = 1 << 17,
    TAG_FACES_UP = 1 << 19, /* shifted left by k: the reference normal points up axis k */
    TAG_LOADED = 1 << 18,   /* an interior particle that stands for a piece of the surface */
};

/* Structure of arrays: component c of particle p is at [c * stride + p]. Arrays that the case does
 * not need are NULL. A position is a nearest node and an offset from it in cells, so its accuracy
 * is the same everywhere in any grid. */
typedef struct {
    int count;
    size_t stride;
    int32_t *id, *tag;
    int32_t *home; /* the block in which the particle was last sorted */
    int32_t *node;
    double *reference;
    double *load_point; /* the reference position of the surface that TAG_LOADED means */
    void *offset, *velocity;
    void *gradient; /* F - I */
    void *history;
    void *velocity_gradient; /* per cell */
    void *volume;            /* reference volume, in cells; 0 on the surface */
    void *area;              /* outward reference area vector, in cell faces; 0 inside */
    void *load;              /* the force on that area, over that of a cell face */
    void *body_acceleration, *exact_stress, *error;
} Particles;

enum {
    BLOCK_NODE_BITS = 6,
    BLOCK_NODES = 1 << BLOCK_NODE_BITS,
    /* Particles are sorted again before any has moved a whole cell, so its stencil stays within
     * this many nodes of where its nearest node then was. */
    REACH = 2,
    /* Blocks of ghosts on each side of the grid. */
    GHOST_BLOCKS = 1,
};

/* The arrays with one entry per node. A cell is filed under its lowest corner. */
typedef enum {
    NODES_WLS_SUMS,
    NODES_SURFACE_SUMS,
    NODES_SHAPE,
    NODES_CELL_FORCES,
    NODES_FORCE,
    NODES_VELOCITY_SLOPES,
    NODES_GIMP_SUMS,
    NODES_MOTION,
    NODES_PROJECTED,
    NODE_ARRAYS
} NodeArray;

/* Only blocks within REACH of a particle exist. One more, all zeros, stands in for the others. */
typedef struct {
    int blocks;
    int64_t blocks_along[3]; /* in the whole box, ghosts included */
    uint64_t *key;           /* each block's place in the box, ascending */
    int32_t *origin;         /* its lowest node */
    int32_t *neighbour;      /* the 3^DIM blocks round it */
    int32_t *first_particle; /* the start of those whose home it is */
    void *nodes[NODE_ARRAYS];
} Grid;

/* Work space of the sort. */
typedef struct {
    uint64_t *key;       /* one per particle: block, then nearest node */
    int32_t *order;      /* one per particle */
    uint64_t *occupied;  /* keys of blocks */
    uint64_t *wanted;    /* keys of blocks, with repeats */
    uint64_t gone_block; /* the key past all blocks, which sorts particles that left to the end */
} Sorting;

typedef enum { RUNNING, HALT_TO_SORT, HALT_ON_TIME, HALT_ON_FAILURE } Halt;

typedef enum {
    FAILURE_NOT_FINITE,
    FAILURE_FIELD_NOT_FINITE,
    FAILURE_INVERTED,
    FAILURE_LEFT_GRID,
} Failure;

/* Maxima over particles. Kernels use only the half of each that is in their precision. */
typedef struct {
    Scalar signal_speed; /* of waves plus that of the material */
    Scalar move;         /* along one axis in the last step, in cells */
    Scalar error;        /* in displacement, over all steps */
    uint64_t failure;    /* 0, or the complement of id << 8 | Failure: the lowest id wins */
} Extremes;

/* Sums over particles, then maxima. */
enum {
    TOTAL_PARTICLES,
    TOTAL_MASS,
    TOTAL_VOLUME, /* of the bodies with an exact solution */
    TOTAL_KINETIC_ENERGY,
    TOTAL_STRAIN_ENERGY,
    TOTAL_MOMENTUM,
    TOTAL_SQUARED_ERROR = TOTAL_MOMENTUM + 3,
    TOTAL_SQUARED_STRESS_ERROR,
    TOTAL_MAX_ERROR,
    TOTAL_MAX_STRESS_ERROR,
    TOTALS,
};

typedef struct {
    double c[TOTALS];
} Totals;

typedef struct {
    int64_t step;
    double time, dt;
    Totals totals;
} HistoryRow;

enum {
    MAX_BATCH = 64,       /* steps queued before the host looks at the clock */
    PARTIAL_TOTALS = 256, /* at most this many shares of the particles are summed separately */
};

/* The progress of the run. It lives on the device, so the host need not wait between steps: once
 * `halt` is set, the stages still queued do nothing. */
typedef struct {
    int64_t step;
    double time;
    double until; /* halt at the first step that reaches this time */
    double previous_dt;
    double first_dt, first_signal_speed;
    Scalar dt;     /* of the coming step */
    Scalar kick;   /* over which velocities advance in it */
    Scalar lag;    /* by which stored velocities trail `time` */
    Scalar filter; /* the share of the fitted velocity that particles take in it */
    double travel; /* bound on any particle's move since the sort, in cells */
    double last_move;
    double max_error;
    double next_row_time;
    Extremes extremes;
    int32_t halt, is_last_step, row_is_due, rows;
} Clock;

typedef struct {
    double end;
    double fixed_dt; /* 0 for an adaptive step */
    double cfl;
    double filter, filter_dt; /* steps shorter than that take less of it, in proportion */
    int64_t history_rows;
    Scheme scheme;
} Timing;

/* A particle as it is reported: at the clock's time, in the user's units. */
typedef struct {
    int32_t id, tag;
    double reference[3], position[3], velocity[3], stress[6];
    double mass, volume_ratio, error;
} Observation;

/* A corner of a facet of the surface. */
typedef struct {
    double position[3], velocity[3], stress[6];
} SurfaceVertex;

/* Where the stages that report put their results. */
typedef struct {
    int first_particle;
    Observation *observations;
    int32_t *facet_count, *first_facet; /* per cell */
    SurfaceVertex *vertices;
    Totals *partial_totals;
    HistoryRow *rows;
} Reports;

typedef struct {
    Particles particles;
    Grid grid;
    Sorting sorting;
    Reports reports;
    Clock *clock;
    const Body *bodies;
    const Instruction *code;

    Method method;
    Timing timing;
    int parts; /* for the stage being queued */
    Walls walls;
    double grid_min[3];
    double cell_volume;
    Scalar cell_size, per_cell_size;
    Scalar gravity[3];

    SurfaceRule surface;
    Scalar trigger_weight;
    bool gauss, extension;

    Scalar mass_cutoff;
    bool update_volume;
} State;

#endif
