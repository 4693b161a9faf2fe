/* What the decoders of images and volumes share. They hold open files, so they return their errors.
 */
#ifndef FORMATS_DECODER_H
#define FORMATS_DECODER_H

#include "raster.h"

/* Of a raster of heights, which are its values times `factor` plus `offset`. */
typedef struct {
    double first[2], step[2]; /* the outer corner of its first pixel, and the way to the next */
    double factor, offset, missing;
} Georeference;

typedef struct {
    Guard *guard;
    Arena *arena;
    ImageRequest request;
    int channels, frames; /* that the file being read has */
    Raster raster;
    Georeference *place; /* if it is given, only a GeoTIFF's first page is read, with its place */
    char failure[400];
} Decoder;

PRINTF_LIKE(2)
bool decoding_failed(Decoder *decoder, const char *format, ...); /* returns false */
/* Room for one more slice, or NULL on failure. */
float *add_slice(Decoder *decoder, uint32_t width, uint32_t height);
/* A value beyond single precision is infinite. */
static inline float narrowed(double value) {
    return fabs(value) > 3e38 ? (float)copysign(INFINITY, value) : (float)value;
}
/* Of grey or red, green and blue, and then perhaps alpha out of `opaque`. NaN if transparent. */
float grey_value(const float *channel, int channels, float opaque);
/* Likewise, unless one of those channels has been chosen. */
float pixel_value(const Decoder *decoder, const float *channel, int channels, float opaque);
/* Fails if a channel or frame is chosen that the file lacks, or if none is though that `is_needed`.
 */
bool check_one_choice(Decoder *decoder, const char *key, int chosen, int count, bool is_needed);
/* Notes how many the file has, and fails if the request leaves the choice open. */
bool check_choice(Decoder *decoder, int channels, int frames);

bool decode_png(Decoder *decoder, const char *path);
bool decode_tiff(Decoder *decoder, const char *path);

/* These two hold no file open, so they may also fail through the guard. */
bool decode_nrrd(Decoder *decoder, const char *path);
bool decode_metaimage(Decoder *decoder, const char *path);

#endif
