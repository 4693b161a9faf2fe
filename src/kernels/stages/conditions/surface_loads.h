/* The force of a traction or a pressure on a particle's piece of the surface. */
#ifndef STAGES_SURFACE_LOADS_H
#define STAGES_SURFACE_LOADS_H

#include "fields.h"

/* For a value of the condition that is uniform over the piece. Rubble has no surface to press on.
 */
INLINE Vector uniform_load(const State *s, const Condition *condition, int p, Vector value) {
    const Vector area = load_vector(s, s->particles.area, p);
    const real depth = is_plane_stress(s) ? 1 + *solver_variable(s, ROW_thickness_change, p)
                                          : surface_ring(s, p, false);
    value = scaled(material_of(s, p)->is_rubble ? 0 : applied_share(s, body_of(s, p)), value);
    return condition->kind == CONDITION_TRACTION
               ? scaled(length(area) * surface_ring(s, p, true), value)
               : scaled(-value.c[0] * depth,
                        deformed_area(load_matrix(s, s->particles.displacement_gradient, p), area));
}

/* A rule of degree 3 for a segment, or a square: two points along each of its axes. */
enum { PIECE_POINTS = 2 * (DIM - 1) };

/* From the particle to one of them, at rest and in cells. In 3D the piece is taken to be square. */
INLINE Vector piece_point(const State *s, int p, int index) {
    const Vector area = load_vector(s, s->particles.area, p);
    Vector along = ZERO;
    along.c[0] = -area.c[1 % DIM];
    along.c[1 % DIM] = area.c[0];
#if DIM == 3
    if (real_abs(area.c[2]) > R(0.9) * length(area))
        along = cross(area, along_axis(0, 1));
    if (index >= 2)
        along = cross(area, along);
#endif
    const real reach = DIM == 3 ? real_sqrt(length(area) / 6) : length(area) / real_sqrt(R(12));
    return scaled((index % 2 ? reach : -reach) / (length(along) + TINY), along);
}

/* Takes a particle's variables to a point of its piece. */
INLINE void move_within_piece(const State *s, FieldBatch *batch, int i, Vector at_rest) {
    const int p = batch->first + i;
    const Vector now =
        apply(plus_identity(load_matrix(s, s->particles.displacement_gradient, p)), at_rest);
    FOR_AXES(k) {
        batch->variable[k].c[i] = reference_position(s, p, k) + s->cell_size.f64 * at_rest.c[k];
        batch->variable[VARIABLE_POSITION + k].c[i] =
            current_position(s, p, k) + s->cell_size.f64 * now.c[k];
    }
}

/* Adds what a load's variation over a piece gives: a little force, and a couple. The batch has the
 * load's values at the particles, of which those with a bit in `selected` are meant. It keeps their
 * variables. A point where the load is not finite lies beyond its end, and is left out.
 * NOLINTBEGIN(clang-analyzer-core.CallAndMessage) */
INLINE void add_load_variation(const State *s, const Condition *condition, uint32_t selected,
                               FieldBatch *batch, Vector *load) {
    Vector central[POINTS];
    for (uint32_t rest = selected; rest; rest &= rest - 1)
        central[lowest_bit(rest)] = output_vector(batch, OUTPUT_VALUE, lowest_bit(rest));
    ROLLED
    for (int index = 0; index < PIECE_POINTS; index++) {
        for (uint32_t rest = selected; rest; rest &= rest - 1)
            move_within_piece(s, batch, lowest_bit(rest),
                              piece_point(s, batch->first + lowest_bit(rest), index));
        run_batch(s, condition->program, batch);
        for (uint32_t rest = selected; rest; rest &= rest - 1) {
            const int i = lowest_bit(rest);
            const int p = batch->first + i;
            const Vector excess = subtract(output_vector(batch, OUTPUT_VALUE, i), central[i]);
            if (!is_finite(length(excess)))
                continue;
            const real ring = is_axisymmetric(s)
                                  ? (real)(batch->variable[0].c[i] / reference_position(s, p, 0))
                                  : 1;
            const Vector force =
                uniform_load(s, condition, p, scaled(ring / (PIECE_POINTS + (DIM == 1)), excess));
            const Vector arm =
                apply(plus_identity(load_matrix(s, s->particles.displacement_gradient, p)),
                      piece_point(s, p, index));
            const Triple couple = triple_cross(triple_of(arm), triple_of(force));
            load[i] = add_scaled(load[i], 1, force);
            for (int k = 0; k < TURNING_AXES; k++)
                *component(s, s->particles.loads.couple, k, p) +=
                    (real)couple.c[3 - TURNING_AXES + k];
        }
    }
    const Vector none = ZERO;
    for (uint32_t rest = selected; rest; rest &= rest - 1)
        move_within_piece(s, batch, lowest_bit(rest), none);
}
/* NOLINTEND(clang-analyzer-core.CallAndMessage) */

#endif
