/* Grey values from PNG and TIFF images, and stacks of them. */
#ifndef FORMATS_RASTER_H
#define FORMATS_RASTER_H

#include "text.h"

/* In the files' own scale, but that under 8 bits is widened to 0-255. Colours give their luma. */
typedef struct {
    int size[3];
    float **slice; /* rows from the top */
    float least, most;
} Raster;

/* Transparent pixels take the value that is furthest from being material. */
Raster read_stack(Guard *guard, Paths paths, bool dark_is_material, Location named_at);

/* ---- For the decoders. They hold open files, so they return their errors. ---- */

typedef struct {
    Arena *arena;
    Raster raster;
    char failure[256];
} Decoder;

PRINTF_LIKE(2)
bool decoding_failed(Decoder *decoder, const char *format, ...); /* returns false */
/* Room for one more slice, or NULL on failure. */
float *add_slice(Decoder *decoder, uint32_t width, uint32_t height);
/* Of grey or red, green and blue, and then perhaps alpha out of `opaque`. NaN if transparent. */
float grey_value(const float *channel, int channels, float opaque);

bool decode_png(Decoder *decoder, const char *path);
bool decode_tiff(Decoder *decoder, const char *path);

#endif
