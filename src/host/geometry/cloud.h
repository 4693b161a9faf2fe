/* The body that a list of particles makes: where their smoothed volumes fill half of space. */
#ifndef GEOMETRY_CLOUD_H
#define GEOMETRY_CLOUD_H

#include "bins.h"
#include "sampling.h"

struct Cloud {
    int dimension, count;
    const Sample *points;
    double spacing; /* that of a lattice of their mean volume */
    Bins bins;
};

const Cloud *make_cloud(Guard *guard, const Sample *points, int count, int dimension);

bool cloud_contains(const Cloud *cloud, Point point);
Point cloud_gradient(const Cloud *cloud, Point point);
/* The mean of those of the particles that reach a point. */
Point cloud_velocity(const Cloud *cloud, Point point);

#endif
