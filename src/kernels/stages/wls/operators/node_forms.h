/* The forms that a field takes on the nodes, on its way through WLS's operators. Each has a lane
 * for as many components as there are axes. */
#ifndef OPERATORS_NODE_FORMS_H
#define OPERATORS_NODE_FORMS_H

#include "../../../launch.h"
#include "../geometry/clouds.h"

/* The value of a node's tent function, or an integral against it. */
typedef struct {
    real c[VECTOR_ROW];
} VectorRow;

/* A node's sums of W f and W f r, or a plane's value and slopes; see pooling.h. */
typedef struct WHOLE_PAIRS {
    real c[ROWS * VECTOR_ROW];
} VectorRows;

INLINE real *values_in(const void *array, int node) {
    return ENTRY_IN(VectorRow, array, node)->c;
}

INLINE real *rows_in(const void *array, int node) {
    return ENTRY_IN(VectorRows, array, node)->c;
}

INLINE real *integrals_in(const void *array, int node) {
    return ENTRY_IN(StrainRows, array, node)->c;
}

/* Before a scatter, or a stage that adds to planes. No other node's rows are read. */
HOT void clear_rows(const State *s, Operands operands, int node) {
    const real none[ROWS * VECTOR_ROW] = ZERO;
    if (has_any(s, node, HAS_SUMS))
        copy_rows(rows_in(operands.out, node), none, VECTOR_ROW);
}

/* A particle's components of a stage's input, and zeros for the rest. */
INLINE Vector load_operand(const State *s, const Operands *operands, int p) {
    Vector value;
    FOR_AXES(k)
        value.c[k] =
            k < operands->components ? *component(s, operands->in, k * operands->spacing, p) : 0;
    return value;
}

INLINE bool is_wls_particle(const State *s, int p) {
    return !has_tag(s, p, TAG_GONE) && body_of(s, p)->method == METHOD_WLS;
}

INLINE bool is_wls_interior(const State *s, int p) {
    return !has_tag(s, p, TAG_SURFACE) && is_wls_particle(s, p);
}

INLINE void store_result(const State *s, const Operands *operands, int row, int p, real weight,
                         const real *lanes) {
    FOR_AXES(k)
        if (k < operands->components)
            *component(s, operands->out, row + k * operands->spacing, p) =
                VALUE(operands->factor) * weight * lanes[k];
}

/* A field on the nodes has its components one after another. These two turn some of them into
 * VectorRows, and back. */
INLINE size_t node_component(const State *s, int c, int node) {
    return (size_t)c * s->grid.blocks * BLOCK_NODES + node;
}

INLINE void load_values(const State *s, Operands operands, int node) {
    Vector value;
    FOR_AXES(k)
        value.c[k] =
            k < operands.components ? ((const real *)operands.in)[node_component(s, k, node)] : 0;
    set_row(values_in(operands.out, node), value);
}

INLINE void store_values(const State *s, Operands operands, int node) {
    FOR_AXES(k)
        if (k < operands.components)
            ((real *)operands.out)[node_component(s, k, node)] = values_in(operands.in, node)[k];
}

#endif
