/* What WLS keeps of its bonds. Bodies that are bonded to each other, directly or not, are a
 * *group*. Each has its own nodes. Near a bond, the cells are cut by the surface of the group as a
 * whole, and its members then divide what is inside. So they meet in one surface, with no notch at
 * its edge. */
#ifndef BONDS_BOND_ARRAYS_H
#define BONDS_BOND_ARRAYS_H

#include "../../../physics/clipping.h"
#include "../../../physics/surface.h"
#include "../../core/fixed_point.h"
#include "../../core/grid.h"

/* In cells, positive inside the node's own body. */
typedef struct {
    double behind_bond, behind_any; /* its bonded faces, and all of its faces */
} BondDistances;

typedef struct {
    /* The TangentSums of the bonded surface particles, in fixed point. */
    int64_t weight, distance, normal[DIM], distance_normal[DIM];
    BondDistances distances;
} BondNode;

typedef struct {
    FaceMoments face; /* of its bond with one partner, with its own outward normal */
    int32_t is_near;  /* whether a corner sees a bond of the group */
    int32_t partners; /* with which it shares a bond in this cell */
} BondCell;

INLINE BondNode *bond_node(const State *s, int node) {
    return (BondNode *)s->grid.nodes[NODES_BONDS] + node;
}

INLINE BondCell *bond_cell(const State *s, int cell) {
    return (BondCell *)s->grid.nodes[NODES_CELL_BONDS] + cell;
}

INLINE bool sees_bond(const State *s, int node) {
    return bond_node(s, node)->weight > 0;
}

INLINE bool is_near_bond(const State *s, int cell) {
    return s->grid.nodes[NODES_CELL_BONDS] && bond_cell(s, cell)->is_near;
}

/* Those of the node's free faces, with those of its bonded ones. */
INLINE TangentSums with_bonded_faces(const State *s, int node, TangentSums sums) {
    if (!s->grid.nodes[NODES_BONDS])
        return sums;
    const BondNode *bonded = bond_node(s, node);
    sums.weight += from_fixed(bonded->weight);
    sums.distance += from_fixed(bonded->distance);
    FOR_AXES(k) {
        sums.normal.c[k] += from_fixed(bonded->normal[k]);
        sums.distance_normal.c[k] += from_fixed(bonded->distance_normal[k]);
    }
    return sums;
}

INLINE const Body *node_body(const State *s, int node) {
    return block_body(s, node / BLOCK_NODES);
}

/* The next node of the same group at one place, or -1. The first follows an `after` of -1. */
INLINE int next_member(const State *s, int node, int after) {
    const int first = first_coincident(s, node);
    const int end = first + node_role(s, first)->coincident * BLOCK_NODES;
    for (int other = after < 0 ? first : after + BLOCK_NODES; other < end; other += BLOCK_NODES)
        if (node_body(s, other)->group == node_body(s, node)->group)
            return other;
    return -1;
}

/* The node itself is one of them. NOLINTBEGIN(bugprone-macro-parentheses): it is declared here */
#define FOR_MEMBERS(s, node, member) \
    for (int member = -1; (member = next_member(s, node, member)) >= 0;)
/* NOLINTEND(bugprone-macro-parentheses) */

#endif
