/* The cells of WLS with either transfer, and the forces that they give their corners. */
#ifndef WLS_CELLS_H
#define WLS_CELLS_H

#include "../../launch.h"
#include "../../physics/grip.h"
#include "../../physics/quadrature.h"
#include "../core/node_motion.h"
#include "../topology/welds.h"
#include "bonds/bond_arrays.h"
#include "node_shape.h"

typedef enum { CELL_EMPTY, CELL_CUT, CELL_FULL } CellKind;

typedef struct {
    CellKind kind;
    int node[CORNERS];
    real distance[CORNERS];
} Cell;

INLINE CellKind *cell_kind(const State *s, int cell) {
    return (CellKind *)s->grid.nodes[NODES_CELL_KINDS] + cell;
}

/* Those of an empty cell are never written. */
INLINE CellForces *cell_forces(const State *s, int cell) {
    return NODE_ENTRY(CellForces, s, NODES_CELL_FORCES, cell);
}

INLINE void list_corners(const State *s, int cell, int node[CORNERS]) {
    UNROLL
    for (int c = 0; c < CORNERS; c++)
        node[c] = node_near(s, node_place(s, cell), corner_shift(c));
}

/* The cell that has a node at one of its corners. */
INLINE int cell_at_corner(const State *s, int node, int corner) {
    return node_near(s, node_place(s, node), opposite(corner_shift(corner)));
}

INLINE NodeForce *node_force(const State *s, int node) {
    return NODE_ENTRY(NodeForce, s, NODES_FORCE, node);
}

INLINE CellKind kind_of_cell(const State *s, int index, const real distance[CORNERS]) {
    int inside = 0;
    UNROLL
    for (int c = 0; c < CORNERS; c++)
        inside += is_inside(distance[c]);
    if (inside == 0 || cell_is_trimmed(&s->walls, place_coordinates(s, node_place(s, index))) ||
        (s->grid.nodes[NODES_WELDS] && weld_of(s, index)->yields))
        return CELL_EMPTY;
    return inside == CORNERS ? CELL_FULL : CELL_CUT;
}

INLINE Cell load_cell(const State *s, int index) {
    Cell cell;
    list_corners(s, index, cell.node);
    UNROLL
    for (int c = 0; c < CORNERS; c++)
        cell.distance[c] = node_shape(s, cell.node[c])->distance;
    cell.kind = kind_of_cell(s, index, cell.distance);
    return cell;
}

INLINE Ring ring_in_cell(const State *s, int cell) {
    Ring ring = {1, 0};
    if (is_axisymmetric(s)) {
        ring.slope = VALUE(s->per_last_radius);
        ring.first = ring.slope * (VALUE(s->first_radius) +
                                   (real)place_coordinates(s, node_place(s, cell)).c[0]);
    }
    return ring;
}

INLINE CellPlanes cell_planes(const State *s, const int node[CORNERS]) {
    CellPlanes planes;
    planes.size = VALUE(s->cell_size);
    planes.is_whole = true;
    UNROLL
    for (int c = 0; c < CORNERS; c++) {
        planes.planes[c] = node_planes(s, node[c])->value.c;
        planes.alpha[c] = node_shape(s, node[c])->alpha;
        planes.is_whole &= planes.alpha[c] > 0;
    }
    return planes;
}

/* What a grip adds for one axis: its row of the strain, a volume and, in 2D, the strain round an
 * axis. */
enum { SLIP_VOLUME = DIM, SLIP_REALS = DIM + 1 + (DIM == 2), SLIP_HOOP = SLIP_REALS - 1 };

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
    real slip[CORNERS][SLIP_REALS], restored_volume[MAX_FACETS * FACET_POINTS];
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
        ((real *)cell_forces(s, index))[i] = ((const real *)&work->forces)[i];
}

/* Returns the sums from which a corner's load is to be fitted, or NULL if it sees no surface. */
INLINE const TractionSums *open_corner_load(const State *s, int corner, CutWork *work) {
    const SurfaceSums *sums = surface_sums(s, work->cell.node[corner]);
    const Matrix none = ZERO;
    work->load[corner] = none;
    work->has_load[corner] = sums->tangents.weight > TIE_WIDTH ? 1 : 0;
    return work->has_load[corner] > 0 ? &sums->tractions : NULL;
}

/* Once the team has fitted the corners' loads. Returns the member's part. */
INLINE FacetLoads integrate_loads(const State *s, CutWork *work) {
    FacetLoads own = ZERO;
    meet_team();
    integrate_traction(work->load, work->has_load, &work->surface,
                       ring_in_cell(s, work->cell.node[0]), &own);
    add_over_team((real *)work->forces.force, (const real *)own.force, DIM * CORNER_LANES);
    return own;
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
        const int cell = cell_at_corner(s, node, c);
        if (*cell_kind(s, cell) == CELL_EMPTY)
            continue;
        NodeForce share = corner_force(cell_forces(s, cell), c);
        add_force(&sum, 1, &share);
    }
    return sum;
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
                      node_force(s, node_near(s, node_place(s, node), shift)));
        }
        sum = around;
    }
    return sum.mass > TINY ? scaled(VALUE(s->per_cell_size) / sum.mass, sum.force)
                           : fitted_body_acceleration(s, fitted);
}

#endif
