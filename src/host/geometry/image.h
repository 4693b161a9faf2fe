/* The material in an image: where its interpolated values pass a threshold. */
#ifndef GEOMETRY_IMAGE_H
#define GEOMETRY_IMAGE_H

#include "host/formats/raster.h"
#include "shape.h"

enum { MAX_SMOOTHING = 8 };

/* It stands as it is viewed: x to the right, y up, and z from slice to slice. */
struct Image {
    Raster raster;
    int dimension;
    Point origin; /* the lower corner of its frame */
    Point voxel;
    double threshold;
    double smoothing; /* the Gaussian's standard deviation, in voxels */
    bool is_inverted;
};

bool image_contains(const Image *image, Point point);
/* Of the smoothed image. */
Point image_gradient(const Image *image, Point point);
/* The middle of each run of material along an axis that is shorter than `limit`. */
void visit_short_runs(const Image *image, double limit, void (*visit)(void *, Point),
                      void *context);

#endif
