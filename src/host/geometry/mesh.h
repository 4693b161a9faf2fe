/* The inside of a surface of triangles. With fewer dimensions, its section through Z = 0. */
#ifndef GEOMETRY_MESH_H
#define GEOMETRY_MESH_H

#include "bins.h"
#include "holes.h"
#include "shape.h"

struct Mesh {
    Triangles triangles;
    Holes holes;
    int dimension;
    Bins bins; /* across y and z */
};

Point triangle_normal(const Point v[3]); /* as long as twice its area */
/* The share of the way `along` from a point at which it meets a triangle, or NaN. */
double triangle_crossing(const Point v[3], Point from, Point along);

const Mesh *make_mesh(Guard *guard, Triangles triangles, Holes holes, int dimension);

bool mesh_contains(const Mesh *mesh, Point point);
/* For points that ascend along one line in x. */
void mesh_contains_row(const Mesh *mesh, const Point *points, int count, bool *inside);
/* The share of the way along a short segment at which it meets a triangle, or NaN if none is found.
 */
double mesh_crossing(const Mesh *mesh, Point from, Point to);
/* That of the triangle that a point of the surface lies on. */
Point mesh_normal(const Mesh *mesh, Point point);

#endif
