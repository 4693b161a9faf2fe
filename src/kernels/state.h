/* Everything that a stage reads or writes. The driver fills it in without knowing the dimension or
 * precision of the kernels, so arrays of `real` and of node structs are untyped here. All pointers
 * are to device memory. */
#ifndef KERNELS_STATE_H
#define KERNELS_STATE_H

#include "bodies.h"
#include "physics/bytecode.h"
#include "physics/tuning.h"
#include "physics/wall_table.h"
#include "records.h"
#include "rigid_state.h"

/* What a pass over the particles or nodes is to do: a set of the bits below. Schemes differ in the
 * order of the first three. */
typedef int Update;
enum {
    UPDATE_KICK = 1,   /* the velocity */
    UPDATE_MOVE = 2,   /* the position */
    UPDATE_STRAIN = 4, /* the deformation and the material's state */
    /* The strain comes from the nodes' projected velocity, not from their updated one. Given to
     * the nodes' update, it asks for that velocity alone. */
    UPDATE_PROJECTED = 8,
    /* The nodes' update is the one that particles will take, so its impulses go in the running
     * sums. */
    UPDATE_SUM_REACTIONS = 16,
    WHOLE_UPDATE = UPDATE_KICK | UPDATE_MOVE | UPDATE_STRAIN,
};

/* Of a caller's change to the particles. */
typedef enum { BEFORE_EDIT, AFTER_EDIT } EditMoment;

/* When the material's energy and stress are to be found. */
typedef enum { IF_ROW_IS_DUE, AT_ONCE } Measuring;

typedef enum { GEOMETRY_PLAIN, GEOMETRY_PLANE_STRESS, GEOMETRY_AXISYMMETRIC } Geometry;

typedef enum { SURFACE_NORMALS, SURFACE_FLAGS, SURFACE_VOLUME } SurfaceRule;

INLINE bool has_surface_particles(Method method, SurfaceRule rule) {
    return method == METHOD_RIGID || (fits_planes(method) && rule != SURFACE_VOLUME);
}

/* A particle's tag is its body's index and these bits. */
enum {
    TAG_BODY = 0xffff,
    TAG_SURFACE = 1 << 16,
    TAG_GONE = 1 << 17,
    TAG_LOADED = 1 << 18,       /* an interior particle that stands for a piece of the surface */
    TAG_FACES_UP = 1 << 19,     /* shifted left by k: the reference normal points up axis k */
    TAG_LOADED_LATER = 1 << 22, /* becomes TAG_LOADED when WLS hands its body over */
    TAG_FAILED = 1 << 23,
    TAG_ADDED = 1 << 24, /* split from the surface particle whose id it has; interior pieces get
 ids of their own */
    TAG_PROBED = 1 << 25,
    /* These bits hold 1 plus the member of the stencil towards which it faces its own part. All are
     * set once that has proved to be a shallow notch. */
    TAG_FACING_SHIFT = 26,
    TAG_FACING = 31 << TAG_FACING_SHIFT,
};

/* An interior particle is halved at most MAX_HALVINGS times in all, so the particles of a case can
 * grow no more than 16-fold. */
enum { MAX_HALVINGS = 4, HALVING_BITS = 8 };

/* How often a particle has been halved along a reference axis. */
INLINE int halvings_along(int32_t halvings, int axis) {
    return halvings >> HALVING_BITS * axis & ((1 << HALVING_BITS) - 1);
}

/* A node set that comes to touch itself is divided into parts. A particle has the number of its own
 * and, if it lies on a seam, that of the part which it is joined to. One more bit marks the
 * particles of a face that a tool has cut. */
enum { PART_NUMBER_BITS = 15, MAX_PARTS = 1 << 12, PART_IS_CUT = 1 << 2 * PART_NUMBER_BITS };

INLINE int own_part(int32_t part) {
    return part & ((1 << PART_NUMBER_BITS) - 1);
}

/* -1 if there is none. */
INLINE int joined_part(int32_t part) {
    return own_part(part >> PART_NUMBER_BITS) - 1;
}

INLINE int32_t pack_part(int own, int joined) {
    return own | (joined + 1) << PART_NUMBER_BITS;
}

/* Structure of arrays: component c of particle p is at [c * stride + p]. Arrays that the case does
 * not need are NULL. A position is a nearest node and an offset from it in cells, so its accuracy
 * is the same everywhere in any grid. */
