/* STL files, binary or ASCII. Their normals and winding are ignored, as both are often wrong. */
#ifndef FORMATS_STL_H
#define FORMATS_STL_H

#include "host/support/point.h"
#include "text.h"

typedef struct {
    int count;
    Point *vertex; /* three for each */
} Triangles;

Triangles read_stl(Guard *guard, const char *path, Location named_at);

#endif
