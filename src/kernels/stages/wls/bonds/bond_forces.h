/* A bond between two bodies that deform, in Nitsche's symmetric form. It carries the traction of a
 * mean of their stresses, in which the softer counts for more. The transpose of that force puts the
 * jump in their velocities into their strains, by the same shares, which is what holds them. */
#ifndef BONDS_BOND_FORCES_H
#define BONDS_BOND_FORCES_H

#include "../step/forces.h"
#include "bond_cells.h"

INLINE real softness_share(const State *s, int own, int other) {
    const real first = hooke_stiffness(moduli_of(&node_body(s, own)->material));
    const real second = hooke_stiffness(moduli_of(&node_body(s, other)->material));
    return second / (first + second);
}

/* The next partner of a cell, or -1. `clip` starts at 0. A cell with several has no room for all
 * of their moments, so each is found anew. */
INLINE int next_partner(const State *s, int index, const Region *region, int *clip, CutWork *work) {
    const int partners = bond_cell(s, index)->partners;
    for (; partners > 0 && *clip < region->clips.count; ++*clip) {
        if (region->clips.count > 1 && !shares_bond(s, region, index, *clip))
            continue;
        if (partners > 1) {
            open_group_cell(s, index, work);
            find_bond_face(s, index, region->rival[*clip], work);
        }
        return region->rival[(*clip)++];
    }
    return -1;
}

INLINE void sum_bond_reaction(const State *s, int node, int partner, Vector force) {
    const int sum = node_body(s, node)->impulse_sum;
    if (sum != node_body(s, partner)->impulse_sum)
        add_reaction(s, sum,
                     add_scaled(node_position(s, place_coordinates(s, node_place(s, node))),
                                VALUE(s->cell_size), node_travel(s, node)),
                     scaled(VALUE(s->clock->kick) * VALUE(s->per_cell_size), force));
}

/* It needs the values at the corners. */
INLINE void add_bond_force(const State *s, Update update, int partner, CutWork *work) {
    const int index = work->cell.node[0];
    int node[CORNERS];
    list_corners(s, partner, node);
    const CellPlanes planes = cell_planes(s, node);
    FOR_TEAM(c, CORNERS) {
        real other[STATIC_LANES];
        find_corner_value(&planes, STRESS_CURVATURE_CORRECTION, c, other);
        lanes_scale(work->moment[c], softness_share(s, index, partner), work->value[c],
                    STATIC_LANES);
        lanes_add(work->moment[c], softness_share(s, partner, index), other, STATIC_LANES);
    }
    meet_team();
    FOR_TEAM(c, CORNERS) {
        Vector force = ZERO;
        FOR_AXES(k) {
            real flux[STATIC_LANES];
            find_corner_moment(&bond_cell(s, index)->face.along[k], (const real *)work->moment,
                               STATIC_LANES, c, flux);
            FOR_AXES(i)
                force.c[i] += static_flux(flux, fits_skew(s), i, k);
        }
        FOR_AXES(i)
            work->forces.force[i].c[c] += force.c[i];
        if (update & UPDATE_SUM_REACTIONS)
            sum_bond_reaction(s, work->cell.node[c], partner, force);
    }
    meet_team();
}

INLINE bool is_divided(const State *s, int cell) {
    return *cell_kind(s, cell) == CELL_CUT && is_near_bond(s, cell);
}

/* After integrate_stress, which leaves all the surface of these cells to it. */
INLINE void integrate_bonds(const State *s, const Launch *launch, int index, CutWork *work) {
    if (!is_divided(s, index))
        return;
    open_cell(s, index, work);
    FOR_TEAM(i, REALS(CellForces))
        ((real *)&work->forces)[i] = ((const real *)cell_forces(s, index))[i];
    FOR_TEAM(c, CORNERS)
        find_corner_value(&work->planes, STRESS_CURVATURE_CORRECTION, c, work->value[c]);
    meet_team();
    const bool is_loaded = has_load(s, &work->cell);
    const bool is_gripped = has_grip(s, &work->cell);
    if (is_loaded || is_gripped)
        open_free_surface(s, index, work);
    if (is_loaded)
        add_loads(s, work);
    if (is_gripped)
        integrate_grips(s, launch->update, work);
    Region region;
    find_region(s, index, &region);
    for (int clip = 0, partner; (partner = next_partner(s, index, &region, &clip, work)) >= 0;)
        add_bond_force(s, launch->update, partner, work);
    store_cut_forces(s, index, work);
}

INLINE void add_bond_slip(const State *s, int index, int partner) {
    const void *velocity = s->grid.nodes[NODES_VELOCITY];
    real jump[CORNERS][VECTOR_ROW];
    ROLLED
    for (int c = 0; c < CORNERS; c++) {
        const Index shift = corner_shift(c);
        lanes_copy(jump[c], values_in(velocity, node_near(s, node_place(s, partner), shift)),
                   VECTOR_ROW);
        lanes_add(jump[c], -1, values_in(velocity, node_near(s, node_place(s, index), shift)),
                  VECTOR_ROW);
    }
    FOR_TEAM(c, CORNERS)
        FOR_AXES(k) {
            real moment[VECTOR_ROW];
            find_corner_moment(&bond_cell(s, index)->face.along[k], (const real *)jump, VECTOR_ROW,
                               c, moment);
            FOR_AXES(i)
                cell_slip(s, index)->corner[c].c[i][k] +=
                    softness_share(s, index, partner) * moment[i];
        }
    meet_team();
}

/* The transpose of integrate_bonds. It takes the place of find_slip in these cells. */
INLINE void find_bond_slip(const State *s, const Launch *launch, int index, CutWork *work) {
    (void)launch;
    if (!is_divided(s, index))
        return;
    open_cell(s, index, work);
    if (has_grip(s, &work->cell)) {
        open_free_surface(s, index, work);
        find_grip_slip(s, index, work);
    } else {
        clear_by_team((real *)cell_slip(s, index), REALS(CellSlip));
        mark_slipping_cell(s, &work->cell);
    }
    Region region;
    find_region(s, index, &region);
    for (int clip = 0, partner; (partner = next_partner(s, index, &region, &clip, work)) >= 0;)
        add_bond_slip(s, index, partner);
}

#endif
