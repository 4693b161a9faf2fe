/* A raster of heights from a survey: ESRI ASCII or GeoTIFF. */
#ifndef FORMATS_HEIGHTS_H
#define FORMATS_HEIGHTS_H

#include "text.h"

typedef struct {
    int size[2];               /* columns along x, and rows along y */
    double corner[2], cell[2]; /* the lower corner of the whole, and the size of a cell */
    double *height;            /* at the cells' centres, by rows from the lowest; NaN if missing */
} Heights;

/* By its first bytes, whatever its name. */
Heights read_heights(Guard *guard, const char *path, Location named_at);

/* esri.c */
Heights read_esri_grid(Guard *guard, const char *path, Location named_at);

#endif
