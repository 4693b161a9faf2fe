/* What the stages do besides round an axis. Integrals are weighted by the ring through each point,
 * and the hoop stress pulls inwards. Its transpose is the rate of stretching round the axis, v / r.
 */
#ifndef STAGES_AXISYMMETRY_H
#define STAGES_AXISYMMETRY_H

#include "gimp/gimp_nodes.h"
#include "wls/step/forces.h"
#include "wls/step/strain.h"
#include "wls/step/wls_gather.h"

/* On one corner. The ring over the radius is the same everywhere, so this integral is a plain one.
 */
INLINE void add_hoop_force(const State *s, const CellMoments *plain,
                           real value[CORNERS][STATIC_LANES], int corner, CellForces *forces) {
    UNROLL
    for (int c = 0; c < CORNERS; c++)
        forces->force[0].c[corner] -= VALUE(s->per_last_radius) * plain->c[pair_index(corner, c)] *
                                      value[c][FIT_STRESS + 2 - FIRST_STATIC];
}

/* These two take the place of integrate_stress. */
INLINE bool integrate_ring_stress_uncut(const State *s, int index) {
    if (DIM != 2 || *cell_kind(s, index) != CELL_FULL)
        return DIM == 2 && *cell_kind(s, index) == CELL_CUT;
    int node[CORNERS];
    list_corners(s, index, node);
    const CellPlanes planes = cell_planes(s, node);
    const CellMoments plain = plain_moments(s, index);
    real value[CORNERS][STATIC_LANES];
    real moment[CORNERS][STATIC_LANES];
    CellForces forces = ZERO;
    find_corner_values(&planes, STRESS_CURVATURE_CORRECTION, value);
    UNROLL
    for (int c = 0; c < CORNERS; c++)
        find_corner_moment(ring_moments(s, index), (const real *)value, STATIC_LANES, c, moment[c]);
    forces_from_moments(moment, 1, fits_skew(s), &forces);
    UNROLL
    for (int c = 0; c < CORNERS; c++)
        add_hoop_force(s, &plain, value, c, &forces);
    *cell_forces(s, index) = forces;
    return false;
}

INLINE void integrate_ring_stress_cut(const State *s, const Launch *launch, int index,
                                      CutWork *work) {
    if (DIM != 2)
        return;
    open_cell(s, index, work);
    integrate_by_moments(s, ring_moments(s, index), work);
    FOR_TEAM_CORNERS(c)
        add_hoop_force(s, cell_moments(s, index), work->value, c, &work->forces);
    meet_team();
    add_surface_forces(s, launch->update, work);
    store_cut_forces(s, index, work);
}

/* What a grip has put back of a bevelled corner counts round the axis too. Otherwise a particle's
 * strains would be means over different volumes, and the forces not their transpose. */
INLINE void add_restored_hoop(const State *s, int node) {
    if (DIM != 2 || !*slipping_cells(s, node) || !has_any(s, node, HAS_PLANES))
        return;
    StrainRows sums = ZERO;
    add_slips(s, OF_VALUE_OVER_RADIUS, node, &sums);
    add_to_integrals(s, NODES_HOOP, node, &sums);
}

/* A particle's mean of the velocity over the radius, once the nodes have the integrals of that. */
INLINE real hoop_rate(const State *s, int p) {
    real sums[STRAIN_LANES];
    gather_own_integrals(s, s->grid.nodes[NODES_HOOP], p, sums);
    if (!needs_tents(s, VALUE(body_of(s, p)->material.density), p, sums[STRAIN_VOLUME]))
        return sums[0] / sums[STRAIN_VOLUME];
    const HostCell cell = host_cell(s, p);
    Interpolated at = interpolate_velocity(s, &cell);
    at.slope[0][0] = at.motion.c[MOTION_VELOCITY] / radius_at(s, built_radial_place(s, p));
    take_strain_rate(s, p, sums, &at);
    return at.slope[0][0];
}

HOT void find_wls_hoop(const State *s, int p) {
    if (DIM != 2 || !is_wls_particle(s, p))
        return;
    const real growth = update_sizes(s, UPDATE_STRAIN).strain * hoop_rate(s, p);
    *component(s, s->particles.material.hoop_increment, 0, p) =
        growth / (1 + value_or_zero(s, s->kept.hoop, p));
    if (keeps_geometry(s) && !s->is_perturbed)
        *component(s, s->kept.hoop, 0, p) += growth;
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
    *component(s, s->particles.material.hoop_increment, 0, p) =
        update_sizes(s, UPDATE_STRAIN).strain * (VALUE(s->first_radius) + x < 0 ? 0 : velocity) /
        radius_at(s, x);
}

#endif
