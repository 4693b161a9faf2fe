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

HOT void interpolate_field(const State *s, Operands operands, int p) {
    Interpolated at = ZERO;
    if (is_wls_particle(s, p)) {
        const HostCell cell = host_cell(s, p);
        at = interpolate_values(operands.in, &cell);
    }
    store_result(s, &operands, 0, p, 1, at.motion.c);
}

/* The back ends make its transpose, the stage tent_scatter, of the next two. */
typedef struct {
    real value[VECTOR_ROW];
    AxisWeights weights;
} TentSample;

INLINE TentSample take_tent_sample(const State *s, const Operands *operands, int p) {
    const CellPosition position = find_cell_position(s, p);
    TentSample sample;
    set_row(sample.value, scaled(VALUE(operands->factor), load_operand(s, operands, p)));
    FOR_AXES(k) {
        const real at = position.at.c[k];
        const bool is_below = position.shift.c[k] < 0;
        sample.weights.c[k][0] = is_below ? 1 - at : 0;
        sample.weights.c[k][1] = is_below ? at : 1 - at;
        sample.weights.c[k][2] = is_below ? 0 : at;
    }
    return sample;
}

INLINE void add_tent_sample(real *values, const TentSample *sample, Index shift) {
    lanes_add(values, stencil_weight(&sample->weights, shift), sample->value, VECTOR_ROW);
}

#endif
