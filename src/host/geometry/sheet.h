/* What lies within half a thickness of a surface of triangles. It ends square at the surface's rim.
 */
#ifndef GEOMETRY_SHEET_H
#define GEOMETRY_SHEET_H

#include "bins.h"
#include "holes.h"
#include "shape.h"

/* Triangles, or segments as triangles whose last two corners coincide. */
typedef struct {
    int count;
    const Point *vertex;
    double reach;
    Bins bins; /* of all that are within reach */
} NearTriangles;

struct Sheet {
    NearTriangles surface, rim;
    int dimension;
};

const Sheet *make_sheet(Guard *guard, Triangles triangles, const Holes *holes, double thickness,
                        int dimension);

bool sheet_contains(const Sheet *sheet, Point point);
Point sheet_normal(const Sheet *sheet, Point point);
/* Finds a point at which a short segment passes through its middle, if one does. */
bool pierces_sheet(const Sheet *sheet, Point from, Point to, Point *middle);

#endif
