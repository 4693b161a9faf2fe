/* WLS's step, from the stress's planes to what the forces would add to the nodes' velocity. */
#ifndef STEP_FORCES_H
#define STEP_FORCES_H

#include "grips.h"
#include "load_patches.h"
#include "planes.h"

INLINE bool integrate_stress_uncut(const State *s, int index) {
    const CellKind kind = *cell_kind(s, index);
    if (kind == CELL_FULL) {
        int node[CORNERS];
        list_corners(s, index, node);
        const CellPlanes planes = cell_planes(s, node);
        integrate_whole(&planes, STRESS_CURVATURE_CORRECTION, fits_skew(s), cell_forces(s, index));
    }
    return kind == CELL_CUT;
}

INLINE bool has_load(const State *s, const Cell *cell) {
    bool any = false;
    for (int c = 0; s->particles.loads.load && c < CORNERS; c++)
        FOR_AXES(i)
            FOR_AXES(k)
                any |= surface_sums(s, cell->node[c])->tractions.traction_normal.c[i][k] != 0;
    return any;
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
    const FacetLoads own = integrate_loads(s, work);
    if (s->load_patches)
        sum_cut_load(s, &work->cell, &own);
}

/* Only these need the cell's facets. */
INLINE void add_surface_forces(const State *s, Update update, CutWork *work) {
    if (is_near_bond(s, work->cell.node[0]))
        return;
    const bool is_loaded = has_load(s, &work->cell);
    const bool is_gripped = has_grip(s, &work->cell);
    if (is_loaded || is_gripped)
        cut_surface(work->cell.distance, &work->surface);
    if (is_loaded)
        add_loads(s, work);
    if (is_gripped)
        integrate_grips(s, update, work);
}

/* Eqs. 22-24, as integrate_whole has them for a whole cell. */
INLINE void integrate_by_moments(const State *s, const CellMoments *moments, CutWork *work) {
    FOR_TEAM_CORNERS(c)
        find_corner_value(&work->planes, STRESS_CURVATURE_CORRECTION, c, work->value[c]);
    meet_team();
    FOR_TEAM_CORNERS(c)
        find_corner_moment(moments, (const real *)work->value, STATIC_LANES, c, work->moment[c]);
    meet_team();
    FOR_TEAM_CORNERS(c)
        force_from_moments(work->moment, 1, fits_skew(s), c, &work->forces);
    meet_team();
}

INLINE void integrate_stress_cut(const State *s, const Launch *launch, int index, CutWork *work) {
    open_cell(s, index, work);
    integrate_by_moments(s, cell_moments(s, index), work);
    add_surface_forces(s, launch->update, work);
    store_cut_forces(s, index, work);
}

HOT void assemble_forces(const State *s, Update update, int node) {
    if (!is_wls_node(s, node))
        return;
    NodeForce sum = ZERO;
    if (has_any(s, node, HAS_MASS)) {
        sum = assemble_force(s, node);
        sum.mass = tent_mass(s, node);
        if (s->particles.held.constraint)
            sum.force = add_scaled(sum.force, 1, spring_force(s, update, node));
    }
    *node_force(s, node) = sum;
}

/* What the output of surfaces and probes takes for a node's motion in the coming step. The true one
 * needs the particles' new velocity. A node beyond the spline's reach from the surface has next to
 * no weight there, so its acceleration is left out. */
HOT void estimate_motion(const State *s, Measuring measuring, int node) {
    if (!is_measured(s, measuring) || !is_wls_node(s, node))
        return;
    const bool is_near = node_shape(s, node)->distance < SPLINE_REACH || s->reports.probe_count > 0;
    if (!is_near && !has_any(s, node, SEES_SURFACE))
        return;
    const bool active = node_shape(s, node)->trust >= 0;
    const FitValues *fitted = &node_planes(s, node)->value;
    NodeMotion state = ZERO;
    if (active)
        state.velocity = fit_vector(fitted, FIT_VELOCITY);
    if (active && is_near)
        state.acceleration = add_scaled(add_scaled(node_acceleration(s, node), 1, gravity(s)), 1,
                                        fitted_body_acceleration(s, fitted));
    finish_node(s, 0, node, place_coordinates(s, node_place(s, node)), state, active);
}

/* What the forces on a node's tent function would add to its velocity in the coming step. */
HOT void find_change(const State *s, int node) {
    if (!is_wls_node(s, node))
        return;
    const real per_mass = has_any(s, node, HAS_MASS) ? node_geometry(s, node)->per_mass : 0;
    const real scale =
        per_mass * VALUE(s->wls.per_density) * (VALUE(s->clock->kick) * VALUE(s->per_cell_size));
    set_row(values_in(s->grid.nodes[NODES_CHANGE], node),
            scaled(scale, node_force(s, node)->force));
}

#endif
