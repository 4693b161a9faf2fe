#include "patches.h"

static double pieces(double length, double spacing) {
    return fmax(1, ceil(length / spacing - 1e-6));
}

SurfacePoint unit_sphere_point(int dimension, int face, const double at[2]) {
    Point ray = {{0}};
    ray.c[face / 2] = face % 2 ? 1 : -1;
    double area = 1;
    for (int j = 0; j < dimension - 1; j++) {
        double slope = tan((at[j] - 0.5) * M_PI / 2);
        ray.c[(face / 2 + 1 + j) % dimension] = slope;
        area *= M_PI / 2 * (1 + slope * slope);
    }
    Point direction = point_unit(ray);
    return (SurfacePoint){direction, direction, area / pow(point_length(ray), dimension)};
}

static double ball_radius(const Shape *ball, int patch) {
    return patch < 2 * ball->dimension ? ball->radius : ball->inner_radius;
}

static SurfacePoint ball_point(const Shape *ball, int patch, const double at[2]) {
    double radius = ball_radius(ball, patch);
    SurfacePoint point = unit_sphere_point(ball->dimension, patch % (2 * ball->dimension), at);
    point.position = point_along(ball->from, radius, point.normal);
    point.area *= pow(radius, ball->dimension - 1);
    return point;
}

static SurfacePoint box_point(const Shape *box, int face, const double at[2]) {
    int axis = face / 2;
    SurfacePoint point = {.position = face % 2 ? box->to : box->from, .area = 1};
    point.normal.c[axis] = 1;
    for (int j = 0; j < box->dimension - 1; j++) {
        int k = (axis + 1 + j) % box->dimension;
        double width = box->to.c[k] - box->from.c[k];
        point.position.c[k] = box->from.c[k] + at[j] * width;
        point.area *= width;
    }
    return point;
}

static Point polygon_edge(const Shape *polygon, int edge) {
    return point_difference(polygon->points[(edge + 1) % polygon->count], polygon->points[edge]);
}

static SurfacePoint polygon_point(const Shape *polygon, int edge, const double at[2]) {
    Point along = polygon_edge(polygon, edge);
    double length = point_length(along);
    Point normal = {{along.c[1], -along.c[0], 0}};
    return (SurfacePoint){point_along(polygon->points[edge], at[0], along),
                          point_scaled(length > 0 ? 1 / length : 0, normal), length};
}

/* Patch 0 of a cylinder is its side; the others are rings of the two caps in turn. */
static double cylinder_radius(const Shape *cylinder, int patch, double spacing, double across) {
    int ring = (patch - 1) / 2;
    return patch == 0 ? cylinder->radius
                      : cylinder->radius * (ring + across) / pieces(cylinder->radius, spacing);
}

static SurfacePoint cylinder_point(const Shape *cylinder, int patch, double spacing,
                                   const double at[2]) {
    Point axis = point_difference(cylinder->to, cylinder->from);
    Point along = point_unit(axis);
    Point other = {{0}};
    other.c[fabs(along.c[0]) < 0.7 ? 0 : 1] = 1;
    Point first = point_unit(point_cross(along, other));
    Point outward = point_along(point_scaled(cos(2 * M_PI * at[0]), first), sin(2 * M_PI * at[0]),
                                point_cross(along, first));
    double radius = cylinder_radius(cylinder, patch, spacing, at[1]);
    Point centre = point_along(cylinder->from, patch == 0 ? at[1] : patch % 2, axis);
    double width =
        patch == 0 ? point_length(axis) : cylinder->radius / pieces(cylinder->radius, spacing);
    return (SurfacePoint){point_along(centre, radius, outward), patch == 0 ? outward : along,
                          2 * M_PI * radius * width};
}

int patch_count(const Shape *shape, double spacing) {
    switch (shape->kind) {
    case SHAPE_BOX: return 2 * shape->dimension;
    case SHAPE_BALL: return (shape->inner_radius > 0 ? 4 : 2) * shape->dimension;
    case SHAPE_CYLINDER: return 1 + 2 * (int)fmin(1e9, pieces(shape->radius, spacing));
    case SHAPE_POLYGON: return shape->count;
    default: return 0;
    }
}

/* Round shapes get even counts, which keep points off their planes of symmetry. */
void patch_divisions(const Shape *shape, int patch, double spacing, double divisions[2]) {
    Point extent = point_difference(shape->to, shape->from);
    divisions[0] = divisions[1] = 1;
    for (int j = 0; j < shape->dimension - 1; j++) {
        if (shape->kind == SHAPE_BOX)
            divisions[j] = pieces(extent.c[(patch / 2 + 1 + j) % shape->dimension], spacing);
        else if (shape->kind == SHAPE_BALL)
            divisions[j] = 2 * pieces(M_PI / 4 * ball_radius(shape, patch), spacing);
        else if (shape->kind == SHAPE_POLYGON)
            divisions[j] = pieces(point_length(polygon_edge(shape, patch)), spacing);
        else if (j == 0)
            divisions[j] =
                4 * pieces(M_PI / 2 * cylinder_radius(shape, patch, spacing, 0.5), spacing);
        else if (patch == 0)
            divisions[j] = pieces(point_length(extent), spacing);
    }
}

SurfacePoint patch_point(const Shape *shape, int patch, double spacing, const double at[2]) {
    switch (shape->kind) {
    case SHAPE_BOX: return box_point(shape, patch, at);
    case SHAPE_BALL: return ball_point(shape, patch, at);
    case SHAPE_CYLINDER: return cylinder_point(shape, patch, spacing, at);
    default: return polygon_point(shape, patch, at);
    }
}
