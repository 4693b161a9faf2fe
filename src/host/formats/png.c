/* PNG, through libpng's full interface: its simplified one would apply gamma to measured values. */
#include "decoder.h"

#include <errno.h>
#include <png.h>
#include <string.h>

static void on_error(png_structp png, png_const_charp message) {
    decoding_failed(png_get_error_ptr(png), "%s", message);
    png_longjmp(png, 1);
}

static void on_warning(png_structp png, png_const_charp message) {
    (void)png, (void)message;
}

static bool read_pixels(Decoder *decoder, png_structp png, png_infop info) {
    png_read_info(png, info);
    const uint32_t width = png_get_image_width(png, info);
    const uint32_t height = png_get_image_height(png, info);
    float *slice = add_slice(decoder, width, height);
    if (!slice)
        return false;
    png_set_expand(png); /* palettes, few bits and transparent colours */
    const int passes = png_set_interlace_handling(png);
    png_read_update_info(png, info);
    const int channels = decoder->channels = png_get_channels(png, info);
    const bool is_wide = png_get_bit_depth(png, info) == 16;
    const size_t row_bytes = png_get_rowbytes(png, info);
    png_bytep rows = arena_allocate(decoder->arena, row_bytes * (passes > 1 ? height : 1));
    if (!rows)
        return decoding_failed(decoder, "there is not enough memory for it");
    for (size_t i = 0; i < (size_t)passes * height; i++) {
        const size_t y = i % height;
        png_bytep byte = rows + (passes > 1 ? y * row_bytes : 0);
        png_read_row(png, byte, NULL);
        for (uint32_t x = 0; x < width; x++) {
            float channel[4] = {0};
            for (int c = 0; c < channels; c++, byte += 1 + is_wide)
                channel[c] = (float)(is_wide ? byte[0] << 8 | byte[1] : byte[0]);
            slice[y * width + x] = pixel_value(decoder, channel, channels, is_wide ? 65535 : 255);
        }
    }
    return true;
}

static bool attempt(Decoder *decoder, png_structp png, png_infop info, FILE *file) {
    if (setjmp(png_jmpbuf(png)))
        return false;
    png_init_io(png, file);
    return read_pixels(decoder, png, info);
}

bool decode_png(Decoder *decoder, const char *path) {
    FILE *file = fopen(path, "rb");
    if (!file)
        return decoding_failed(decoder, "%s", strerror(errno));
    png_structp png = png_create_read_struct(PNG_LIBPNG_VER_STRING, decoder, on_error, on_warning);
    png_infop info = png_create_info_struct(png);
    bool done = info ? attempt(decoder, png, info, file)
                     : decoding_failed(decoder, "there is not enough memory for it");
    png_destroy_read_struct(&png, &info, NULL);
    fclose(file);
    return done;
}
