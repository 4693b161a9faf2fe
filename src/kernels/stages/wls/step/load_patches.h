/* Giving loads their true resultants under WLS. The cut surface carries a fit of the tractions,
 * which keeps a uniform stress in equilibrium. But it bevels edges, and the fit flattens a traction
 * towards the end of its face, so some force and moment go missing. Each patch's loaded nodes make
 * up for that, as the rivets of a joint would share a load. */
#ifndef STEP_LOAD_PATCHES_H
#define STEP_LOAD_PATCHES_H

#include "../../core/running_sums.h"
#include "../cells.h"
#include "../geometry/clouds.h"

/* The number of the patch whose particles reach a node, or 0. */
INLINE int32_t *patch_of_node(const State *s, int node) {
    return (int32_t *)s->grid.nodes[NODES_LOAD_PATCH] + node;
}

/* In single precision a term goes in as two, or a body far from the origin would lose its moments.
 */
INLINE void add_to_patch(const State *s, int patch, int sum, double term) {
    int64_t *limbs = s->load_patches[patch - 1].sums[sum].limb;
    add_to_limbs(limbs, (real)term);
    if (PRECISION == 32)
        add_to_limbs(limbs, (real)(term - (real)term));
}

INLINE Triple triple_at(Index node) {
    Triple at = ZERO;
    FOR_AXES(k)
        at.c[k] = node.c[k];
    return at;
}

/* `moment` is about the node. */
SHARED void add_resultant(const State *s, int patch, Index node, Vector force, Triple moment) {
    moment = triple_along(moment, 1, triple_cross(triple_at(node), triple_of(force)));
    FOR_AXES(k)
        add_to_patch(s, patch, PATCH_FORCE + k, force.c[k]);
    UNROLL
    for (int k = 3 - TURNING_AXES; k < 3; k++)
        add_to_patch(s, patch, PATCH_MOMENT + k, moment.c[k]);
}

/* All the loads on a particle are of one patch. */
INLINE int patch_of_particle(const State *s, int p) {
    const Body *body = body_of(s, p);
    if (has_tag(s, p, TAG_GONE) || !has_tag(s, p, TAG_SURFACE) || body->method != METHOD_WLS)
        return 0;
    for (uint32_t rest = (uint32_t)s->particles.loads.selection[p]; rest; rest &= rest - 1)
        if (s->programs.conditions[body->first_condition + lowest_bit(rest)].patch > 0)
            return s->programs.conditions[body->first_condition + lowest_bit(rest)].patch;
    return 0;
}

INLINE void sum_true_load(const State *s, int p) {
    const int patch = patch_of_particle(s, p);
    if (patch == 0)
        return;
    const Vector load = load_vector(s, s->particles.loads.load, p);
    Triple moment =
        triple_cross(triple_of(load_vector(s, s->particles.offset, p)), triple_of(load));
    for (int k = 0; s->particles.loads.couple && k < TURNING_AXES; k++)
        moment.c[3 - TURNING_AXES + k] += *component(s, s->particles.loads.couple, k, p);
    add_resultant(s, patch, nearest_node(s, p), load, moment);
    ROLLED
    for (int member = 0; member < STENCIL; member++)
        raise_number(patch_of_node(s, node_near(s, particle_place(s, p), stencil_shift(member))),
                     patch);
}

/* At a weld, a cell also carries the loads of the other parts' particles. */
INLINE int patch_of_cell(const State *s, const Cell *cell) {
    int patch = 0;
    ROLLED
    for (int c = 0; c < CORNERS; c++) {
        const int own = cell->node[c];
        int node = first_coincident(s, own);
        for (int rest = node_role(s, node)->coincident; rest > 0; rest--, node += BLOCK_NODES)
            if ((node == own || (s->grid.nodes[NODES_WELDS] && are_welded(s, own, node))) &&
                *patch_of_node(s, node) > patch)
                patch = *patch_of_node(s, node);
    }
    return patch;
}

/* `forces` is one member's part of what the loads on a cut cell give its corners. */
INLINE void subtract_cut_load(const State *s, const Cell *cell, const PerCorner forces[DIM]) {
    Vector force = ZERO;
    Triple moment = ZERO;
    UNROLL
    for (int c = 0; c < CORNERS; c++) {
        Vector own;
        FOR_AXES(k)
            own.c[k] = -forces[k].c[c];
        force = add_scaled(force, 1, own);
        moment =
            triple_along(moment, 1, triple_cross(triple_of(corner_position(c)), triple_of(own)));
    }
    FOR_AXES(k)
        force.c[k] = team_sum(force.c[k]);
    UNROLL
    for (int k = 3 - TURNING_AXES; k < 3; k++)
        moment.c[k] = team_sum((real)moment.c[k]);
    const int patch = leads_team() ? patch_of_cell(s, cell) : 0;
    if (patch > 0)
        add_resultant(s, patch, place_coordinates(s, node_place(cell->node[0])), force, moment);
}

