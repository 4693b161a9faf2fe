/* TIFF. libtiff's RGBA interface would cut 16 bits down to 8. */
#include "geotiff.h"
#include "hyperstack.h"

#ifndef HAVE_TIFF

bool decode_tiff(Decoder *decoder, const char *path) {
    (void)path;
    return decoding_failed(decoder, "this wlspic was built without libtiff; convert it to %s",
                           decoder->place ? "an ESRI ASCII grid" : "PNG");
}

#else

#include <stdlib.h>
#include <string.h>
#include <tiffio.h>
#include <unistd.h>

enum { MOST_SAMPLES = 16 };

typedef struct {
    uint32_t width, height;
    uint32_t part_width, part_height; /* of a tile or strip */
    uint16_t bits, channels, format, photometric, planar, orientation;
    uint16_t *palette[3];
    int planes; /* 1, or one for each sample if they are stored apart */
    int chosen; /* the sample, or NOT_CHOSEN for the grey value of them all */
} Page;

/* Beside grey or a colour, a pixel may have an opacity. Any other samples are channels. */
static bool choose_sample(Decoder *decoder, TIFF *tiff, const Hyperstack *stack, Page *page) {
    uint16_t count = 0;
    const uint16_t *extras = NULL;
    TIFFGetField(tiff, TIFFTAG_EXTRASAMPLES, &count, &extras);
    page->chosen =
        stack->size[STACK_C] == 1 && page->channels > 1 ? decoder->request.channel : NOT_CHOSEN;
    const bool is_plain = page->photometric == PHOTOMETRIC_RGB
                              ? page->channels <= 4
                              : page->channels == 1 || (page->channels == 2 && count == 1 &&
                                                        extras[0] != EXTRASAMPLE_UNSPECIFIED);
    return (is_plain && page->chosen == NOT_CHOSEN) ||
           (check_choice(decoder, page->channels, (int)stack->size[STACK_T]) &&
            page->chosen >= 0) ||
           decoding_failed(decoder, "it has channels both in its pixels and in its pages");
}

static bool describe_page(Decoder *decoder, TIFF *tiff, const Hyperstack *stack, Page *page) {
    *page = (Page){.photometric = PHOTOMETRIC_MINISBLACK};
    TIFFGetField(tiff, TIFFTAG_IMAGEWIDTH, &page->width);
    TIFFGetField(tiff, TIFFTAG_IMAGELENGTH, &page->height);
    TIFFGetField(tiff, TIFFTAG_PHOTOMETRIC, &page->photometric);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_BITSPERSAMPLE, &page->bits);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_SAMPLESPERPIXEL, &page->channels);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_SAMPLEFORMAT, &page->format);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_PLANARCONFIG, &page->planar);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_ORIENTATION, &page->orientation);
    page->planes = page->planar == PLANARCONFIG_CONTIG ? 1 : page->channels;
    page->part_width = page->width;
    TIFFGetFieldDefaulted(tiff, TIFFTAG_ROWSPERSTRIP, &page->part_height);
    if (TIFFIsTiled(tiff)) {
        TIFFGetField(tiff, TIFFTAG_TILEWIDTH, &page->part_width);
        TIFFGetField(tiff, TIFFTAG_TILELENGTH, &page->part_height);
    }
    bool is_float = page->format == SAMPLEFORMAT_IEEEFP;
    bool is_known = page->photometric < PHOTOMETRIC_PALETTE ||
                    (page->photometric == PHOTOMETRIC_PALETTE && page->bits <= 16 && !is_float &&
                     page->format != SAMPLEFORMAT_INT &&
                     TIFFGetField(tiff, TIFFTAG_COLORMAP, &page->palette[0], &page->palette[1],
                                  &page->palette[2]));
    if (!is_known || (page->bits != 32 && (is_float ? page->bits != 64 : page->bits > 16)) ||
        page->channels > MOST_SAMPLES || page->part_width == 0 || page->part_height == 0)
        return decoding_failed(decoder, "its kind of pixel is not supported; save it as 8- or "
                                        "16-bit grey");
    return choose_sample(decoder, tiff, stack, page);
}

