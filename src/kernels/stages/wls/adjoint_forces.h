/* WLS's adjoint transfer, from the stress's planes to what the nodes will add to the particles'
 * velocity. */
#ifndef STAGES_ADJOINT_FORCES_H
#define STAGES_ADJOINT_FORCES_H

#include "adjoint_grips.h"

/* Only those of cut cells are stored. */
INLINE CellMoments *cell_moments(const State *s, int cell) {
    return NODE_ENTRY(CellMoments, s, NODES_CELL_MOMENTS, cell);
}

/* As wls_uncut_cell. A cell with a corner that has no planes is far from any particle. */
INLINE bool adjoint_uncut_cell(const State *s, int index) {
    const Cell cell = load_cell(s, index);
    const CellPlanes planes = cell_planes(s, cell.node);
    const CellKind kind = planes.is_whole ? cell.kind : CELL_EMPTY;
    cell_result(s, index)->kind = kind;
    if (kind == CELL_FULL)
        integrate_whole(&planes, STRESS_CURVATURE_CORRECTION, &cell_result(s, index)->forces);
    return kind == CELL_CUT;
}

/* A corner of the cell may see only one of the two faces that a facet bevels. It takes the load on
 * the other from the cell as a whole. */
INLINE void add_loads(const State *s, CutWork *work) {
    TractionSums all = ZERO;
    ROLLED
    for (int c = 0; c < CORNERS; c++)
        add_traction_sums(&all, &surface_sums(s, work->cell.node[c])->tractions);
    const Matrix whole = fit_load(&all, fine_ridge());
    FOR_TEAM(c, CORNERS) {
        const TractionSums *sums = open_corner_load(s, c, work);
        if (sums)
            work->load[c] = fit_load_from(sums, whole);
    }
    integrate_loads(s, work);
}

INLINE void add_surface_forces(const State *s, Update update, CutWork *work) {
    if (s->particles.load)
        add_loads(s, work);
    if (!has_grip(s, &work->cell))
        return;
    if (leads_team())
        cell_result(s, work->cell.node[0])->kind = CELL_GRIPPED;
    integrate_grips(s, update, work);
}

/* Eqs. 22-24, as integrate_whole has them for a whole cell. */
INLINE void integrate_by_moments(const CellMoments *moments, CutWork *work) {
    FOR_TEAM_CORNERS(c)
        find_corner_value(&work->planes, STRESS_CURVATURE_CORRECTION, c, work->value[c]);
    meet_team();
    FOR_TEAM_CORNERS(c)
        find_corner_moment(moments, work->value, c, work->moment[c]);
    meet_team();
    FOR_TEAM_CORNERS(c)
        force_from_moments(work->moment, 1, c, &work->forces);
    meet_team();
}

INLINE void adjoint_cut_cell(const State *s, Update update, int index, CutWork *work) {
    const Ring flat = {1, 0};
    open_cut_cell(s, index, work);
    find_cut_moments(&work->surface, flat, cell_moments(s, index));
    integrate_by_moments(cell_moments(s, index), work);
    add_surface_forces(s, update, work);
    store_cut_forces(s, index, work);
}

/* The node's mass is that which the clouds deal to it. */
HOT void adjoint_assemble(const State *s, Update update, int node) {
    if (!is_wls_node(s, node))
        return;
    const real per_mass = node_fit(s, node)->per_mass * VALUE(s->per_density);
    NodeForce sum = ZERO;
    if (per_mass > 0) {
        sum = assemble_force(s, node);
        sum.mass = 1 / per_mass;
        if (s->particles.constraint)
            sum.force = add_scaled(sum.force, 1, spring_force(s, update, node));
    }
    *node_force(s, node) = sum;
}

typedef struct {
    real c[VECTOR_ROW];
} VectorRow;

/* What the forces on a node's tent function would add to its velocity in the coming step. */
INLINE real *node_change(const State *s, int node) {
    return NODE_ENTRY(VectorRow, s, NODES_CHANGE, node)->c;
}

/* The node's Motion is an estimate, for the output of surfaces and probes, until adjoint_move_node
 * finds the true one. */
HOT void adjoint_update_node(const State *s, int node) {
    if (!is_wls_node(s, node))
        return;
    const real scale = node_fit(s, node)->per_mass * VALUE(s->per_density) *
                       (VALUE(s->clock->kick) * VALUE(s->per_cell_size));
    set_row(node_change(s, node), scaled(scale, node_force(s, node)->force));
    if (!(node_shape(s, node)->distance < SPLINE_REACH) && s->reports.probe_count == 0)
        return;
    const bool active = node_shape(s, node)->trust >= 0;
    const FitValues *fitted = &node_planes(s, node)->value;
    NodeMotion state = ZERO;
    if (active) {
        state.velocity = fit_vector(fitted, FIT_VELOCITY);
        state.acceleration = add_scaled(add_scaled(node_acceleration(s, node), 1, gravity(s)), 1,
                                        fit_vector(fitted, FIT_BODY_ACCELERATION));
    }
    finish_node(s, 0, node, place_coordinates(s, node_place(node)), state, active);
}

/* The transpose of blend_planes and of the slopes' fit. Each cloud takes back the force on the
 * mass that it dealt out, and that force's moment about its centroid. */
INLINE void adjoint_spread_force(const State *s, Update update, int node, const Halo *changes) {
    (void)update;
    const NodeFit *fit = node_fit(s, node);
    VectorRows result = ZERO;
    if (fit->weight > 0) {
        real change[STENCIL][VECTOR_ROW] = ZERO;
        UNROLL
        for (int member = 0; member < STENCIL; member++)
            lanes_copy(change[member], halo_entry(changes, stencil_shift(member)), VECTOR_ROW);
        AxisSums sums = ZERO;
        FOR_AXES(k) {
            UNROLL
            for (int i = 0; i < 3; i++) {
                sums.c[k][0][i] = fit->shares.c[k][i];
                sums.c[k][1][i] = fit->shares.c[k][i] * ((real)(i - 1) - fit->centroid.c[k]);
            }
        }
        sum_along_axes(change, &sums);
        FOR_AXES(k)
            lanes_copy(result.c + (1 + k) * VECTOR_ROW, change[second_sum_along(k)], VECTOR_ROW);
        solve_rows(result.c, result.c, &fit->inverse, VECTOR_ROW);
        real *kick = kick_plane(s, node)->c;
        add_rows(kick, result.c, VECTOR_ROW);
        lanes_add(kick, 1 / fit->weight, change[0], VECTOR_ROW);
    }
    if (fit->pooled > 0)
        copy_rows(pooled_result(s, node), result.c, VECTOR_ROW);
}

INLINE void adjoint_unpool_force(const State *s, Update update, int node, const Halo *results) {
    (void)update;
    unpool(s, node, results, kick_plane(s, node)->c, all_lanes(VECTOR_ROW));
}

#endif
