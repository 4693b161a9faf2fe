/* WLS on the grid: quadrature over cells, and the nodes' equation of motion. */
#ifndef STAGES_WLS_CELLS_H
#define STAGES_WLS_CELLS_H

#include "../../physics/grip.h"
#include "../../physics/quadrature.h"
#include "../core/node_motion.h"
#include "../topology/welds.h"
#include "wls_nodes.h"

/* The last is a cut cell with a held facet. Only the adjoint transfer tells it apart. */
typedef enum { CELL_EMPTY, CELL_CUT, CELL_FULL, CELL_GRIPPED } CellKind;

typedef struct {
    CellKind kind;
    int node[CORNERS];
    real distance[CORNERS];
} Cell;

typedef struct {
    CellKind kind; /* the forces of an empty cell are never written */
    CellForces forces;
} CellResult;

INLINE CellResult *cell_result(const State *s, int cell) {
    return NODE_ENTRY(CellResult, s, NODES_CELL_FORCES, cell);
}

INLINE NodeForce *node_force(const State *s, int node) {
    return NODE_ENTRY(NodeForce, s, NODES_FORCE, node);
}

INLINE Cell load_cell(const State *s, int index) {
    Place place = node_place(index);
    Cell cell;
    int inside = 0;
    UNROLL
    for (int c = 0; c < CORNERS; c++) {
        cell.node[c] = node_near(s, place, corner_shift(c));
        cell.distance[c] = node_shape(s, cell.node[c])->distance;
        inside += is_inside(cell.distance[c]);
    }
    if (inside == 0 || cell_is_trimmed(&s->walls, place_coordinates(s, place)) ||
        (s->grid.nodes[NODES_WELDS] && weld_of(s, index)->yields))
        cell.kind = CELL_EMPTY;
    else
        cell.kind = inside == CORNERS ? CELL_FULL : CELL_CUT;
    return cell;
}

INLINE Ring ring_in_cell(const State *s, int cell) {
    Ring ring = {1, 0};
    if (is_axisymmetric(s)) {
        ring.slope = VALUE(s->per_last_radius);
        ring.first = ring.slope *
                     (VALUE(s->first_radius) + (real)place_coordinates(s, node_place(cell)).c[0]);
    }
    return ring;
}

INLINE CellPlanes cell_planes(const State *s, const int node[CORNERS]) {
    CellPlanes planes;
    planes.size = VALUE(s->cell_size);
    planes.is_whole = true;
    UNROLL
    for (int c = 0; c < CORNERS; c++) {
        planes.planes[c] = node_planes(s, node[c]);
        planes.alpha[c] = node_shape(s, node[c])->alpha;
        planes.is_whole &= planes.alpha[c] > 0;
    }
    return planes;
}

/* Does a cell unless it is cut, and returns whether it is. Cut cells cost several times more, so a
 * GPU gives each to a team. */
INLINE bool wls_uncut_cell(const State *s, int index) {
    Cell cell = load_cell(s, index);
    cell_result(s, index)->kind = cell.kind;
    if (cell.kind == CELL_FULL) {
        CellPlanes planes = cell_planes(s, cell.node);
        if (planes.is_whole && s->gauss && !wls_has_extras(s)) {
            integrate_whole(&planes, GAUSS_LEAN, &cell_result(s, index)->forces);
            return false;
        }
        CellForces forces = ZERO;
        integrate_full(&planes, s->gauss, &forces);
        cell_result(s, index)->forces = forces;
    }
    return cell.kind == CELL_CUT;
}

/* The work space of a team for one cut cell. */
typedef struct {
    Cell cell;
    CellPlanes planes;
    CutSurface surface;
    CellForces forces;
    real value[CORNERS][STATIC_LANES], moment[CORNERS][STATIC_LANES];
    Matrix load[CORNERS];
    real has_load[CORNERS];
    Grip grip[DIM];
    real holder[DIM];
    real slip[CORNERS][DIM];
} CutWork;

INLINE void open_cell(const State *s, int index, CutWork *work) {
    if (leads_team()) {
        const Cell cell = load_cell(s, index);
        work->cell = cell;
        work->planes = cell_planes(s, cell.node);
        work->surface.count = 0;
    }
    meet_team();
}

/* Fills in the cell, its planes and its surface. */
INLINE void open_cut_cell(const State *s, int index, CutWork *work) {
    open_cell(s, index, work);
    cut_surface(work->cell.distance, &work->surface);
}