typedef struct {
    int count;
    size_t stride;
    int32_t *id, *tag;
    int32_t *home; /* the block in which the particle was last sorted */
    int32_t *node;
    int32_t *halvings; /* see halvings_along */
    int32_t *part;     /* see own_part */
    int32_t *laps;     /* how often it has been taken back across each periodic axis */
    double *reference;
    double *surface_point; /* the reference position of the surface that TAG_LOADED means */
    void *offset, *velocity;
    void *displacement_gradient; /* F - I */
    void *material_state;        /* the variables of all models in use, the reported ones first */
    void *plastic_strain, *dissipation, *opening; /* those of them that the stages know by name */
    void *damped;            /* the kinetic energy that damping took, per mass */
    void *moved, *drift;     /* see relaxation.h */
    void *velocity_gradient; /* per cell */
    void *increment;         /* the step's, from the transfers to a staged material; by rows */
    void *hoop_increment;    /* likewise round the axis */
    void *displacement;      /* in cells; these two are for refit_gradient */
    void *refit;
    void *volume;        /* reference volume, in cells; 0 on the surface */
    void *area;          /* outward reference area vector, in cell faces; 0 inside */
    void *load;          /* the force on that area, over that of a cell face */
    void *borne;         /* the initial stress at an absorbing wall, which keeps it up */
    void *face_velocity; /* of the grid, at an interior particle that stands for such a wall */
    void *work_offset;   /* see set_force */
    uint64_t *selection; /* see Condition */
    void *held_velocity;
    void *slip;         /* how far a held surface particle lags its prescribed motion, in cells */
    void *margin;       /* how far the true surface lay beyond half a spacing; see reach_along */
    void *stick;        /* the stretch of friction's spring, in cells */
    void *recess;       /* see strain_by_contact */
    void *bearing;      /* see Bearing */
    int32_t *touched;   /* the Touch.marker that goes with it */
    int32_t *next_link; /* see NodeLists */
    void *constraint;   /* for each axis, the number of the constraint that holds it, or 0 */
    void *applied;      /* the acceleration by the forces that a caller has set */
    double *placed;     /* see Known */
    void *body_acceleration, *exact_stress, *error;
    void *exact_gradient;         /* F - I of the exact solution */
    void *exact_surface_gradient; /* the same at the surface_point */
    void *exact_acceleration;     /* these two are of a manufactured solution */
    void *exact_curvature;        /* the gradient's derivative along each axis */
    void *exact_hoop;             /* u / R of the exact solution; see ExactHoop */
    void *stress, *energy;        /* the material's own, when a row of the history is due */
    void *acceleration;           /* only a net has it */
} Particles;

/* The components of Particles.exact_hoop: its value, that at the surface_point, and its slope along
 * each axis. */
typedef enum {
    HOOP_OWN,
    HOOP_AT_SURFACE,
    HOOP_SLOPES,
    HOOP_COMPONENTS = HOOP_SLOPES + 2
} ExactHoop;

#define BEARING_REALS(dimension) ((dimension) + 3)

enum { MAX_ITEMS = 1 << 30 }; /* particles or nodes, so that an int can count past them */

enum {
    BLOCK_NODE_BITS = 6,
    BLOCK_NODES = 1 << BLOCK_NODE_BITS,
    /* Particles are sorted again before any has moved a whole cell, so its stencil stays within
     * this many nodes of where its nearest node then was. */
    REACH = 2,
    /* Blocks of ghosts on each side of the grid. */
    GHOST_BLOCKS = 1,
};

/* Particles are sorted once one may have moved this many cells. The rest of a cell is for
 * round-off.
 */
#define SORT_TRAVEL 0.99

/* The arrays with one entry per node. A cell is filed under its lowest corner. */
typedef enum {
    /* WLS with either transfer */
    NODES_WLS_SUMS,
    NODES_SURFACE_SUMS,
    NODES_SHAPE,
    NODES_PLANES,
    NODES_CELL_KINDS,
    NODES_CELL_FORCES,
    NODES_FORCE,
    /* The direct transfer */
    NODES_VELOCITY_SLOPES,
    /* WLS's geometry */
    NODES_GEOMETRY,
    NODES_CELL_MOMENTS,
    NODES_RING_MOMENTS,
    /* What any field passes through in WLS's operators. Nothing in them outlasts an operator. */
    NODES_POOLED_PLANES,
    NODES_POOLED_INTEGRALS,
    NODES_FIELD_SUMS,
    NODES_FIELD_PLANES,
    NODES_FIELD_VALUES,
    NODES_FIELD_INTEGRALS,
    NODES_FIELD_CORNERS,
    /* WLS's explicit step */
    NODES_CHANGE,
    NODES_KICK,
    NODES_MOMENTUM,
    NODES_VELOCITY_PLANES,
    NODES_VELOCITY,
    NODES_STRAIN,
    NODES_HOOP,
    NODES_GRIP_SUMS,
    NODES_CELL_SLIP,
    NODES_SLIPPING_CELLS,
    NODES_CONTACT,
    /* The GIMP family */
    NODES_GIMP_SUMS,
    NODES_DILATATION,
    /* All families on the grid */
    NODES_BOUNDARY_SUMS,
    NODES_LISTS,
    NODES_WELDS,
    NODES_MOTION,
    NODES_PROJECTED,
    NODE_ARRAYS
} NodeArray;