/* The size of the loads that a node sees, so that surface which bears none gets none. */
INLINE double weight_in_patch(const State *s, int node) {
    if (*patch_of_node(s, node) == 0 || node_geometry(s, node)->per_mass == 0)
        return 0;
    double square = 0;
    FOR_AXES(i)
        FOR_AXES(k) {
            const double entry = surface_sums(s, node)->tractions.traction_normal.c[i][k];
            square += entry * entry;
        }
    return sqrt(square);
}

INLINE int second_moment_sum(int j, int k) {
    return PATCH_SECOND_MOMENTS + j + k + (j > 0 && k > 0);
}

INLINE void weigh_loaded_node(const State *s, int node) {
    const double weight = weight_in_patch(s, node);
    if (weight == 0)
        return;
    const int patch = *patch_of_node(s, node);
    const Triple at = triple_at(place_coordinates(s, node_place(node)));
    add_to_patch(s, patch, PATCH_WEIGHT, weight);
    FOR_AXES(k) {
        add_to_patch(s, patch, PATCH_FIRST_MOMENTS + k, weight * at.c[k]);
        FOR_AXES(j)
            if (j <= k)
                add_to_patch(s, patch, second_moment_sum(j, k), weight * at.c[j] * at.c[k]);
    }
}

/* Of the nodes' weights, about their centre. */
INLINE Triad patch_inertia(const double sum[PATCH_SUMS], Triple centre) {
    Triad inertia;
    double spread = 0;
    UNROLL
    for (int entry = 0; entry < 9; entry++) {
        const int j = entry / 3;
        const int k = entry % 3;
        inertia.column[j].c[k] =
            sum[PATCH_WEIGHT] * centre.c[j] * centre.c[k] - sum[second_moment_sum(j, k)];
        spread -= j == k ? inertia.column[j].c[k] : 0;
    }
    UNROLL
    for (int k = 0; k < 3; k++)
        inertia.column[k].c[k] += spread;
    return inertia;
}

/* By Cramer's rule. It is 0 if the matrix is singular. */
INLINE Triple solve_triad(const Triad *m, Triple right) {
    const double volume = triple_dot(m->column[0], triple_cross(m->column[1], m->column[2]));
    Triple solution = ZERO;
    UNROLL
    for (int k = 0; k < 3; k++)
        if (volume > 0)
            solution.c[k] =
                triple_dot(right, triple_cross(m->column[(k + 1) % 3], m->column[(k + 2) % 3])) /
                volume;
    return solution;
}

/* Round an axis only the force along it has a resultant. Along a periodic axis a moment has no arm.
 */
INLINE void balance_patch(const State *s, int index) {
    LoadPatch *patch = &s->load_patches[index];
    double sum[PATCH_SUMS];
    UNROLL
    for (int i = 0; i < PATCH_SUMS; i++) {
        sum[i] = pending_sum(&patch->sums[i]);
        clear_pending(&patch->sums[i]);
    }
    const double per_weight = sum[PATCH_WEIGHT] > 0 ? 1 / sum[PATCH_WEIGHT] : 0;
    Triple force = {{sum[PATCH_FORCE], sum[PATCH_FORCE + 1], sum[PATCH_FORCE + 2]}};
    const Triple moment = {{sum[PATCH_MOMENT], sum[PATCH_MOMENT + 1], sum[PATCH_MOMENT + 2]}};
    const Triple first = {
        {sum[PATCH_FIRST_MOMENTS], sum[PATCH_FIRST_MOMENTS + 1], sum[PATCH_FIRST_MOMENTS + 2]}};
    bool turns = !is_axisymmetric(s);
    FOR_AXES(k)
        turns &= !is_periodic(&s->walls, k);
    force.c[0] *= !is_axisymmetric(s);
    patch->centre = triple_scaled(per_weight, first);
    patch->push = triple_scaled(per_weight, force);
    const Triad inertia = patch_inertia(sum, patch->centre);
    patch->turn = triple_scaled(
        turns, solve_triad(&inertia, triple_along(moment, -1, triple_cross(patch->centre, force))));
}

/* After assemble_forces. */
INLINE void complete_load(const State *s, int node) {
    if (*patch_of_node(s, node) == 0)
        return;
    const LoadPatch *patch = &s->load_patches[*patch_of_node(s, node) - 1];
    const Triple arm =
        triple_along(triple_at(place_coordinates(s, node_place(node))), -1, patch->centre);
    const Triple force = triple_scaled(
        weight_in_patch(s, node), triple_along(patch->push, 1, triple_cross(patch->turn, arm)));
    node_force(s, node)->force = add_scaled(node_force(s, node)->force, 1, vector_of(force));
    *patch_of_node(s, node) = 0;
}

#endif
