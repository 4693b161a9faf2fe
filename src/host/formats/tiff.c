/* TIFF, each page a slice. libtiff's RGBA interface would cut 16 bits down to 8. */
#include "raster.h"

#ifndef HAVE_TIFF

bool decode_tiff(Decoder *decoder, const char *path) {
    (void)path;
    return decoding_failed(decoder, "this wlspic was built without libtiff; convert it to PNG");
}

#else

#include <stdlib.h>
#include <string.h>
#include <tiffio.h>

typedef struct {
    uint32_t width, height;
    uint32_t part_width, part_height; /* of a tile or strip */
    uint16_t bits, channels, format, photometric, planar, orientation;
    uint16_t *palette[3];
} Page;

static bool describe_page(Decoder *decoder, TIFF *tiff, Page *page) {
    *page = (Page){.photometric = PHOTOMETRIC_MINISBLACK};
    TIFFGetField(tiff, TIFFTAG_IMAGEWIDTH, &page->width);
    TIFFGetField(tiff, TIFFTAG_IMAGELENGTH, &page->height);
    TIFFGetField(tiff, TIFFTAG_PHOTOMETRIC, &page->photometric);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_BITSPERSAMPLE, &page->bits);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_SAMPLESPERPIXEL, &page->channels);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_SAMPLEFORMAT, &page->format);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_PLANARCONFIG, &page->planar);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_ORIENTATION, &page->orientation);
    if (page->orientation > ORIENTATION_BOTLEFT)
        return decoding_failed(decoder, "it is stored on its side; save it upright");
    page->part_width = page->width;
    TIFFGetFieldDefaulted(tiff, TIFFTAG_ROWSPERSTRIP, &page->part_height);
    if (TIFFIsTiled(tiff)) {
        TIFFGetField(tiff, TIFFTAG_TILEWIDTH, &page->part_width);
        TIFFGetField(tiff, TIFFTAG_TILELENGTH, &page->part_height);
    }
    bool is_float = page->format == SAMPLEFORMAT_IEEEFP;
    bool is_known = page->photometric < PHOTOMETRIC_PALETTE ||
                    (page->photometric == PHOTOMETRIC_PALETTE && !is_float &&
                     page->format != SAMPLEFORMAT_INT &&
                     TIFFGetField(tiff, TIFFTAG_COLORMAP, &page->palette[0], &page->palette[1],
                                  &page->palette[2]));
    if (!is_known || (is_float ? page->bits != 32 : page->bits > 16) || page->channels > 4 ||
        (page->channels > 1 && page->planar != PLANARCONFIG_CONTIG) || page->part_width == 0 ||
        page->part_height == 0)
        return decoding_failed(decoder, "its kind of pixel is not supported; save it as 8- or "
                                        "16-bit grey");
    return true;
}

/* Whole words are in the machine's order by now; narrower samples are packed from the high bit. */
static float sample_at(const Page *page, const uint8_t *row, size_t index) {
    if (page->format == SAMPLEFORMAT_IEEEFP)
        return ((const float *)row)[index];
    int value =
        page->bits == 16 ? ((const uint16_t *)row)[index] : (page->bits == 8 ? row[index] : 0);
    for (size_t bit = index * page->bits; page->bits % 8 && bit < (index + 1) * page->bits; bit++)
        value = value << 1 | (row[bit / 8] >> (7 - bit % 8) & 1);
    bool is_negative = page->format == SAMPLEFORMAT_INT && value >> (page->bits - 1);
    return (float)(is_negative ? value - (1 << page->bits) : value);
}

static float pixel_at(const Page *page, const uint8_t *row, size_t x) {
    const float full = page->bits == 32 ? 1 : (float)((1 << page->bits) - 1);
    float channel[4] = {0};
    for (int c = 0; c < page->channels; c++)
        channel[c] = sample_at(page, row, x * page->channels + c);
    if (page->photometric == PHOTOMETRIC_PALETTE) {
        const int entry = (int)channel[0];
        for (int c = 0; c < 3; c++)
            channel[c] = (float)(page->palette[c][entry] >> 8);
        return grey_value(channel, 3, 0);
    }
    if (page->photometric == PHOTOMETRIC_MINISWHITE)
        channel[0] = full - channel[0];
    return grey_value(channel, page->channels, full) * (page->bits < 8 ? 255 / full : 1);
}

