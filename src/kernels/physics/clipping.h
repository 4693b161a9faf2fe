/* The part of a simplex, or of a facet, in which several functions are all above 0. Each is given
 * at the cell's corners, and is taken to be linear between the simplex's vertices. So two regions
 * that a function divides fill the simplex exactly, and share their boundary. */
#ifndef PHYSICS_CLIPPING_H
#define PHYSICS_CLIPPING_H

#include "cell_moments.h"

enum { MOST_CLIPS = 7 }; /* each takes up to three bits of a path */

typedef struct {
    int count;
    real level[MOST_CLIPS][CORNERS];
} Clips;

/* A piece is a simplex too, and is turned the same way as the whole. */
typedef struct {
    real share[DIM + 1][DIM + 1]; /* that each of its vertices has of the whole's */
    unsigned lies_on[DIM + 1];    /* a bit for each function that is 0 at the vertex */
} ClippedPiece;

/* A piece is reached by splitting edges where a function is 0. Each bit says which half is taken.
 */
typedef struct {
    unsigned halves;
    int splits;
    bool is_done;
} ClipPath;

/* Returns false if nothing is left. */
INLINE bool clip_piece(const real *level, int clip, const Vector *vertex, int vertices,
                       ClipPath *path, ClippedPiece *piece) {
    real value[DIM + 1] = ZERO;
    for (int v = 0; v < vertices; v++) {
        real whole = 0;
        for (int c = 0; c < CORNERS; c++)
            whole += corner_weight(c, vertex[v]) * level[c];
        for (int own = 0; own < vertices; own++)
            value[own] += piece->share[own][v] * whole;
    }
    for (;;) {
        int in = -1;
        int out = -1;
        for (int v = 0; v < vertices; v++)
            if (!(piece->lies_on[v] >> clip & 1))
                *(value[v] > 0 ? &in : &out) = v;
        if (in < 0 || out < 0)
            return in >= 0;
        const real along = value[in] / (value[in] - value[out]);
        const int moved = path->halves >> path->splits++ & 1 ? in : out;
        for (int v = 0; v < vertices; v++)
            piece->share[moved][v] =
                (1 - along) * piece->share[in][v] + along * piece->share[out][v];
        piece->lies_on[moved] = (piece->lies_on[in] & piece->lies_on[out]) | 1U << clip;
    }
}

INLINE void take_next_path(ClipPath *path) {
    while (path->splits > 0 && path->halves >> (path->splits - 1) & 1)
        path->halves ^= 1U << --path->splits;
    path->is_done = path->splits == 0;
    path->halves |= path->is_done ? 0 : 1U << (path->splits - 1);
    path->splits = 0;
}

/* `path` starts as zeros. Returns false once there are no more. */
SHARED bool next_piece(const Clips *clips, const Vector *vertex, int vertices, ClipPath *path,
                       ClippedPiece *piece) {
    bool is_kept = false;
    while (!is_kept && !path->is_done) {
        const ClippedPiece none = ZERO;
        *piece = none;
        for (int v = 0; v < vertices; v++)
            piece->share[v][v] = 1;
        is_kept = true;
        ROLLED
        for (int clip = 0; is_kept && clip < clips->count; clip++)
            is_kept = clip_piece(clips->level[clip], clip, vertex, vertices, path, piece);
        take_next_path(path);
    }
    return is_kept;
}

INLINE Vector piece_vertex(const ClippedPiece *piece, const Vector *vertex, int vertices, int own) {
    Vector at = ZERO;
    for (int v = 0; v < vertices; v++)
        at = add_scaled(at, piece->share[own][v], vertex[v]);
    return at;
}

/* As find_cut_moments. */
INLINE void find_clipped_moments(const CutSurface *surface, const Clips *clips, Ring ring,
                                 CellMoments *moments) {
    CellMoments own = ZERO;
    FOR_TEAM(index, simplex_count(surface)) {
        const Simplex whole = cut_simplex(surface, index);
        ClipPath path = ZERO;
        for (ClippedPiece piece; next_piece(clips, whole.vertex, DIM + 1, &path, &piece);) {
            Simplex simplex;
            for (int v = 0; v < DIM + 1; v++)
                simplex.vertex[v] = piece_vertex(&piece, whole.vertex, DIM + 1, v);
            add_simplex_moments(&own, &simplex, ring);
        }
    }
    clear_by_team(moments->c, STENCIL);
    add_over_team(moments->c, own.c, STENCIL);
}

/* The integrals of products of tent functions over a boundary, times each component of its normal.
 */
typedef struct {
    CellMoments along[DIM];
} FaceMoments;

/* Of the side of a piece on which a function is 0, if it has one. */
INLINE void add_face_moments(FaceMoments *moments, const Simplex *whole, const ClippedPiece *piece,
                             int clip, real sign, Ring ring) {
    int vertices = 0;
    int opposite = 0;
    Facet facet = ZERO;
    for (int v = 0; v < DIM + 1; v++)
        if (piece->lies_on[v] >> clip & 1 && vertices < DIM)
            facet.vertex[vertices++] = piece_vertex(piece, whole->vertex, DIM + 1, v);
        else
            opposite = v;
    const Vector area = scaled((opposite % 2 ? -sign : sign) / FACET_POINTS, oriented_area(&facet));
    ROLLED
    for (int q = 0; vertices == DIM && q < FACET_POINTS; q++) {
        const Vector at = facet_point(&facet, q);
        FOR_AXES(k)
            add_point_moments(&moments->along[k], at, area.c[k] * ring_weight(ring, at));
    }
}

/* By a team, for the region's boundary where one function is 0. Its normal is the outward one
 * times `sign`. */
INLINE void find_face_moments(const CutSurface *surface, const Clips *clips, int clip, real sign,
                              Ring ring, FaceMoments *moments) {
    FaceMoments own = ZERO;
    FOR_TEAM(index, simplex_count(surface)) {
        const Simplex whole = cut_simplex(surface, index);
        ClipPath path = ZERO;
        for (ClippedPiece piece; next_piece(clips, whole.vertex, DIM + 1, &path, &piece);)
            add_face_moments(&own, &whole, &piece, clip, sign, ring);
    }
    FOR_AXES(k) {
        clear_by_team(moments->along[k].c, STENCIL);
        add_over_team(moments->along[k].c, own.along[k].c, STENCIL);
    }
}

/* By a team. The surface's simplices are then no longer to be had. The pieces fill the list from
 * its start, while the whole facets wait at its end. Only in a 3D cell that is cut in several ways
 * at once can there be more pieces than it has room for. */
INLINE void clip_facets(const Clips *clips, CutSurface *surface) {
    meet_team();
    if (leads_team()) {
        const int first = MAX_FACETS - surface->count;
        for (int f = MAX_FACETS - 1; f >= first; f--)
            surface->facet[f] = surface->facet[f - first];
        int count = 0;
        for (int f = first; f < MAX_FACETS; f++) {
            const Facet whole = surface->facet[f];
            ClipPath path = ZERO;
            for (ClippedPiece piece;
                 count <= f && next_piece(clips, whole.vertex, DIM, &path, &piece);) {
                FOR_AXES(v)
                    surface->facet[count].vertex[v] = piece_vertex(&piece, whole.vertex, DIM, v);
                count += length(oriented_area(&surface->facet[count])) > TIE_WIDTH * TIE_WIDTH;
            }
        }
        surface->count = count;
    }
    meet_team();
}

#endif
