#include "picture.h"

#include <png.h>
#include <stdlib.h>
#include <string.h>

Picture *new_picture(void) {
    Picture *picture = malloc(sizeof *picture);
    if (!picture)
        return NULL;
    memset(picture->rgb, 255, sizeof picture->rgb);
    for (int y = 0; y < PICTURE_HEIGHT; y++)
        for (int x = 0; x < PICTURE_WIDTH; x++)
            picture->depth[y][x] = -INFINITY;
    return picture;
}

static int clamp(double value, int size) {
    return (int)fmin(size, fmax(0, ceil(value)));
}

void draw_ball(Picture *picture, Point centre, double radius, uint32_t colour, bool is_shaded) {
    const double *at = centre.c;
    for (int y = clamp(at[1] - radius, PICTURE_HEIGHT); y < clamp(at[1] + radius, PICTURE_HEIGHT);
         y++)
        for (int x = clamp(at[0] - radius, PICTURE_WIDTH); x < clamp(at[0] + radius, PICTURE_WIDTH);
             x++) {
            const double height =
                sqrt(1 - (pow(x - at[0], 2) + pow(y - at[1], 2)) / (radius * radius));
            const float depth = (float)(at[2] + radius * height);
            if (!(depth >= picture->depth[y][x]))
                continue;
            picture->depth[y][x] = depth;
            for (int c = 0; c < 3; c++)
                picture->rgb[y][x][c] = (uint8_t)((colour >> (16 - 8 * c) & 255) *
                                                  (is_shaded ? 0.45 + 0.55 * height : 1));
        }
}

/* Only the part that is in the picture is walked, however far the ends are. */
void draw_segment(Picture *picture, Point from, Point to, double radius, uint32_t colour) {
    const Point along = point_difference(to, from);
    const double size[2] = {PICTURE_WIDTH, PICTURE_HEIGHT};
    double first = 0;
    double last = 1;
    for (int k = 0; k < 2; k++) {
        const double enters = -from.c[k] / along.c[k];
        const double leaves = (size[k] - from.c[k]) / along.c[k];
        first = fmax(first, fmin(enters, leaves));
        last = fmin(last, fmax(enters, leaves));
    }
    const int dots = clamp(2 * (last - first) * hypot(along.c[0], along.c[1]), 4 * PICTURE_WIDTH);
    for (int i = 0; i < dots; i++)
        draw_ball(picture, point_along(from, first + (last - first) * i / dots, along), radius,
                  colour, false);
}

typedef struct {
    void *data;
    png_alloc_size_t size;
} Encoded;

static void write_encoded(FILE *file, const void *content) {
    const Encoded *encoded = content;
    fwrite(encoded->data, 1, encoded->size, file);
}

wlspic_status save_picture(const Picture *picture, const char *path, wlspic_error *error) {
    png_image image = {.version = PNG_IMAGE_VERSION,
                       .width = PICTURE_WIDTH,
                       .height = PICTURE_HEIGHT,
                       .format = PNG_FORMAT_RGB};
    Encoded encoded = {.size = PNG_IMAGE_PNG_SIZE_MAX(image)};
    encoded.data = malloc(encoded.size);
    wlspic_status status =
        encoded.data && png_image_write_to_memory(&image, encoded.data, &encoded.size, 0,
                                                  picture->rgb, 0, NULL)
            ? replace_file(path, NULL, write_encoded, &encoded, error)
            : out_of_memory(error);
    free(encoded.data);
    return status;
}
