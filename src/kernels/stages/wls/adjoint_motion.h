/* WLS's adjoint transfer, from the particles' new velocity to the nodes' velocity and strain rate.
 */
#ifndef STAGES_ADJOINT_MOTION_H
#define STAGES_ADJOINT_MOTION_H

#include "../contact/contact_nodes.h"
#include "adjoint_forces.h"
#include "adjoint_kick.h"

HOT void adjoint_clear_momentum(const State *s, int node) {
    const real none[ROWS * VECTOR_ROW] = ZERO;
    if (is_wls_node(s, node) && has_sums(s, node))
        copy_rows(momentum_sums(s, node), none, VECTOR_ROW);
}

typedef struct {
    real momentum[VECTOR_ROW];
    SplineStencil stencil;
} MomentumSample;

/* With UPDATE_DISPLACEMENT, the displacement in cells stands in for the velocity. */
INLINE void take_momentum(const State *s, Update update, real density, int p,
                          real momentum[VECTOR_ROW]) {
    real value[VECTOR_ROW];
    set_row(value, update & UPDATE_DISPLACEMENT
                       ? scaled(VALUE(s->per_cell_size), displacement_of(s, p))
                       : load_vector(s, s->particles.velocity, p));
    lanes_scale(momentum, density * VALUE(s->per_density) * reference_volume(s, p), value,
                VECTOR_ROW);
}

INLINE void add_momentum_sample(VectorRows *sums, const MomentumSample *sample, Index shift) {
    real weighted[VECTOR_ROW];
    lanes_copy(weighted, sample->momentum, VECTOR_ROW);
    UNROLL
    for (int k = DIM - 1; k >= 0; k--) /* a line of nodes along x shares all but the last */
        lanes_scale(weighted, sample->stencil.weights.c[k][shift.c[k] + 1], weighted, VECTOR_ROW);
    lanes_add(sums->c, 1, weighted, VECTOR_ROW);
    FOR_AXES(k)
        lanes_add(sums->c + (1 + k) * VECTOR_ROW, sample->stencil.distances.c[k][shift.c[k] + 1],
                  weighted, VECTOR_ROW);
}

INLINE bool has_cloud(const State *s, int node) {
    return is_wls_node(s, node) && node_fit(s, node)->weight > 0;
}

/* As adjoint_pool and adjoint_solve do, for the new velocity alone. */
INLINE void adjoint_fit_velocity(const State *s, Update update, int node, const Halo *momenta) {
    (void)update;
    NodeFit *fit = node_fit(s, node);
    const Index none = ZERO;
    const real *own = halo_entry(momenta, none);
    VectorRows plane;
    copy_rows(plane.c, own, VECTOR_ROW);
    for (uint32_t members = fit->pooled > 0 ? fit->clouds : 0; members;) {
        const Index shift = take_member(&members);
        pool_rows(plane.c, fit->pooled * nearness(shift), halo_entry(momenta, shift), shift,
                  VECTOR_ROW);
    }
    solve_rows(plane.c, plane.c, &fit->inverse, VECTOR_ROW);
    anchor_plane(fit, own, &plane);
    copy_rows(fit->velocity.c, plane.c, VECTOR_ROW);
}

INLINE bool has_mass(const State *s, int node) {
    return is_wls_node(s, node) && node_fit(s, node)->per_mass != 0;
}

INLINE void adjoint_move_node(const State *s, Update update, int node, const Halo *fits) {
    (void)update;
    const NodeFit *around[STENCIL];
    UNROLL
    for (int member = 0; member < STENCIL; member++)
        around[member] = (const NodeFit *)halo_entry(fits, stencil_shift(member));
    const Index coordinates = place_coordinates(s, node_place(node));
    Vector velocity = blend_planes(around, node_fit(s, node)->per_mass);
    if (is_at_walls(&s->walls, coordinates))
        velocity = hold_node(s, node, coordinates, velocity);
    Motion motion = ZERO;
    set_row(motion.c + MOTION_VELOCITY, velocity);
    node_motions(s, 0)[node] = motion;
}