typedef uint64_t NodeArrays;
#define NODE_BIT(name) ((NodeArrays)1 << NODES_##name)

typedef struct {
    int32_t node_set;
    int32_t layer;      /* the node set, plus Grid.node_sets times the part */
    int32_t coincident; /* for the first of the blocks at one place, how many there are; else 0 */
    int32_t rank;       /* among those */
    bool is_near_other; /* whether its particles can reach another layer's nodes */
    bool is_near_wall;  /* or those of a contact wall */
} BlockRole;

/* Each layer has its own blocks, and only those within REACH of its particles exist. One more,
 * all zeros, stands in for the others. */
typedef struct {
    int blocks;
    int node_sets;           /* above the highest Body.node_set */
    int layers;              /* that times the most parts that any has */
    int64_t blocks_along[3]; /* in the whole box, ghosts included */
    uint64_t *key;           /* each block's place in the box, then its layer; ascending */
    BlockRole *role;
    int32_t *origin;         /* its lowest node */
    int32_t *neighbour;      /* the 3^DIM blocks of its layer round it */
    int32_t *first_particle; /* the start of those whose home it is */
    void *nodes[NODE_ARRAYS];
} Grid;

/* What a sort tells the host. */
typedef struct {
    int32_t blocks;    /* over Sorting.room if they did not fit */
    int32_t particles; /* that are still in the grid */
} Census;

/* Work space of the sort. */
typedef struct {
    uint64_t *key;  /* one per particle: block, then nearest node */
    int32_t *order; /* one per particle */
    Census *census;
    uint64_t *wanted;    /* a hash set of 1 plus the keys of blocks, with twice `room` slots */
    int room;            /* in Grid.key; a power of two */
    uint64_t gone_block; /* the key past all blocks, which sorts particles that left to the end */
    int32_t *children, *first_child; /* per particle, when particles are split */
    int32_t *parents;                /* these three are of the particles that are being appended */
    int32_t first_added, next_id;
} Sorting;

typedef struct {
    Particles particles;
    Grid grid;
    Sorting sorting;
    Reports reports;
    Clock *clock;
    const Body *bodies;
    RigidState *rigid; /* one for each body; NULL if no rigid body has a mass or is steered */
    int body_count;
    const Scalar *parameters;         /* of the materials */
    const int32_t *variable_rows;     /* where each model's variables start in material_state */
    int32_t solver_rows[SOLVER_ROWS]; /* likewise for the solver's own; -1 for those that the case
                                         lacks */
    const Condition *conditions;
    const Instruction *code;
    int registers;            /* the most that any program uses */
    double *timed;            /* TIMED_VALUES for each body, or NULL; see Known */
    int32_t *hand_over_flags; /* for each HandOverCause, a flag for each node set */

    Timing timing;
    Walls walls;
    double grid_min[3];
    Geometry geometry;
    /* Round an axis, volumes and forces are those of the whole turn. The cell whose volume is their
     * unit lies at the grid's outer face. These two are in cells: the radius of the first nodes,
     * and 1 over that of the last. */
    Scalar first_radius, per_last_radius;
    double cell_volume;
    Scalar cell_size, per_cell_size;
    Scalar gravity[3];
    Scalar friction, damping;
    Scalar linear_viscosity, quadratic_viscosity;
    Scalar greatest_modulus; /* lambda + 2 mu, of the stiffest material */

    Scalar per_density; /* of the densest material; it scales the masses that weight WLS's fit */
    Scalar refit_share; /* wls.from_displacement */
    SurfaceRule surface;
    Scalar trigger_weight;
    Scalar curvature; /* 1 if it corrects the velocity gradient, otherwise 0 */
    bool gauss, extension;

    bool has_fused_material;
    bool has_cutting_edge;
    bool reads_position; /* some expression has x, y or z */
    bool hands_over_on_failure, hands_over_when_unresolved;

    Scalar mass_cutoff;
    bool update_volume;
} State;

#endif
