#include "decoder.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

bool decoding_failed(Decoder *decoder, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    if (!decoder->failure[0])
        vsnprintf(decoder->failure, sizeof decoder->failure, format, arguments);
    va_end(arguments);
    return false;
}

static bool suits_stack(Decoder *decoder, uint32_t width, uint32_t height) {
    const int *size = decoder->raster.size;
    if (width == 0 || height == 0 || (double)width * height * (size[2] + 1) > INT32_MAX)
        return decoding_failed(decoder, "it must have from 1 to 2^31 voxels; crop or bin it");
    if (size[2] > 0 && (width != (uint32_t)size[0] || height != (uint32_t)size[1]))
        return decoding_failed(decoder, "it is %u x %u, but the slices before it are %d x %d",
                               width, height, size[0], size[1]);
    return true;
}

float *add_slice(Decoder *decoder, uint32_t width, uint32_t height) {
    Raster *raster = &decoder->raster;
    if (!suits_stack(decoder, width, height))
        return NULL;
    size_t count = raster->size[2];
    bool is_full = (count & (count - 1)) == 0;
    float **slices =
        is_full ? arena_allocate(decoder->arena, (2 * count + 1) * sizeof *slices) : raster->slice;
    float *slice = arena_allocate(decoder->arena, (size_t)width * height * sizeof *slice);
    if (!slices || !slice) {
        decoding_failed(decoder, "there is not enough memory for it");
        return NULL;
    }
    if (is_full && count > 0)
        memcpy(slices, raster->slice, count * sizeof *slices);
    memcpy(raster->size, (int[]){(int)width, (int)height, (int)count + 1}, sizeof raster->size);
    raster->slice = slices;
    return slices[count] = slice;
}

float grey_value(const float *channel, int channels, float opaque) {
    if (channels % 2 == 0 && channel[channels - 1] < opaque / 2)
        return NAN;
    return channels < 3
               ? channel[0]
               : (float)((299.0 * channel[0] + 587.0 * channel[1] + 114.0 * channel[2]) / 1000);
}

float pixel_value(const Decoder *decoder, const float *channel, int channels, float opaque) {
    const int chosen = decoder->request.channel;
    return chosen >= 0 && chosen < channels && channels > 1 ? channel[chosen]
                                                            : grey_value(channel, channels, opaque);
}

bool check_one_choice(Decoder *decoder, const char *key, int chosen, int count, bool is_needed) {
    if (chosen >= count)
        return decoding_failed(decoder, "'%s' is %d, but it has %d, numbered from 0", key, chosen,
                               count);
    return chosen >= 0 || count == 1 || !is_needed ||
           decoding_failed(decoder, "it has %d %ss; choose one with the key '%s', from 0 to %d",
                           count, key, key, count - 1);
}

bool check_choice(Decoder *decoder, int channels, int frames) {
    decoder->channels = channels;
    decoder->frames = frames;
    return check_one_choice(decoder, "channel", decoder->request.channel, channels, true) &&
           check_one_choice(decoder, "frame", decoder->request.frame, frames, true);
}
