/* The material in a unit cell that the surface crosses, from the signed distances at its corners:
 * the surface as facets, and the inside as simplices. No choice made here favours an axis or a
 * direction, so a mirrored body gives mirrored results. */
#ifndef PHYSICS_CUT_CELL_H
#define PHYSICS_CUT_CELL_H

#include "cut_square.h"
#include "team.h"

enum { MAX_FACETS = DIM == 3 ? 12 : DIM, SQUARES = DIM == 3 ? 6 : 1, MAX_SIDES = 6 * SQUARES };

/* A point, a segment with the inside on its left, or a triangle anticlockwise from outside. */
typedef struct {
    Vector vertex[DIM];
} Facet;

typedef struct {
    Vector vertex[DIM + 1];
} Simplex;

/* That of a square's polygon which starts at a vertex. */
typedef struct {
    uint8_t square, polygon, vertex;
} PolygonSide;

typedef struct {
    int count;
    Facet facet[MAX_FACETS];
    int from[MAX_FACETS], to[MAX_FACETS]; /* the cell's edges at the ends of a facet's segment */
    int sheets;                           /* 3D: separate pieces of surface */
    Vector apex; /* 1D: the inside corner. 3D: the point that all tetrahedra share */
    SquareCut square[SQUARES];
    int sides;
    PolygonSide side[MAX_SIDES];
} CutSurface;

/* Negative for an inverted simplex, which then takes away what others counted twice. */
INLINE real simplex_volume(const Simplex *simplex) {
    Matrix edges;
    FOR_AXES(i)
        FOR_AXES(k)
            edges.c[i][k] = simplex->vertex[i + 1].c[k] - simplex->vertex[0].c[k];
    return determinant(edges) / (DIM == 3 ? 6 : DIM);
}

#if DIM > 1
/* Lists the sides of the squares' polygons, and starts a facet on each that lies in the surface. */
INLINE void collect_sides(CutSurface *surface) {
    int sides = 0;
    int facets = 0;
    for (int square = 0; square < SQUARES; square++)
        for (int p = 0; p < surface->square[square].count; p++) {
            const Polygon *polygon = &surface->square[square].polygon[p];
            const int vertices = polygon->count;
            ROLLED
            for (int v = 0; v < vertices; v++) {
                const PolygonSide side = {(uint8_t)square, (uint8_t)p, (uint8_t)v};
                surface->side[sides++] = side;
                if (!side_is_surface(polygon, v))
                    continue;
                const int start = DIM == 2 ? v : next_vertex(polygon, v);
                const int end = DIM == 2 ? next_vertex(polygon, v) : v;
                surface->facet[facets].vertex[0] = polygon->vertex[start];
                surface->facet[facets].vertex[1] = polygon->vertex[end];
                surface->from[facets] = polygon->edge[start];
                surface->to[facets++] = polygon->edge[end];
            }
        }
    surface->sides = sides;
    surface->count = facets;
}

/* The triangle from a polygon's middle to one of its sides; in 3D, the tetrahedron over that. */
INLINE Simplex simplex_on_side(const CutSurface *surface, int index) {
    const PolygonSide side = surface->side[index];
    const Polygon *polygon = &surface->square[side.square].polygon[side.polygon];
    Simplex simplex;
    if (DIM == 3)
        simplex.vertex[0] = surface->apex;
    simplex.vertex[DIM - 2] = polygon->middle;
    simplex.vertex[DIM - 1] = polygon->vertex[side.vertex];
    simplex.vertex[DIM] = polygon->vertex[next_vertex(polygon, side.vertex)];
    return simplex;
}
#endif

/* Each dimension gives:
 *   cut_surface        by a team, for a cell that has corners on both sides;
 *   divide_whole_cell  likewise for one that is all inside, of which it gives only the simplices;
 *   simplex_count      and cut_simplex, which make up the cell's inside;
 *   oriented_area      a facet's normal times its size, by the order of its vertices;
 *   facet_area         the same, outwards. */
#if DIM == 1
#include "cut_cell_1d.h"
#elif DIM == 2
#include "cut_cell_2d.h"
#else
#include "cut_cell_3d.h"
#endif

#endif