/* Whole words are in the machine's order by now; narrower samples are packed from the high bit. */
static float sample_at(const Page *page, const uint8_t *row, size_t index) {
    if (page->format == SAMPLEFORMAT_IEEEFP)
        return page->bits == 32 ? ((const float *)row)[index]
                                : narrowed(((const double *)row)[index]);
    if (page->bits == 32)
        return page->format == SAMPLEFORMAT_INT ? (float)((const int32_t *)row)[index]
                                                : (float)((const uint32_t *)row)[index];
    int value =
        page->bits == 16 ? ((const uint16_t *)row)[index] : (page->bits == 8 ? row[index] : 0);
    for (size_t bit = index * page->bits; page->bits % 8 && bit < (index + 1) * page->bits; bit++)
        value = value << 1 | (row[bit / 8] >> (7 - bit % 8) & 1);
    bool is_negative = page->format == SAMPLEFORMAT_INT && value >> (page->bits - 1);
    return (float)(is_negative ? value - (1 << page->bits) : value);
}

/* Each plane's row is `plane_bytes` after the one's before. */
static float pixel_at(const Page *page, const uint8_t *row, size_t plane_bytes, size_t x) {
    const float full = page->format == SAMPLEFORMAT_IEEEFP ? 1 : ldexpf(1, page->bits) - 1;
    float channel[MOST_SAMPLES] = {0};
    for (int c = 0; c < page->channels; c++)
        channel[c] = page->planes > 1 ? sample_at(page, row + c * plane_bytes, x)
                                      : sample_at(page, row, x * page->channels + c);
    if (page->chosen >= 0)
        return channel[page->chosen];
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

static bool is_on_its_side(const Page *page) {
    return page->orientation > ORIENTATION_BOTLEFT;
}

/* In the slice, which has its rows as they are viewed. On its side, the stored rows are columns. */
static size_t place_of(const Page *page, size_t x, size_t y) {
    const bool is_turned = is_on_its_side(page);
    const size_t width = is_turned ? page->height : page->width;
    const size_t height = is_turned ? page->width : page->height;
    const size_t across = is_turned ? y : x;
    const size_t down = is_turned ? x : y;
    const int corner =
        (page->orientation - 1) % 4; /* of the first pixel, clockwise from the top left */
    return (corner >= 2 ? height - 1 - down : down) * width +
           (corner == 1 || corner == 2 ? width - 1 - across : across);
}

static float *add_page(Decoder *decoder, const Page *page) {
    return is_on_its_side(page) ? add_slice(decoder, page->height, page->width)
                                : add_slice(decoder, page->width, page->height);
}

static bool read_part(TIFF *tiff, const Page *page, const size_t corner[2], uint8_t *part,
                      size_t bytes, float *slice) {
    const size_t row_bytes = TIFFIsTiled(tiff) ? TIFFTileRowSize(tiff) : TIFFScanlineSize(tiff);
    for (int plane = 0; plane < page->planes; plane++)
        if ((TIFFIsTiled(tiff)
                 ? TIFFReadTile(tiff, part + plane * bytes, corner[0], corner[1], 0, plane)
                 : TIFFReadEncodedStrip(tiff, TIFFComputeStrip(tiff, corner[1], plane),
                                        part + plane * bytes, -1)) < 0)
            return false;
    for (size_t y = 0; y < page->part_height && corner[1] + y < page->height; y++)
        for (size_t x = 0; x < page->part_width && corner[0] + x < page->width; x++)
            slice[place_of(page, corner[0] + x, corner[1] + y)] =
                pixel_at(page, part + y * row_bytes, bytes, x);
    return true;
}

static bool read_page(Decoder *decoder, TIFF *tiff, const Hyperstack *stack) {
    Page page;
    float *slice = describe_page(decoder, tiff, stack, &page) ? add_page(decoder, &page) : NULL;
    tmsize_t bytes = TIFFIsTiled(tiff) ? TIFFTileSize(tiff) : TIFFStripSize(tiff);
    uint8_t *part = slice && bytes > 0 && bytes <= INT32_MAX ? calloc(bytes, page.planes) : NULL;
    bool done = part != NULL;
    for (size_t y = 0; done && y < page.height; y += page.part_height)
        for (size_t x = 0; done && x < page.width; x += page.part_width)
            done = read_part(tiff, &page, (size_t[]){x, y}, part, bytes, slice);
    free(part);
    return done;
}

static bool read_raw_row(TIFF *tiff, const Page *page, uint64_t offset, uint8_t *row,
                         size_t bytes) {
    if (pread(TIFFFileno(tiff), row, bytes, (off_t)offset) != (ssize_t)bytes)
        return false;
    const size_t width = page->bits / 8;
    for (size_t i = 0; TIFFIsByteSwapped(tiff) && width > 1 && i < bytes; i++) {
        const size_t mirror = i - i % width + (width - 1 - i % width);
        const uint8_t byte = row[i];
        if (i < mirror && mirror < bytes) {
            row[i] = row[mirror];
            row[mirror] = byte;
        }
    }
    return true;
}

/* ImageJ gives a large stack one directory, and puts the other pages straight after the first. */
static bool read_following_pages(Decoder *decoder, TIFF *tiff, const Hyperstack *stack) {
    Page page;
    uint16_t compression = 0;
    TIFFGetFieldDefaulted(tiff, TIFFTAG_COMPRESSION, &compression);
    if (!describe_page(decoder, tiff, stack, &page) || compression != COMPRESSION_NONE ||
        TIFFIsTiled(tiff) || page.planes > 1)
        return false;
    const size_t bytes = TIFFScanlineSize(tiff);
    uint8_t *row = bytes > 0 && bytes <= INT32_MAX ? malloc(bytes) : NULL;
    bool done = row != NULL;
    for (int64_t number = 1; done && number < stack->pages; number++) {
        if (!is_chosen_page(decoder, stack, number))
            continue;
        const uint64_t first = TIFFGetStrileOffset(tiff, 0) + number * page.height * bytes;
        float *slice = read_raw_row(tiff, &page, first + (page.height - 1) * bytes, row, bytes)
                           ? add_page(decoder, &page)
                           : NULL;
        done = slice != NULL;
        for (size_t y = 0; done && y < page.height; y++) {
            done = read_raw_row(tiff, &page, first + y * bytes, row, bytes);
            for (size_t x = 0; done && x < page.width; x++)
                slice[place_of(&page, x, y)] = pixel_at(&page, row, 0, x);
        }
    }
    free(row);
    return done;
}

static bool read_pages(Decoder *decoder, TIFF *tiff) {
    const char *description = "";
    uint16_t samples = 1;
    Hyperstack stack;
    if (decoder->place)
        return read_georeference(decoder, tiff) &&
               describe_hyperstack(decoder, "", samples, &stack) &&
               read_page(decoder, tiff, &stack);
    TIFFGetField(tiff, TIFFTAG_IMAGEDESCRIPTION, &description);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_SAMPLESPERPIXEL, &samples);
    if (!describe_hyperstack(decoder, description, samples, &stack))
        return false;
    int64_t number = 0;
    for (;;) {
        uint32_t kind = 0;
        TIFFGetField(tiff, TIFFTAG_SUBFILETYPE, &kind);
        const bool is_thumbnail = number > 0 && kind & FILETYPE_REDUCEDIMAGE;
        if (!is_thumbnail && is_chosen_page(decoder, &stack, number++) &&
            !read_page(decoder, tiff, &stack))
            return false;
        if (TIFFLastDirectory(tiff) || number == stack.pages)
            break;
        if (!TIFFReadDirectory(tiff))
            return false;
    }
    if (number == 1 && stack.is_imagej && stack.pages > 1)
        return read_following_pages(decoder, tiff, &stack);
    return number >= stack.pages ||
           (!stack.is_imagej && stack.size[STACK_C] * stack.size[STACK_T] == 1) ||
           decoding_failed(
               decoder,
               "it has %lld of the %lld pages that it describes; save it as one whole file",
               (long long)number, (long long)stack.pages);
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
    const bool done = tiff && read_pages(decoder, tiff);
    if (tiff)
        TIFFClose(tiff);
    return done || decoding_failed(decoder, "it is damaged or cut short");
}

#endif