/* In the slice, which has its rows as they are viewed. */
static size_t place_of(const Page *page, size_t x, size_t y) {
    const bool from_right =
        page->orientation == ORIENTATION_TOPRIGHT || page->orientation == ORIENTATION_BOTRIGHT;
    const bool from_below = page->orientation >= ORIENTATION_BOTRIGHT;
    return (from_below ? page->height - 1 - y : y) * page->width +
           (from_right ? page->width - 1 - x : x);
}

static bool read_part(TIFF *tiff, const Page *page, const size_t corner[2], uint8_t *part,
                      float *slice) {
    const size_t row_bytes = TIFFIsTiled(tiff) ? TIFFTileRowSize(tiff) : TIFFScanlineSize(tiff);
    if ((TIFFIsTiled(tiff)
             ? TIFFReadTile(tiff, part, corner[0], corner[1], 0, 0)
             : TIFFReadEncodedStrip(tiff, TIFFComputeStrip(tiff, corner[1], 0), part, -1)) < 0)
        return false;
    for (size_t y = 0; y < page->part_height && corner[1] + y < page->height; y++)
        for (size_t x = 0; x < page->part_width && corner[0] + x < page->width; x++)
            slice[place_of(page, corner[0] + x, corner[1] + y)] =
                pixel_at(page, part + y * row_bytes, x);
    return true;
}

static bool read_page(Decoder *decoder, TIFF *tiff) {
    Page page;
    float *slice =
        describe_page(decoder, tiff, &page) ? add_slice(decoder, page.width, page.height) : NULL;
    tmsize_t bytes = TIFFIsTiled(tiff) ? TIFFTileSize(tiff) : TIFFStripSize(tiff);
    uint8_t *part = slice && bytes > 0 ? calloc(bytes, 1) : NULL;
    bool done = part != NULL;
    for (size_t y = 0; done && y < page.height; y += page.part_height)
        for (size_t x = 0; done && x < page.width; x += page.part_width)
            done = read_part(tiff, &page, (size_t[]){x, y}, part, slice);
    free(part);
    return done;
}

/* The library must not print. Before libtiff 4.5 that could only be arranged for all files. */
#if TIFFLIB_VERSION >= 20221213
static int on_message(TIFF *tiff, void *decoder, const char *module, const char *format,
                      va_list arguments) {
    (void)tiff, (void)module;
    char text[200];
    vsnprintf(text, sizeof text, format, arguments);
    if (decoder)
        decoding_failed(decoder, "%s", text);
    return 1;
}

static TIFF *open_quietly(Decoder *decoder, const char *path) {
    TIFFOpenOptions *options = TIFFOpenOptionsAlloc();
    if (!options)
        return NULL;
    TIFFOpenOptionsSetErrorHandlerExtR(options, on_message, decoder);
    TIFFOpenOptionsSetWarningHandlerExtR(options, on_message, NULL);
    TIFF *tiff = TIFFOpenExt(path, "r", options);
    TIFFOpenOptionsFree(options);
    return tiff;
}
#else
static TIFF *open_quietly(Decoder *decoder, const char *path) {
    (void)decoder;
    TIFFSetErrorHandler(NULL);
    TIFFSetWarningHandler(NULL);
    return TIFFOpen(path, "r");
}
#endif

bool decode_tiff(Decoder *decoder, const char *path) {
    TIFF *tiff = open_quietly(decoder, path);
    bool done = tiff && read_page(decoder, tiff);
    while (done && !TIFFLastDirectory(tiff))
        done = TIFFReadDirectory(tiff) && read_page(decoder, tiff);
    if (tiff)
        TIFFClose(tiff);
    return done || decoding_failed(decoder, "it is damaged or cut short");
}

#endif
