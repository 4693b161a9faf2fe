/* The direct transfer's quadrature over cells, and its nodes' equation of motion. */
#ifndef DIRECT_DIRECT_FORCES_H
#define DIRECT_DIRECT_FORCES_H

#include "../wls/cells.h"

INLINE bool direct_quadrature_uncut(const State *s, int index) {
    Cell cell = load_cell(s, index);
    *cell_kind(s, index) = cell.kind;
    if (cell.kind == CELL_FULL) {
        CellPlanes planes = cell_planes(s, cell.node);
        if (planes.is_whole && s->wls.gauss && !wls_has_extras(s)) {
            integrate_whole(&planes, GAUSS_CORRECTION, false, cell_forces(s, index));
            return false;
        }
        CellForces forces = ZERO;
        integrate_full(&planes, s->wls.gauss, &forces);
        *cell_forces(s, index) = forces;
    }
    return cell.kind == CELL_CUT;
}

INLINE void direct_quadrature_cut(const State *s, const Launch *launch, int index, CutWork *work) {
    (void)launch;
    open_cut_cell(s, index, work);
    clear_by_team((real *)&work->forces, REALS(CellForces));
    integrate_cut(&work->planes, &work->surface, s->wls.gauss, &work->forces);
    if (s->particles.loads.load) {
        FOR_TEAM(c, CORNERS) {
            const TractionSums *sums = open_corner_load(s, c, work);
            if (sums)
                work->load[c] = fit_load(sums, R(COARSE_RIDGE));
        }
        integrate_loads(s, work);
    }
    store_cut_forces(s, index, work);
}

HOT void direct_assemble(const State *s, int node) {
    *node_force(s, node) = assemble_force(s, node);
}

/* Secs. 4.5-4.7 on the grid. */
HOT void direct_update_node(const State *s, Update update, int node) {
    if (block_family(s, node / BLOCK_NODES) != FAMILY_DIRECT)
        return;
    const bool active = node_shape(s, node)->trust >= 0;
    NodeMotion state = ZERO;
    if (active)
        state.velocity = fit_vector(&node_planes(s, node)->value, FIT_VELOCITY);
    if (active && !(update & UPDATE_PROJECTED))
        state.acceleration = add_scaled(node_acceleration(s, node), 1, gravity(s));
    finish_node(s, update, node, place_coordinates(s, node_place(s, node)), state, active);
}

#endif
