#include "heights.h"

#include "decoder.h"
#include "foreign.h"

#include <string.h>

static Heights read_geotiff(Guard *guard, const char *path, Location named_at) {
    Georeference place = {.factor = 1, .missing = NAN};
    Decoder decoder = {.guard = guard,
                       .arena = guard->arena,
                       .request = {3, NOT_CHOSEN, NOT_CHOSEN, false},
                       .place = &place};
    if (!decode_tiff(&decoder, path))
        reject(guard, named_at, "cannot read the terrain %s: %s", path, decoder.failure);
    Heights heights = {.size = {decoder.raster.size[0], decoder.raster.size[1]}};
    for (int k = 0; k < 2; k++) {
        heights.cell[k] = fabs(place.step[k]);
        heights.corner[k] = place.first[k] + fmin(0, place.step[k] * heights.size[k]);
    }
    const size_t columns = heights.size[0];
    const size_t rows = heights.size[1];
    heights.height = allocate(guard, columns * rows, sizeof *heights.height);
    const float missing = narrowed(place.missing);
    for (size_t i = 0; i < columns * rows; i++) {
        const size_t x = place.step[0] > 0 ? i % columns : columns - 1 - i % columns;
        const size_t y = place.step[1] > 0 ? i / columns : rows - 1 - i / columns;
        const float stored = decoder.raster.slice[0][i];
        heights.height[y * columns + x] =
            stored == missing ? NAN : place.offset + place.factor * stored;
    }
    return heights;
}

/* The least number of single precision marks a missing height in many files that do not say so. */
Heights read_heights(Guard *guard, const char *path, Location named_at) {
    const FileStart start = read_file_start(path);
    const bool is_tiff = memcmp(start.bytes, "II", 2) == 0 || memcmp(start.bytes, "MM", 2) == 0;
    Heights heights = (is_tiff ? read_geotiff : read_esri_grid)(guard, path, named_at);
    bool has_any = false;
    for (size_t i = 0; i < (size_t)heights.size[0] * heights.size[1]; i++) {
        heights.height[i] = fabs(heights.height[i]) < 1e30 ? heights.height[i] : NAN;
        has_any |= !isnan(heights.height[i]);
    }
    if (!has_any)
        reject(guard, named_at, "every height of the terrain %s is missing", path);
    for (int k = 0; k < 2; k++)
        if (!(fabs(heights.corner[k]) + heights.cell[k] * heights.size[k] < 1e30))
            reject(guard, named_at, "the terrain %s has no finite place", path);
    return heights;
}
