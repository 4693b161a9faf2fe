#include "raster.h"

#include "foreign.h"
#include "host/support/files.h"
#include "volume.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

/* By its first bytes, whatever its name. */
static bool decode(Decoder *decoder, const char *path, Location named_at) {
    char start[4] = "";
    FILE *file = fopen(path, "rb");
    if (!file)
        return decoding_failed(decoder, "%s", strerror(errno));
    size_t got = fread(start, 1, sizeof start, file);
    int cause = ferror(file) ? errno : 0;
    fclose(file);
    if (cause == EISDIR)
        return decoding_failed(decoder, "it is a folder; name its slices, as in folder/*.png");
    if (got == sizeof start && memcmp(start, "\x89PNG", 4) == 0)
        return decode_png(decoder, path);
    if (got == sizeof start && (memcmp(start, "II", 2) == 0 || memcmp(start, "MM", 2) == 0))
        return decode_tiff(decoder, path);
    if (got == sizeof start && memcmp(start, "NRRD", 4) == 0)
        return decode_nrrd(decoder, path);
    if (has_suffix(path, ".mha") || has_suffix(path, ".mhd") ||
        strstr(read_file_start(path).bytes, "NDims"))
        return decode_metaimage(decoder, path);
    refuse_foreign(decoder->guard, path, named_at);
    return decoding_failed(
        decoder,
        "it is neither PNG nor TIFF, nor NRRD or MetaImage; a mesh is for the shape 'mesh'");
}

static void find_range(Raster *raster, bool dark_is_material) {
    const size_t pixels = (size_t)raster->size[0] * raster->size[1];
    raster->least = INFINITY;
    raster->most = -INFINITY;
    bool has_clear = false;
    for (int z = 0; z < raster->size[2]; z++)
        for (const float *value = raster->slice[z]; value < raster->slice[z] + pixels; value++) {
            has_clear |= isnan(*value);
            raster->least = *value < raster->least ? *value : raster->least;
            raster->most = *value > raster->most ? *value : raster->most;
        }
    if (!has_clear)
        return;
    float *background = dark_is_material ? &raster->most : &raster->least;
    if (!(raster->least <
          raster->most)) /* one colour on a clear ground: that colour is the shape */
        *background += dark_is_material ? 255 : -255;
    for (int z = 0; z < raster->size[2]; z++)
        for (float *value = raster->slice[z]; value < raster->slice[z] + pixels; value++)
            *value = isnan(*value) ? *background : *value;
}

Raster read_stack(Guard *guard, Paths paths, ImageRequest request, Location named_at) {
    Decoder decoder = {.guard = guard, .arena = guard->arena, .request = request};
    for (int i = 0; i < paths.count; i++) {
        decoder.channels = decoder.frames = 1;
        if (!decode(&decoder, paths.path[i], named_at) ||
            !check_one_choice(&decoder, "channel", request.channel, decoder.channels, false) ||
            !check_one_choice(&decoder, "frame", request.frame, decoder.frames, false))
            reject(guard, named_at, "cannot read the image %s: %s", paths.path[i], decoder.failure);
    }
    find_range(&decoder.raster, request.dark_is_material);
    if (!isfinite(decoder.raster.most - decoder.raster.least))
        reject(guard, named_at, "the image %s is all transparent, or has infinite values",
               paths.path[0]);
    return decoder.raster;
}

const char *detached_data(Guard *guard, const char *path) {
    if (has_suffix(path, ".nhdr"))
        return nrrd_data_path(read_header_keys(guard, path, ':', NULL));
    return has_suffix(path, ".mhd")
               ? metaimage_data_path(read_header_keys(guard, path, '=', "ElementDataFile"))
               : NULL;
}
