#include "geotiff.h"

#ifdef HAVE_TIFF

#include <stdlib.h>
#include <string.h>
#include <tiffio.h>

enum {
    TAG_PIXEL_SCALE = 33550,
    TAG_TIE_POINTS = 33922,
    TAG_TRANSFORMATION = 34264,
    TAG_GEO_KEYS = 34735,
    TAG_GDAL_METADATA = 42112,
    TAG_GDAL_MISSING = 42113,
};
enum { KEY_MODEL = 1024, MODEL_IS_GEOGRAPHIC = 2, KEY_RASTER = 1025, PIXEL_IS_POINT = 2 };

typedef struct {
    uint32_t count; /* 0 if the page has no such tag */
    const void *values;
} Tag;

/* How libtiff passes a tag's length depends on whether anything in the process has declared it. */
static Tag find_tag(TIFF *tiff, uint32_t number, TIFFDataType type) {
    const TIFFField *field = TIFFFindField(tiff, number, TIFF_ANY);
    Tag tag = {0};
    uint16_t narrow = 0;
    if (!field || TIFFFieldDataType(field) != type)
        return tag;
    if (!TIFFFieldPassCount(field)) {
        if (type == TIFF_ASCII && TIFFGetField(tiff, number, &tag.values))
            tag.count = strlen(tag.values);
    } else if (TIFFFieldReadCount(field) == TIFF_VARIABLE2) {
        TIFFGetField(tiff, number, &tag.count, &tag.values);
    } else if (TIFFGetField(tiff, number, &narrow, &tag.values)) {
        tag.count = narrow;
    }
    return tag.values ? tag : (Tag){0};
}

static const char *find_text(Decoder *decoder, TIFF *tiff, uint32_t number) {
    const Tag tag = find_tag(tiff, number, TIFF_ASCII);
    char *text = tag.count > 0 ? arena_allocate(decoder->arena, (size_t)tag.count + 1) : NULL;
    return text ? memcpy(text, tag.values, tag.count) : "";
}

/* 0 if it is not given. Each key has four numbers, as has the heading before them. */
static int geo_key(TIFF *tiff, int key) {
    const Tag tag = find_tag(tiff, TAG_GEO_KEYS, TIFF_SHORT);
    const uint16_t *entries = tag.values;
    for (uint32_t i = 4; i + 4 <= tag.count; i += 4)
        if (entries[i] == key && entries[i + 1] == 0)
            return entries[i + 3];
    return 0;
}

static bool read_placement(Decoder *decoder, TIFF *tiff, Georeference *place) {
    const Tag scale = find_tag(tiff, TAG_PIXEL_SCALE, TIFF_DOUBLE);
    const Tag tie = find_tag(tiff, TAG_TIE_POINTS, TIFF_DOUBLE);
    const Tag matrix = find_tag(tiff, TAG_TRANSFORMATION, TIFF_DOUBLE);
    const double *entry = matrix.values;
    const bool has_scale = scale.count >= 2 && tie.count >= 6;
    if (!has_scale && matrix.count < 16)
        return decoding_failed(decoder,
                               "it does not say where its pixels lie; save it as a GeoTIFF, "
                               "as gdal_translate does from a world file");
    if (!has_scale && fabs(entry[1]) + fabs(entry[4]) > 1e-12 * fabs(entry[0]))
        return decoding_failed(decoder,
                               "its rows are turned from the x axis; resample it with gdalwarp");
    for (size_t k = 0; k < 2; k++) {
        const double *point = tie.values;
        place->step[k] =
            has_scale ? (k ? -1 : 1) * ((const double *)scale.values)[k] : entry[5 * k];
        place->first[k] = has_scale ? point[3 + k] - point[k] * place->step[k] : entry[4 * k + 3];
        place->first[k] -= geo_key(tiff, KEY_RASTER) == PIXEL_IS_POINT ? place->step[k] / 2 : 0;
    }
    return fabs(place->step[0] * place->step[1]) > 0 ||
           decoding_failed(decoder, "its pixels have no size");
}

/* Leaves `value` as it is unless a number follows the mark. */
static void read_after(const char *text, const char *mark, double *value) {
    const char *start = strstr(text, mark);
    char word[LONGEST_NUMBER + 1] = "";
    double number;
    if (start && sscanf(start + strlen(mark), " %80[^< ]", word) == 1 &&
        parse_number(word, &number))
        *value = number;
}

bool read_georeference(Decoder *decoder, TIFF *tiff) {
    Georeference *place = decoder->place;
    uint16_t samples = 1;
    TIFFGetFieldDefaulted(tiff, TIFFTAG_SAMPLESPERPIXEL, &samples);
    if (samples != 1)
        return decoding_failed(
            decoder, "it has %d bands; take that of the heights with gdal_translate -b", samples);
    if (geo_key(tiff, KEY_MODEL) == MODEL_IS_GEOGRAPHIC)
        return decoding_failed(decoder, "it is in degrees of longitude and latitude; project it "
                                        "to lengths with gdalwarp -t_srs");
    const char *metadata = find_text(decoder, tiff, TAG_GDAL_METADATA);
    read_after(metadata, "role=\"scale\">", &place->factor);
    read_after(metadata, "role=\"offset\">", &place->offset);
    read_after(find_text(decoder, tiff, TAG_GDAL_MISSING), "", &place->missing);
    return read_placement(decoder, tiff, place);
}

#endif
