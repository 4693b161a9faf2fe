/* The material in a unit cell that the surface crosses, from the signed distances at its corners:
 * the surface as facets, and the inside as simplices. No choice made here favours an axis or a
 * direction, so a mirrored body gives mirrored results. */
#ifndef PHYSICS_CUT_CELL_H
#define PHYSICS_CUT_CELL_H

#include "cut_square.h"

enum {
    MAX_FACETS = DIM == 3 ? 12 : DIM,
    /* The inside comes in parts, to bound the storage: in 3D one for each face, and one more. */
    CUT_PARTS = DIM == 3 ? 7 : 1,
    MAX_SIMPLICES = DIM == 3 ? 12 : (DIM == 2 ? 6 : 1),
};

/* A point, a segment with the inside on its left, or a triangle anticlockwise from outside. */
typedef struct {
    Vector vertex[DIM];
} Facet;

typedef struct {
    Vector vertex[DIM + 1];
} Simplex;

typedef struct {
    int count;
    Facet facet[MAX_FACETS];
    int sheets;  /* 3D: separate pieces of surface */
    Vector apex; /* 1D: the inside corner. 3D: the point that all tetrahedra share */
} CutSurface;

typedef struct {
    int count;
    Simplex simplex[MAX_SIMPLICES];
} CutPart;

/* Negative for an inverted simplex, which then takes away what others counted twice. */
INLINE real simplex_volume(const Simplex *simplex) {
    Matrix edges;
    FOR_AXES(i)
        FOR_AXES(k)
            edges.c[i][k] = simplex->vertex[i + 1].c[k] - simplex->vertex[0].c[k];
    return determinant(edges) / (DIM == 3 ? 6 : DIM);
}

#if DIM > 1
/* Triangles from each polygon's middle to its sides; in 3D, the tetrahedra over them. */
INLINE void fan_polygons(const SquareCut *cut, Vector apex, CutPart *part) {
    part->count = 0;
    for (int p = 0; p < cut->count; p++) {
        const Polygon *polygon = &cut->polygon[p];
        Vector middle = polygon_middle(polygon);
        for (int v = 0; v < polygon->count; v++) {
            Simplex *simplex = &part->simplex[part->count++];
            simplex->vertex[0] = apex;
            simplex->vertex[DIM - 2] = middle;
            simplex->vertex[DIM - 1] = polygon->vertex[v];
            simplex->vertex[DIM] = polygon->vertex[next_vertex(polygon, v)];
        }
    }
}
#endif

/* Each dimension gives:
 *   cut_surface  the facets of a cell that has corners on both sides;
 *   cut_part     the simplices of one of the CUT_PARTS parts of its inside;
 *   facet_area   a facet's outward normal times its size. */
#if DIM == 1
#include "cut_cell_1d.h"
#elif DIM == 2
#include "cut_cell_2d.h"
#else
#include "cut_cell_3d.h"
#endif

#endif
