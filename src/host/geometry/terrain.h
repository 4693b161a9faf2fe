/* What lies below a raster of heights. They are bilinear between the centres of its cells, and go
 * on straight to its edges. */
#ifndef GEOMETRY_TERRAIN_H
#define GEOMETRY_TERRAIN_H

#include "host/formats/heights.h"
#include "shape.h"

struct Terrain {
    Heights heights; /* with none missing that is read */
    uint8_t *kind;   /* of each cell */
    double lowest, highest;
    size_t bridged; /* how many missing heights the survey surrounds */
    Point first_bridged;
};

/* Missing heights that the survey surrounds are bridged. Where they reach its edge, there is no
 * ground. */
const Terrain *make_terrain(Guard *guard, Heights heights);

bool terrain_contains(const Terrain *terrain, Point point);
Point terrain_normal(const Terrain *terrain, Point point);

#endif
