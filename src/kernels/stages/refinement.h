/* Splitting the surface particles of a stretched surface. Each stands for a segment or square of
 * its own area, and becomes its two halves or four quarters. */
#ifndef STAGES_REFINEMENT_H
#define STAGES_REFINEMENT_H

#include "motion.h"

enum { PIECES = CORNERS / 2 };

/* The sides of a particle's piece at rest, in cells. */
typedef struct {
    Vector side[2];
} Piece;

INLINE Piece piece_of(const State *s, int p) {
    Vector area = load_vector(s, s->particles.area, p);
    Piece piece = ZERO;
#if DIM == 2
    piece.side[0].c[0] = -area.c[1];
    piece.side[0].c[1] = area.c[0];
#elif DIM == 3
    real width = real_sqrt(length(area));
    Vector normal = scaled(1 / (width * width + TINY), area);
    Vector axis = {{0, 0, 1}};
    const real nearly_along = R(0.7); /* cos 45 degrees: the cross product must not vanish */
    if (real_abs(normal.c[2]) > nearly_along)
        axis = corner_position(1);
    Vector first = cross(normal, axis);
    piece.side[0] = scaled(width / (length(first) + TINY), first);
    piece.side[1] = cross(normal, piece.side[0]);
#else
    (void)area;
#endif
    return piece;
}

/* Pieces start half a cell wide. The limit on splitting bounds the memory that a tear can take. */
INLINE void count_children(const State *s, int p) {
    const real widest = R(0.9); /* in cells, so that every cut cell still has a particle near it */
    const real narrowest_at_rest = R(0.1); /* which allows three splits */
    const real runaway = R(5.9);           /* its pieces could land beyond the ghost nodes */
    bool splits = false;
    if (has_tag(s, p, TAG_SURFACE) && !has_tag(s, p, TAG_GONE)) {
        Piece piece = piece_of(s, p);
        Matrix f = plus_identity(load_matrix(s, s->particles.gradient, p));
        splits = length(piece.side[0]) > narrowest_at_rest;
        real width[2] = {length(apply(f, piece.side[0])), length(apply(f, piece.side[1]))};
        splits &= real_max(width[0], width[1]) > widest && width[0] + width[1] < runaway;
    }
    s->sorting.children[p] = splits ? PIECES - 1 : 0;
}

/* Children go after all the old particles, and start as copies of their parents. */
INLINE void order_children(const State *s, int p) {
    s->sorting.order[p] = p;
    for (int child = 0; child < s->sorting.children[p]; child++)
        s->sorting.order[s->particles.count + s->sorting.first_child[p] + child] = p;
}

INLINE void become_piece(const State *s, int p, int index) {
    Piece piece = piece_of(s, p);
    Vector shift = add_scaled(scaled(index & 1 ? R(0.25) : R(-0.25), piece.side[0]),
                              index & 2 ? R(0.25) : R(-0.25), piece.side[1]);
    FOR_AXES(k) {
        s->particles.reference[k * s->particles.stride + p] += s->cell_size.f64 * shift.c[k];
        *component(s, s->particles.area, k, p) /= PIECES;
        if (s->particles.load)
            *component(s, s->particles.load, k, p) /= PIECES;
    }
    if (s->particles.work_offset)
        *component(s, s->particles.work_offset, 0, p) /= PIECES;
    Matrix f = plus_identity(load_matrix(s, s->particles.gradient, p));
    place_particle(s, p, nearest_node(s, p),
                   add_scaled(load_vector(s, s->particles.offset, p), 1, apply(f, shift)));
}

/* The particles' count is still the old one. */
INLINE void split_particle(const State *s, int p) {
    if (s->sorting.children[p] == 0)
        return;
    for (int index = 0; index < PIECES; index++) {
        int piece = index == 0 ? p : s->particles.count + s->sorting.first_child[p] + index - 1;
        become_piece(s, piece, index);
        s->particles.tag[piece] |= index == 0 ? 0 : TAG_ADDED;
    }
}

#endif
