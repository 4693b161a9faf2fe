/* Giving loads their true resultants under WLS. The cut surface carries a fit of the tractions,
 * which keeps a uniform stress in equilibrium. But it bevels edges, and the fit flattens a traction
 * towards the end of its face, so some force and moment go missing. Each patch's loaded nodes make
 * up for that, as the rivets of a joint would share a load. */
#ifndef STEP_LOAD_PATCHES_H
#define STEP_LOAD_PATCHES_H

#include "../../core/running_sums.h"
#include "../cells.h"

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
    Triple moment = triple_cross(triple_of(present_offset(s, p)), triple_of(load));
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

/* Of a cut cell that carries a patch's loads. What is missing goes where those do, since a node
 * that no facet loads may have no material to bear it. */
typedef struct {
    PerCorner weight; /* the integral of the traction's size, times each corner's tent */
    int32_t patch;    /* 0 for any other cell */
} CellLoad;

INLINE CellLoad *cell_load(const State *s, int cell) {
    return NODE_ENTRY(CellLoad, s, NODES_CELL_LOADS, cell);
}

INLINE int second_moment_sum(int j, int k) {
    return PATCH_SECOND_MOMENTS + j + k + (j > 0 && k > 0);
}

/* Where a cell's corner is now, from the cell's own node. */
INLINE Triple corner_offset(const State *s, int cell, int corner) {
    return triple_of(
        add_scaled(corner_position(corner), 1,
                   node_travel(s, node_near(s, node_place(s, cell), corner_shift(corner)))));
}

INLINE Triple corner_at(const State *s, int cell, int corner) {
    return triple_along(triple_at(place_coordinates(s, node_place(s, cell))), 1,
                        corner_offset(s, cell, corner));
}

SHARED void add_weights(const State *s, const CellLoad *load, int cell) {
    double sum[PATCH_SUMS] = ZERO;
    ROLLED
    for (int c = 0; c < CORNERS; c++) {
        const Triple at = corner_at(s, cell, c);
        sum[PATCH_WEIGHT] += load->weight.c[c];
        FOR_AXES(k) {
            sum[PATCH_FIRST_MOMENTS + k] += load->weight.c[c] * at.c[k];
            FOR_AXES(j)
                if (j <= k)
                    sum[second_moment_sum(j, k)] += load->weight.c[c] * at.c[j] * at.c[k];
        }
    }
    UNROLL
    for (int i = PATCH_WEIGHT; i < PATCH_SUMS; i++)
        add_to_patch(s, load->patch, i, sum[i]);
}

/* `own` is a member's part of the loads on a cut cell. */
INLINE void sum_cut_load(const State *s, const Cell *cell, const FacetLoads *own) {
    const int patch = patch_of_cell(s, cell);
    if (patch == 0)
        return;
    CellLoad *load = cell_load(s, cell->node[0]);
    clear_by_team(load->weight.c, CORNERS);
    add_over_team(load->weight.c, own->size.c, CORNERS);
    Vector force = ZERO;
    Triple moment = ZERO;
    UNROLL
    for (int c = 0; c < CORNERS; c++) {
        Vector taken;
        FOR_AXES(k)
            taken.c[k] = -own->force[k].c[c];
        force = add_scaled(force, 1, taken);
        moment = triple_along(moment, 1,
                              triple_cross(corner_offset(s, cell->node[0], c), triple_of(taken)));
    }
    FOR_AXES(k)
        force.c[k] = team_sum(force.c[k]);
    UNROLL
    for (int k = 3 - TURNING_AXES; k < 3; k++)
        moment.c[k] = team_sum((real)moment.c[k]);
    if (!leads_team())
        return;
    const Index lowest = place_coordinates(s, node_place(s, cell->node[0]));
    load->patch = patch;
    add_resultant(s, patch, lowest, force, moment);
    add_weights(s, load, cell->node[0]);
}

/* Of the weights, about their centre. An axis that nothing turns about gets more, so that a
 * straight face in 2D does not leave it singular. */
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
        inertia.column[k].c[k] += k < 3 - TURNING_AXES ? 2 * spread : spread;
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

/* Before assemble_forces. The item is a cell, and also the node whose patch it forgets. */
INLINE void complete_load(const State *s, int cell) {
    CellLoad *load = cell_load(s, cell);
    *patch_of_node(s, cell) = 0;
    if (load->patch == 0)
        return;
    const LoadPatch *patch = &s->load_patches[load->patch - 1];
    ROLLED
    for (int c = 0; c < CORNERS; c++) {
        const Triple arm = triple_along(corner_at(s, cell, c), -1, patch->centre);
        const Triple force = triple_along(patch->push, 1, triple_cross(patch->turn, arm));
        FOR_AXES(k)
            cell_forces(s, cell)->force[k].c[c] += (real)(load->weight.c[c] * force.c[k]);
    }
    load->patch = 0;
}

#endif