/* The velocity leads a Motion, and its acceleration is 0 by now, so a whole row can be taken. */
INLINE const real *velocity_row(const State *s, int node) {
    return node_motions(s, 0)[node].c + MOTION_VELOCITY;
}

/* What the cell that has the node at `corner` gives it. `moments` is NULL for the cell's plain
 * ones. */
INLINE void add_cell_strain(const State *s, Update update, const Halo *velocities, int corner,
                            const CellMoments *moments, StrainRows *sums) {
    const Index lowest = opposite(corner_shift(corner));
    const int cell = halo_node(velocities, lowest);
    const CellKind kind = cell_result(s, cell)->kind;
    if (kind == CELL_EMPTY)
        return;
    real velocity[CORNERS][VECTOR_ROW];
    UNROLL
    for (int c = 0; c < CORNERS; c++)
        lanes_copy(velocity[c], halo_entry(velocities, index_sum(lowest, corner_shift(c))),
                   VECTOR_ROW);
    CellMoments own;
    UNROLL
    for (int index = 0; index < STENCIL; index++)
        own.c[index] = whole_cell_moment(index);
    if (!moments && kind != CELL_FULL)
        moments = cell_moments(s, cell);
    if (moments)
        own = *moments;
    ROLLED
    for (int axis = -1; axis < DIM; axis++) {
        const int other = axis < 0 ? corner : corner ^ 1 << axis;
        real moment[STRAIN_LANES];
        strain_moment(moment, velocity, &own, other);
        FOR_AXES(i)
            FOR_AXES(k)
                if (kind == CELL_GRIPPED && !(update & UPDATE_DISPLACEMENT))
                    moment[k * VECTOR_ROW + i] += cell_slip(s, cell)->corner[other].c[i][k];
        add_strain_moment(sums, moment, corner, axis);
    }
}

INLINE bool fits_strain(const State *s, int node) {
    return is_wls_node(s, node) && (node_shape(s, node)->alpha != 0 || has_sums(s, node));
}

INLINE void solve_strain(const State *s, int node, bool has_cell, StrainRows *sums) {
    const NodeFit *fit = node_fit(s, node);
    if (has_cell)
        solve_rows(sums->c, sums->c, &fit->inverse, STRAIN_LANES);
    if (has_sums(s, node))
        copy_rows(strain_sums(s, node), sums->c, STRAIN_LANES);
    if (fit->pooled > 0)
        copy_rows(pooled_result(s, node), sums->c, STRAIN_LANES);
}

/* The transpose of the quadrature and of the stress's fit. */
INLINE void adjoint_fit_strain(const State *s, Update update, int node, const Halo *velocities) {
    int full = 0;
    int empty = 0;
    UNROLL
    for (int c = 0; c < CORNERS; c++) {
        const int cell = halo_node(velocities, opposite(corner_shift(c)));
        full += cell_result(s, cell)->kind == CELL_FULL;
        empty += cell_result(s, cell)->kind == CELL_EMPTY;
    }
    StrainRows sums = ZERO;
    if (full == CORNERS) {
        real velocity[STENCIL][VECTOR_ROW];
        UNROLL
        for (int member = 0; member < STENCIL; member++)
            lanes_copy(velocity[member], halo_entry(velocities, stencil_shift(member)), VECTOR_ROW);
        whole_cells_strain(&sums, velocity);
    } else {
        ROLLED
        for (int c = 0; empty < CORNERS && c < CORNERS; c++)
            add_cell_strain(s, update, velocities, c, NULL, &sums);
    }
    take_contact_strain(s, node, &sums);
    solve_strain(s, node, empty < CORNERS, &sums);
}

INLINE void adjoint_unpool_strain(const State *s, int node, LaneRange own) {
    unpool(s, node, NULL, strain_sums(s, node), own);
}

#endif
