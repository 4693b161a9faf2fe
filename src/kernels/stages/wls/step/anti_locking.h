/* WLS's cure for locking. The tents' change of volume varies within a cell that is bent, and a
 * nearly incompressible material would resist that. So a share of the variation is taken out of the
 * strain and, by the transpose, the same share of the pressure's variation out of the forces. */
#ifndef STEP_ANTI_LOCKING_H
#define STEP_ANTI_LOCKING_H

#include "strain.h"

/* It is 0 for a cell that takes no part. */
INLINE real averaged_share(const State *s, int cell) {
    return is_wls_node(s, cell) && *cell_kind(s, cell) != CELL_EMPTY
               ? VALUE(block_body(s, cell / BLOCK_NODES)->averaged_share)
               : 0;
}

/* What the averaging adds to the integrals of the rate of dilatation times each corner's tent. */
INLINE PerCorner *dilatation_change(const State *s, int cell) {
    return NODE_ENTRY(PerCorner, s, NODES_DILATATION_CHANGE, cell);
}

/* The integrals of the field with these corner values, times each corner's tent function. */
INLINE PerCorner tent_integrals(const CellMoments *moments, const PerCorner *value) {
    PerCorner integral = ZERO;
    UNROLL
    for (int pair = 0; pair < CORNERS * CORNERS; pair++)
        integral.c[pair % CORNERS] +=
            moments->c[pair_index(pair % CORNERS, pair / CORNERS)] * value->c[pair / CORNERS];
    return integral;
}

INLINE real corner_sum(const PerCorner *value) {
    real sum = 0;
    UNROLL
    for (int c = 0; c < CORNERS; c++)
        sum += value->c[c];
    return sum;
}

INLINE PerCorner corner_volumes(const CellMoments *moments) {
    PerCorner volume = ZERO;
    UNROLL
    for (int c = 0; c < CORNERS; c++)
        volume.c[c] = corner_volume(moments, c);
    return volume;
}

/* Round an axis the dilatation includes the stretching of the hoop. */
HOT void average_cell_dilatation(const State *s, int cell) {
    const real share = averaged_share(s, cell);
    if (share == 0)
        return;
    int node[CORNERS];
    list_corners(s, cell, node);
    const void *velocity = s->grid.nodes[NODES_VELOCITY];
    PerCorner rate = ZERO;
    PerCorner outward = ZERO;
    UNROLL
    for (int c = 0; c < CORNERS; c++) {
        outward.c[c] = values_in(velocity, node[c])[0];
        FOR_AXES(k)
            rate.c[c] += values_in(velocity, node[c | 1 << k])[k] -
                         values_in(velocity, node[c & ~(1 << k)])[k];
    }
    const CellMoments moments = volume_moments(s, cell);
    PerCorner integral = tent_integrals(&moments, &rate);
    if (is_axisymmetric(s)) {
        const CellMoments hoop = integrand_moments(s, OF_VALUE_OVER_RADIUS, cell);
        lanes_add(integral.c, 1, tent_integrals(&hoop, &outward).c, CORNER_LANES);
    }
    const PerCorner volume = corner_volumes(&moments);
    lanes_add(integral.c, -corner_sum(&integral) / (corner_sum(&volume) + TINY), volume.c,
              CORNER_LANES);
    lanes_scale(dilatation_change(s, cell)->c, -share, integral.c, CORNER_LANES);
}

/* Between integrate_gradient and unpool_integrals. Each axis of the case takes an equal part. */
HOT void add_averaged_dilatation(const State *s, int node) {
    if (!has_any(s, node, HAS_PLANES))
        return;
    StrainRows sums = ZERO;
    UNROLL
    for (int corner = 0; corner < CORNERS; corner++) {
        const int cell = cell_at_corner(s, node, corner);
        if (averaged_share(s, cell) == 0)
            continue;
        UNROLL
        for (int axis = -1; axis < DIM; axis++) {
            real moment[STRAIN_LANES] = ZERO;
            FOR_AXES(k)
                moment[k * VECTOR_ROW + k] =
                    dilatation_change(s, cell)->c[axis < 0 ? corner : corner ^ 1 << axis] *
                    (R(1) / DIM);
            add_strain_moment(&sums, moment, corner, axis);
        }
    }
    add_to_integrals(s, NODES_STRAIN, node, &sums);
}

/* The mean of the normal stresses along the case's axes, at a cell's corners. */
INLINE PerCorner corner_tensions(const State *s, int cell) {
    int node[CORNERS];
    list_corners(s, cell, node);
    const CellPlanes planes = cell_planes(s, node);
    PerCorner tension = ZERO;
    UNROLL
    for (int c = 0; c < CORNERS; c++) {
        real value[STATIC_LANES];
        find_corner_value(&planes, STRESS_CURVATURE_CORRECTION, c, value);
        FOR_AXES(k)
            tension.c[c] += value[FIT_STRESS + k - FIRST_STATIC] * (R(1) / DIM);
    }
    return tension;
}

/* The transpose of the two stages above. It comes between integrate_stress and assemble_forces. */
HOT void average_cell_pressure(const State *s, int cell) {
    const real share = averaged_share(s, cell);
    if (share == 0)
        return;
    const CellMoments moments = volume_moments(s, cell);
    const PerCorner volume = corner_volumes(&moments);
    PerCorner excess = corner_tensions(s, cell);
    PerCorner weighted = excess;
    lanes_multiply(weighted.c, volume.c, CORNER_LANES);
    const real mean = corner_sum(&weighted) / (corner_sum(&volume) + TINY);
    UNROLL
    for (int c = 0; c < CORNERS; c++)
        excess.c[c] = share * (excess.c[c] - mean);
    const PerCorner integral = tent_integrals(&moments, &excess);
    CellForces *forces = cell_forces(s, cell);
    FOR_AXES(k) {
        UNROLL
        for (int c = 0; c < CORNERS; c++) {
            const real along_edge = integral.c[c & ~(1 << k)] + integral.c[c | 1 << k];
            forces->force[k].c[c] += c >> k & 1 ? along_edge : -along_edge;
        }
    }
    if (is_axisymmetric(s)) {
        const CellMoments hoop = integrand_moments(s, OF_VALUE_OVER_RADIUS, cell);
        lanes_add(forces->force[0].c, 1, tent_integrals(&hoop, &excess).c, CORNER_LANES);
    }
}

#endif
