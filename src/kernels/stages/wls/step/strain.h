/* What walls, grips and contact do to WLS's nodes once the particles have their new velocity. */
#ifndef STEP_STRAIN_H
#define STEP_STRAIN_H

#include "../../contact/contact_nodes.h"
#include "../operators/integrals.h"
#include "grips.h"

HOT void hold_values(const State *s, Operands operands, int node) {
    const Index coordinates = place_coordinates(s, node_place(s, node));
    real *value = values_in(operands.out, node);
    if (is_at_walls(&s->walls, coordinates) && is_wls_node(s, node))
        set_row(value, hold_node(s, node, coordinates, lanes_vector(value)));
}

/* The transpose of the grips' reactions, for the integrals of the velocity's gradient or of the
 * velocity over the radius. */
INLINE void add_slips(const State *s, Integrand integrand, int node, StrainRows *sums) {
    for (uint32_t cells = *slipping_cells(s, node); cells; cells &= cells - 1) {
        const int corner = lowest_bit(cells);
        const CellSlip *slip = cell_slip(s, cell_at_corner(s, node, corner));
        ROLLED
        for (int axis = -1; axis < DIM; axis++) {
            const int other = axis < 0 ? corner : corner ^ 1 << axis;
            real moment[STRAIN_LANES] = ZERO;
            FOR_AXES(i)
                FOR_AXES(k)
                    moment[k * VECTOR_ROW + i] =
                        integrand == OF_GRADIENT ? slip->corner[other].c[i][k] : 0;
            if (integrand != OF_GRADIENT)
                moment[0] = slip->hoop[other];
            moment[STRAIN_VOLUME] = slip->volume[other];
            add_strain_moment(sums, moment, corner, axis);
        }
    }
}

/* Adds to what integrate_gradient or integrate_value has left a node that has planes. `sums` is
 * used up. */
INLINE void add_to_integrals(const State *s, NodeArray integrals, int node, StrainRows *sums) {
    const NodeGeometry *geometry = node_geometry(s, node);
    solve_rows(sums->c, sums->c, &geometry->inverse, STRAIN_LANES);
    if (has_any(s, node, HAS_SUMS))
        add_rows(integrals_in(s->grid.nodes[integrals], node), 1, sums->c, STRAIN_LANES);
    if (geometry->pooled > 0)
        add_rows(integrals_in(s->grid.nodes[NODES_POOLED_INTEGRALS], node), geometry->pooled,
                 sums->c, STRAIN_LANES);
}

SHARED_HOT void strain_node(const State *s, int node, bool slips, bool is_pressed) {
    StrainRows sums = ZERO;
    if (slips) {
        add_slips(s, OF_GRADIENT, node, &sums);
        *slipping_cells(s, node) = 0;
    }
    if (is_pressed)
        take_contact_strain(s, node, &sums);
    if (has_any(s, node, HAS_PLANES))
        add_to_integrals(s, NODES_STRAIN, node, &sums);
}

/* Between integrate_gradient and unpool_integrals. */
INLINE void add_boundary_strain(const State *s, int node) {
    const bool slips = s->grid.nodes[NODES_SLIPPING_CELLS] && *slipping_cells(s, node);
    const bool is_pressed = s->grid.nodes[NODES_CONTACT] && contact_node(s, node)->is_strained;
    if (slips || is_pressed)
        strain_node(s, node, slips, is_pressed);
}

#endif
