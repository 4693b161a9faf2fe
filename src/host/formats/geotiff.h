/* Where a GeoTIFF's pixels lie, by OGC's standard 19-008r4, and what GDAL says of their values. */
#ifndef FORMATS_GEOTIFF_H
#define FORMATS_GEOTIFF_H

#include "decoder.h"

struct tiff; /* libtiff's */

/* Fills in the decoder's `place` from the present page. */
bool read_georeference(Decoder *decoder, struct tiff *tiff);

#endif
