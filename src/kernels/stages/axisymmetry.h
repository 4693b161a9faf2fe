/* What the stages do besides round an axis. Integrals are weighted by the ring through each point,
 * and the hoop stress pulls inwards. Its transpose is the rate of stretching round the axis, v / r.
 */
#ifndef STAGES_AXISYMMETRY_H
#define STAGES_AXISYMMETRY_H

#include "gimp/gimp_nodes.h"
#include "wls/adjoint_gather.h"

/* A cell's CellMoments, weighted so. */
INLINE CellMoments *ring_moments(const State *s, int cell) {
    return (CellMoments *)s->grid.nodes[NODES_RING_MOMENTS] + cell;
}

/* Along the radius, the products of tent functions have their centroids at 1/4, 1/2 and 3/4 of the
 * cell. */
INLINE CellMoments whole_cell_moments(Ring ring) {
    CellMoments moments;
    UNROLL
    for (int index = 0; index < STENCIL; index++)
        moments.c[index] =
            whole_cell_moment(index) * (ring.first + ring.slope * (real)(1 + index % 3) / 4);
    return moments;
}

INLINE CellMoments plain_moments(const State *s, int cell) {
    const Ring flat = {1, 0};
    return cell_result(s, cell)->kind == CELL_FULL ? whole_cell_moments(flat)
                                                   : *cell_moments(s, cell);
}

/* On one corner. The ring over the radius is the same everywhere, so this integral is a plain one.
 */
INLINE void add_hoop_force(const State *s, const CellMoments *plain,
                           real value[CORNERS][STATIC_LANES], int corner, CellForces *forces) {
    UNROLL
    for (int c = 0; c < CORNERS; c++)
        forces->force[0].c[corner] -= VALUE(s->per_last_radius) * plain->c[pair_index(corner, c)] *
                                      value[c][FIT_STRESS + 2 - FIRST_STATIC];
}

/* These two take the place of the adjoint transfer's quadrature. */
INLINE bool ring_uncut_cell(const State *s, int index) {
    if (DIM != 2)
        return false;
    const Cell cell = load_cell(s, index);
    const CellPlanes planes = cell_planes(s, cell.node);
    const CellKind kind = cell_result(s, index)->kind = planes.is_whole ? cell.kind : CELL_EMPTY;
    if (kind != CELL_FULL)
        return kind == CELL_CUT;
    const Ring flat = {1, 0};
    const CellMoments plain = whole_cell_moments(flat);
    const CellMoments weighted = *ring_moments(s, index) =
        whole_cell_moments(ring_in_cell(s, index));
    real value[CORNERS][STATIC_LANES];
    real moment[CORNERS][STATIC_LANES];
    CellForces forces = ZERO;
    find_corner_values(&planes, STRESS_CURVATURE_CORRECTION, value);
    UNROLL
    for (int c = 0; c < CORNERS; c++)
        find_corner_moment(&weighted, value, c, moment[c]);
    forces_from_moments(moment, 1, &forces);
    UNROLL
    for (int c = 0; c < CORNERS; c++)
        add_hoop_force(s, &plain, value, c, &forces);
    cell_result(s, index)->forces = forces;
    return false;
}

INLINE void ring_cut_cell(const State *s, Update update, int index, CutWork *work) {
    if (DIM != 2)
        return;
    const Ring flat = {1, 0};
    open_cut_cell(s, index, work);
    find_cut_moments(&work->surface, flat, cell_moments(s, index));
    find_cut_moments(&work->surface, ring_in_cell(s, index), ring_moments(s, index));
    integrate_by_moments(ring_moments(s, index), work);
    FOR_TEAM_CORNERS(c)
        add_hoop_force(s, cell_moments(s, index), work->value, c, &work->forces);
    meet_team();
    add_surface_forces(s, update, work);
    store_cut_forces(s, index, work);
}

/* As add_cell_strain. The first lane has the integral of the radial velocity. */
INLINE void add_cell_hoop(const State *s, int cell, int corner, StrainRows *sums) {
    const CellMoments plain = plain_moments(s, cell);
    UNROLL
    for (int axis = -1; axis < DIM; axis++) {
        const int other = axis < 0 ? corner : corner ^ 1 << axis;
        real moment[STRAIN_LANES] = ZERO;
        UNROLL
        for (int c = 0; c < CORNERS; c++)
            moment[0] += VALUE(s->per_last_radius) * plain.c[pair_index(other, c)] *
                         node_motions(s, 0)[node_near(s, node_place(cell), corner_shift(c))]
                             .c[MOTION_VELOCITY];
        moment[STRAIN_VOLUME] = corner_volume(ring_moments(s, cell), other);
        add_strain_moment(sums, moment, corner, axis);
    }
}

/* In the place of adjoint_fit_strain. */
INLINE void ring_fit_strain(const State *s, Update update, int node, const Halo *velocities) {
    if (DIM != 2)
        return;
    StrainRows sums = ZERO;
    bool has_cell = false;
    UNROLL
    for (int c = 0; c < CORNERS; c++) {
        const int cell = halo_node(velocities, opposite(corner_shift(c)));
        if (cell_result(s, cell)->kind == CELL_EMPTY)
            continue;
        has_cell = true;
        if (update & UPDATE_HOOP)
            add_cell_hoop(s, cell, c, &sums);
        else
            add_cell_strain(s, update, velocities, c, ring_moments(s, cell), &sums);
    }
    if (!(update & UPDATE_HOOP))
        take_contact_strain(s, node, &sums);
    solve_strain(s, node, has_cell, &sums);
}

/* Once the nodes have been fitted with UPDATE_HOOP. */
HOT void find_wls_hoop(const State *s, int p) {
    if (DIM != 2 || has_tag(s, p, TAG_GONE) || body_of(s, p)->method != METHOD_WLS)
        return;
    const HostCell cell = host_cell(s, p);
    Interpolated at = wls_interpolate(s, &cell, 0);
    at.slope[0][0] = at.motion.c[MOTION_VELOCITY] / radius_at(s, radial_place(s, p));
    real sums[STRAIN_LANES];
    gather_own_strain(s, p, sums);
    take_strain_rate(s, p, sums, &at);
    *component(s, s->particles.hoop_increment, 0, p) =
        update_sizes(s, UPDATE_STRAIN).strain * at.slope[0][0];
}

HOT void find_gimp_hoop(const State *s, Update update, int p) {
    if (DIM != 2 || has_tag(s, p, TAG_GONE) || family_of(body_of(s, p)->method) != FAMILY_GIMP)
        return;
    const Basis basis = gimp_particle_basis(s, p);
    int node[STENCIL];
    list_stencil(s, p, node);
    const real velocity =
        interpolate_motion(node_motions(s, update), node, &basis, 3).motion.c[MOTION_VELOCITY];
    const real x = radial_place(s, p);
    *component(s, s->particles.hoop_increment, 0, p) =
        update_sizes(s, UPDATE_STRAIN).strain * (VALUE(s->first_radius) + x < 0 ? 0 : velocity) /
        radius_at(s, x);
}

#endif
