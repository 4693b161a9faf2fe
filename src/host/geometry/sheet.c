#include "sheet.h"

#include "mesh.h"

static Box box_within_reach(const void *context, int item) {
    const NearTriangles *near = context;
    const Point *v = near->vertex + (size_t)3 * item;
    const double reach = 1.01 * near->reach; /* so that a point just outside finds it too */
    return box_union(box_round(v[0], reach),
                     box_union(box_round(v[1], reach), box_round(v[2], reach)));
}

static NearTriangles file_triangles(Guard *guard, int count, const Point *vertex, double reach) {
    enum { ALL_AXES = 7 };
    NearTriangles near = {count, vertex, reach, .bins = {.first = NULL}};
    if (count > 0)
        near.bins = make_bins(guard, count, ALL_AXES, box_within_reach, &near);
    return near;
}

const Sheet *make_sheet(Guard *guard, Triangles triangles, const Holes *holes, double thickness,
                        int dimension) {
    Point *segments = allocate(guard, (size_t)3 * holes->edges + 1, sizeof *segments);
    Point *next = segments;
    for (const Rim *rim = holes->rim; holes->count > 0 && rim < holes->rim + holes->count; rim++)
        for (int i = 0; i < rim->count; i++, next += 3) {
            next[0] = rim->corner[i];
            next[1] = next[2] = rim->corner[(i + 1) % rim->count];
        }
    Sheet *sheet = allocate(guard, 1, sizeof *sheet);
    *sheet = (Sheet){file_triangles(guard, triangles.count, triangles.vertex, thickness / 2),
                     file_triangles(guard, holes->edges, segments, thickness / 2), dimension};
    return sheet;
}

/* From the nearest point of one of them to another point. */
typedef struct {
    Point offset;
    double distance; /* infinite if none is within reach */
    const Point *vertex;
    bool is_over_face;
} Nearest;

static Nearest nearest_on_triangle(const Point *v, Point point) {
    const Point normal = point_unit(triangle_normal(v));
    Nearest nearest = {.distance = INFINITY, .vertex = v, .is_over_face = isfinite(normal.c[0])};
    for (int i = 0; i < 3; i++) {
        const Point side = point_difference(v[(i + 1) % 3], v[i]);
        const Point from = point_difference(point, v[i]);
        const double share = fmax(0, fmin(1, point_dot(from, side) / point_dot(side, side)));
        const Point offset = point_along(from, -share, side);
        nearest.is_over_face &= point_dot(normal, point_cross(side, from)) >= 0;
        if (point_length(offset) < nearest.distance) {
            nearest.offset = offset;
            nearest.distance = point_length(offset);
        }
    }
    if (nearest.is_over_face) {
        nearest.offset = point_scaled(point_dot(normal, point_difference(point, v[0])), normal);
        nearest.distance = point_length(nearest.offset);
    }
    return nearest;
}

static Nearest find_nearest(const NearTriangles *near, Point point) {
    Nearest nearest = {.distance = INFINITY};
    if (near->count == 0)
        return nearest;
    for (BinItems items = items_at(&near->bins, point); items.next < items.end; items.next++) {
        const Nearest own = nearest_on_triangle(near->vertex + (size_t)3 * *items.next, point);
        nearest = own.distance < nearest.distance ? own : nearest;
    }
    return nearest;
}

bool sheet_contains(const Sheet *sheet, Point point) {
    const Nearest nearest = find_nearest(&sheet->surface, point);
    if (!(nearest.distance < sheet->surface.reach) || nearest.is_over_face)
        return nearest.distance < sheet->surface.reach;
    const Nearest rim = find_nearest(&sheet->rim, point);
    return !rim.vertex || point_length(point_difference(nearest.offset, rim.offset)) >=
                              1e-9 * sheet->surface.reach;
}

Point sheet_normal(const Sheet *sheet, Point point) {
    const Nearest nearest = find_nearest(&sheet->surface, point);
    const Nearest rim = find_nearest(&sheet->rim, point);
    Point normal = nearest.offset;
    if (nearest.distance < (1 - 1e-4) * sheet->surface.reach && rim.vertex)
        normal = point_cross(triangle_normal(nearest.vertex),
                             point_difference(rim.vertex[1], rim.vertex[0]));
    for (int k = sheet->dimension; k < 3; k++)
        normal.c[k] = 0;
    return normal;
}

/* No bin is narrower than the reach. */
bool pierces_sheet(const Sheet *sheet, Point from, Point to, Point *middle) {
    const NearTriangles *surface = &sheet->surface;
    const Point along = point_difference(to, from);
    const int looks = (int)fmin(64, ceil(point_length(along) / surface->reach));
    const int *last = NULL;
    for (int look = 0; look <= looks; look++) {
        BinItems items = items_at(&surface->bins, point_along(from, (double)look / looks, along));
        if (items.end == last)
            continue;
        for (last = items.end; items.next < items.end; items.next++) {
            const double share =
                triangle_crossing(surface->vertex + (size_t)3 * *items.next, from, along);
            *middle = point_along(from, share, along);
            if (isfinite(share))
                return true;
        }
    }
    return false;
}
