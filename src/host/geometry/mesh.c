#include "mesh.h"

static const Point *corners_of(const Mesh *mesh, int triangle) {
    return mesh->triangles.vertex + (size_t)3 * triangle;
}

/* A little wide, so that a point that round-off has moved off a triangle still finds it. */
static Box triangle_box(const void *mesh, int triangle) {
    const Point *v = corners_of(mesh, triangle);
    double margin = 1e-9 * (point_length(v[0]) + point_length(point_difference(v[1], v[2])));
    return box_union(box_round(v[0], margin),
                     box_union(box_round(v[1], margin), box_round(v[2], margin)));
}

const Mesh *make_mesh(Guard *guard, Triangles triangles, Holes holes, int dimension) {
    enum { Y_AND_Z = 6 };
    Mesh *mesh = allocate(guard, 1, sizeof *mesh);
    mesh->triangles = triangles;
    mesh->holes = holes;
    mesh->dimension = dimension;
    mesh->bins = make_bins(guard, triangles.count, Y_AND_Z, triangle_box, mesh);
    return mesh;
}

/* Whether a ray along y from the point crosses an edge, seen along x. Both triangles at an edge
 * reckon it from its lower end and so agree, and a ray through it meets just one of them. */
static bool passes_edge(Point a, Point b, Point point) {
    if ((a.c[2] > point.c[2]) == (b.c[2] > point.c[2]))
        return false;
    Point low = a.c[2] < b.c[2] ? a : b;
    Point along = point_difference(a.c[2] < b.c[2] ? b : a, low);
    return low.c[1] + along.c[1] * ((point.c[2] - low.c[2]) / along.c[2]) > point.c[1];
}

Point triangle_normal(const Point v[3]) {
    return point_cross(point_difference(v[1], v[0]), point_difference(v[2], v[0]));
}

/* Whether a line along x meets a triangle, and where. */
static bool meets_line(const Point *v, Point point, double *x) {
    if (!(passes_edge(v[0], v[1], point) ^ passes_edge(v[1], v[2], point) ^
          passes_edge(v[2], v[0], point)))
        return false;
    const Point normal = triangle_normal(v);
    point.c[0] = v[0].c[0];
    *x = point.c[0] + point_dot(normal, point_difference(v[0], point)) / normal.c[0];
    *x = fmin(fmax(*x, fmin(v[0].c[0], fmin(v[1].c[0], v[2].c[0]))),
              fmax(v[0].c[0], fmax(v[1].c[0], v[2].c[0]))); /* if it is seen edge on */
    return true;
}

static double size_of(const Mesh *mesh) {
    return point_length(point_difference(mesh->bins.bounds.max, mesh->bins.bounds.min));
}

/* By the parity of the triangles that a ray along x crosses. Where there are holes the ray is moved
 * a hair, or it might graze a rim, and its two terms would then disagree. */
void mesh_contains_row(const Mesh *mesh, const Point *points, int count, bool *inside) {
    const Point hair =
        point_scaled(mesh->holes.count ? 1e-10 * size_of(mesh) : 0, (Point){{0, M_SQRT2, M_E}});
    const Point start = point_along(points[0], 1, hair);
    for (int i = 0; i < count; i++)
        inside[i] =
            mesh->holes.count &&
            fabs(fmod(round(rim_winding(&mesh->holes, point_along(points[i], 1, hair))), 2)) == 1;
    for (BinItems items = items_at(&mesh->bins, start); items.next < items.end; items.next++) {
        double x;
        if (meets_line(corners_of(mesh, *items.next), start, &x))
            for (int i = 0; i < count && points[i].c[0] < x; i++)
                inside[i] = !inside[i];
    }
}

/* Across the surface that bridges a hole. The rims' term jumps by 1 in places, which does not
 * count. */
static Point winding_gradient(const Mesh *mesh, Point point) {
    Point gradient = {{0}};
    for (int k = 0; k < mesh->dimension; k++) {
        Point step = {{0}};
        step.c[k] = 1e-5 * size_of(mesh);
        gradient.c[k] = remainder(rim_winding(&mesh->holes, point_along(point, 1, step)) -
                                      rim_winding(&mesh->holes, point_along(point, -1, step)),
                                  1);
    }
    return gradient;
}

bool mesh_contains(const Mesh *mesh, Point point) {
    bool inside;
    mesh_contains_row(mesh, &point, 1, &inside);
    return inside;
}

double triangle_crossing(const Point v[3], Point from, Point along) {
    const Point normal = triangle_normal(v);
    const double share = point_dot(normal, point_difference(v[0], from)) / point_dot(normal, along);
    const double slack = -1e-12 * point_dot(normal, normal); /* so that none slips between two */
    bool is_within = share >= 0 && share <= 1;
    for (int i = 0; i < 3 && is_within; i++)
        is_within = point_dot(normal, point_cross(point_difference(v[(i + 1) % 3], v[i]),
                                                  point_along(point_difference(from, v[i]), share,
                                                              along))) >= slack;
    return is_within ? share : NAN;
}

double mesh_crossing(const Mesh *mesh, Point from, Point to) {
    for (int end = 0; end < 2; end++)
        for (BinItems items = items_at(&mesh->bins, end ? to : from); items.next < items.end;
             items.next++) {
            const double share =
                triangle_crossing(corners_of(mesh, *items.next), from, point_difference(to, from));
            if (isfinite(share))
                return share;
        }
    return NAN;
}

Point mesh_normal(const Mesh *mesh, Point point) {
    Point best = {{0}};
    double least = INFINITY;
    for (BinItems items = items_at(&mesh->bins, point); items.next < items.end; items.next++) {
        const Point *v = corners_of(mesh, *items.next);
        Point normal = point_unit(triangle_normal(v));
        double distance = fabs(point_dot(normal, point_difference(point, v[0])));
        for (int i = 0; i < 3 && distance < least; i++) {
            Point outward = point_unit(point_cross(point_difference(v[(i + 1) % 3], v[i]), normal));
            distance += fmax(0, point_dot(outward, point_difference(point, v[i])));
        }
        for (int k = mesh->dimension; k < 3; k++)
            normal.c[k] = 0;
        if (distance < least && point_length(normal) > 1e-9) {
            least = distance;
            best = normal;
        }
    }
    return mesh->holes.count && least > 1e-7 * size_of(mesh) ? winding_gradient(mesh, point) : best;
}
