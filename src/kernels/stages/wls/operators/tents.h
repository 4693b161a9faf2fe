/* From the values of the tent functions to any particle, and the transpose. */
#ifndef OPERATORS_TENTS_H
#define OPERATORS_TENTS_H

#include "../host_cell.h"
#include "node_forms.h"

/* Of a node array with a VectorRow at each node. */
INLINE Interpolated interpolate_values(const void *values, const HostCell *cell) {
    const Basis basis = tent_basis(cell->at);
    return interpolate_entries(ENTRIES_IN(VectorRow, values), VECTOR_ROW, cell->node, &basis, 2);
}

/* The nodes' new velocity, with which particles move. */
INLINE Interpolated interpolate_velocity(const State *s, const HostCell *cell) {
    return interpolate_values(s->grid.nodes[NODES_VELOCITY], cell);
}

#endif