INLINE void store_cut_forces(const State *s, int index, const CutWork *work) {
    FOR_TEAM(i, REALS(CellForces))
        ((real *)&cell_result(s, index)->forces)[i] = ((const real *)&work->forces)[i];
}

/* A corner of the cell may see only one of the two faces that a facet bevels. Under the adjoint
 * transfer it takes the load on the other from the cell as a whole. */
INLINE void integrate_loads(const State *s, CutWork *work) {
    const Cell *cell = &work->cell;
    TractionSums all = ZERO;
    ROLLED
    for (int c = 0; c < CORNERS; c++)
        add_traction_sums(&all, &surface_sums(s, cell->node[c])->tractions);
    const Matrix whole = fit_load(&all, fine_ridge());
    FOR_TEAM(c, CORNERS) {
        const SurfaceSums *sums = surface_sums(s, cell->node[c]);
        Matrix load = ZERO;
        work->has_load[c] = sums->tangents.weight > TIE_WIDTH ? 1 : 0;
        if (work->has_load[c] > 0)
            load = s->adjoint ? fit_load_from(&sums->tractions, whole)
                              : fit_load(&sums->tractions, R(COARSE_RIDGE));
        work->load[c] = load;
    }
    meet_team();
    integrate_traction(work->load, work->has_load, &work->surface, ring_in_cell(s, cell->node[0]),
                       &work->forces);
}

INLINE void wls_cut_cell(const State *s, Update update, int index, CutWork *work) {
    (void)update;
    open_cut_cell(s, index, work);
    clear_by_team((real *)&work->forces, REALS(CellForces));
    integrate_cut(&work->planes, &work->surface, s->gauss, &work->forces);
    if (s->particles.load)
        integrate_loads(s, work);
    store_cut_forces(s, index, work);
}

INLINE void add_force(NodeForce *sum, real weight, const NodeForce *force) {
    sum->mass += weight * force->mass;
    sum->force = add_scaled(sum->force, weight, force->force);
}

/* Each node collects from its cells, so no two threads write to one place. */
INLINE NodeForce assemble_force(const State *s, int node) {
    NodeForce sum = ZERO;
    UNROLL
    for (int c = 0; c < CORNERS; c++) {
        const CellResult *cell =
            cell_result(s, node_near(s, node_place(node), opposite(corner_shift(c))));
        if (cell->kind == CELL_EMPTY)
            continue;
        NodeForce share = corner_force(&cell->forces, c);
        add_force(&sum, 1, &share);
    }
    return sum;
}

HOT void wls_assemble(const State *s, int node) {
    *node_force(s, node) = assemble_force(s, node);
}

/* Eq. 25, over the nodal mass. A node that is untrusted, or has only a sliver of material, takes
 * the acceleration of the nodes round it as a whole: Sec. 3.5's mean of their forces would be far
 * too much for its mass. */
INLINE Vector node_acceleration(const State *s, int node) {
    const FitValues *fitted = &node_planes(s, node)->value;
    NodeForce sum = *node_force(s, node);
    if (node_shape(s, node)->trust <= 0 ||
        sum.mass <= R(SLIVER_MASS) * real_abs(fitted->c[FIT_DENSITY])) {
        NodeForce around = ZERO;
        for (int member = 0; member < STENCIL; member++) {
            Index shift = stencil_shift(member);
            add_force(&around, nearness(shift),
                      node_force(s, node_near(s, node_place(node), shift)));
        }
        sum = around;
    }
    return sum.mass > TINY ? scaled(VALUE(s->per_cell_size) / sum.mass, sum.force)
                           : fit_vector(fitted, FIT_BODY_ACCELERATION);
}

/* Secs. 4.5-4.7 on the grid. */
HOT void wls_update_node(const State *s, Update update, int node) {
    if (block_family(s, node / BLOCK_NODES) != FAMILY_WLS)
        return;
    const Planes *planes = node_planes(s, node);
    bool active = node_shape(s, node)->trust >= 0;
    NodeMotion state = ZERO;
    if (active)
        state.velocity = fit_vector(&planes->value, FIT_VELOCITY);
    if (active && !(update & UPDATE_PROJECTED))
        state.acceleration = add_scaled(node_acceleration(s, node), 1, gravity(s));
    if (active && s->adjoint) /* which leaves it out of the quadrature */
        state.acceleration =
            add_scaled(state.acceleration, 1, fit_vector(&planes->value, FIT_BODY_ACCELERATION));
    finish_node(s, update, node, place_coordinates(s, node_place(node)), state, active);
}

#endif
