/* Grey values from images and volumes, and stacks of them. */
#ifndef FORMATS_RASTER_H
#define FORMATS_RASTER_H

#include "host/support/point.h"
#include "text.h"

/* In the files' own scale, but that under 8 bits is widened to 0-255. Colours give their luma. */
typedef struct {
    int size[3];
    float **slice; /* rows from the top */
    float least, most;
    Point spacing,
        origin; /* the origin is the frame's lower corner; both are 0 unless the file has them */
    const char *warning; /* or NULL */
} Raster;

enum { NOT_CHOSEN = -1 };

typedef struct {
    int dimension; /* of the case */
    int channel, frame;
    bool dark_is_material;
} ImageRequest;

/* Transparent pixels take the value that is furthest from being material. */
Raster read_stack(Guard *guard, Paths paths, ImageRequest request, Location named_at);

/* The file in which a header of either kind says that its data are, or NULL. */
const char *detached_data(Guard *guard, const char *path);

#endif
