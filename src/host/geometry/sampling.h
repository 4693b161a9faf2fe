/* Points that fill a shape or cover its surface. */
#ifndef GEOMETRY_SAMPLING_H
#define GEOMETRY_SAMPLING_H

#include "shape.h"

/* A volume, or on the surface an area times the outward normal. */
typedef struct {
    Point position;
    double volume;
    Point area;
    Point velocity; /* only a list of points has any */
} Sample;

typedef struct {
    const Shape *shape;
    double spacing;
    Point origin; /* of the Cartesian lattice, whose points lie in the middle of its cells */
    Box region;   /* finite; nothing outside it is of interest */
    /* Whether a point of the surface is a free one, given the points just inside and outside. */
    bool (*is_exposed)(void *context, Point inside, Point outside);
    void (*take)(void *context, Sample sample);
    void *context;
} Sampler;

/* The points origin + (first + i + 1/2) spacing for i below `count`: all in the region. */
typedef struct {
    double first[3];
    int count[3];
} Lattice;

Lattice lattice_over(const Sampler *sampler, Box region);
Point lattice_point(const Sampler *sampler, const Lattice *lattice, const int index[3]);
/* Counts through all indices, x fastest, from {-1, 0, 0}; false after the last. */
bool next_index(int index[3], const int count[3]);

void sample_cartesian(const Sampler *sampler);
/* Rows or shells that follow a box or a ball, with volumes that add up exactly. */
void sample_fitted(const Sampler *sampler);
/* The points of a list, as they are. */
void sample_listed(const Sampler *sampler);
void sample_surface(const Sampler *sampler);

#endif
