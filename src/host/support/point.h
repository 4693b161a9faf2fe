/* Points on the host: three doubles in any dimension, with zeros on the unused axes. */
#ifndef SUPPORT_POINT_H
#define SUPPORT_POINT_H

#include <math.h>
#include <stdio.h>

typedef struct {
    double c[3];
} Point;

typedef struct {
    Point min, max;
} Box;

/* a + factor b */
static inline Point point_along(Point a, double factor, Point b) {
    for (int k = 0; k < 3; k++)
        a.c[k] += factor * b.c[k];
    return a;
}

static inline Point point_difference(Point a, Point b) {
    return point_along(a, -1, b);
}

static inline Point point_scaled(double factor, Point a) {
    return point_along((Point){{0}}, factor, a);
}

static inline double point_dot(Point a, Point b) {
    return a.c[0] * b.c[0] + a.c[1] * b.c[1] + a.c[2] * b.c[2];
}

static inline double point_length(Point a) {
    return sqrt(point_dot(a, a));
}

static inline Point point_unit(Point a) {
    return point_scaled(1 / point_length(a), a);
}

static inline Point point_cross(Point a, Point b) {
    Point result;
    for (int k = 0; k < 3; k++)
        result.c[k] = a.c[(k + 1) % 3] * b.c[(k + 2) % 3] - a.c[(k + 2) % 3] * b.c[(k + 1) % 3];
    return result;
}

static inline Box box_round(Point centre, double radius) {
    const Point ones = {{1, 1, 1}};
    return (Box){point_along(centre, -radius, ones), point_along(centre, radius, ones)};
}

static inline Box box_intersection(Box a, Box b) {
    for (int k = 0; k < 3; k++) {
        a.min.c[k] = fmax(a.min.c[k], b.min.c[k]);
        a.max.c[k] = fmin(a.max.c[k], b.max.c[k]);
    }
    return a;
}

static inline Box box_union(Box a, Box b) {
    for (int k = 0; k < 3; k++) {
        a.min.c[k] = fmin(a.min.c[k], b.min.c[k]);
        a.max.c[k] = fmax(a.max.c[k], b.max.c[k]);
    }
    return a;
}

typedef struct {
    char text[64];
} PointText;

/* For messages: "(1, 2.5)". */
static inline PointText point_text(const double *point, int dimension) {
    PointText result = {""};
    for (int k = 0, used = 0; k < dimension && k < 3; k++)
        used += snprintf(result.text + used, sizeof result.text - used, "%s%.6g%s", k ? ", " : "(",
                         point[k], k + 1 == dimension ? ")" : "");
    return result;
}

#endif
