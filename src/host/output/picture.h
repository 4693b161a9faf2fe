/* A picture with a depth buffer, and its PNG file. */
#ifndef OUTPUT_PICTURE_H
#define OUTPUT_PICTURE_H

#include "host/support/files.h"
#include "host/support/point.h"

enum { PICTURE_WIDTH = 1200, PICTURE_HEIGHT = 900 };

typedef struct {
    uint8_t rgb[PICTURE_HEIGHT][PICTURE_WIDTH][3];
    float depth[PICTURE_HEIGHT][PICTURE_WIDTH]; /* nearer is greater */
} Picture;

/* White, and malloc'ed. */
Picture *new_picture(void);
/* Points are in pixels: across, down, and towards the viewer. Colours are 0xRRGGBB. */
void draw_ball(Picture *picture, Point centre, double radius, uint32_t colour, bool is_shaded);
void draw_segment(Picture *picture, Point from, Point to, double radius, uint32_t colour);

wlspic_status save_picture(const Picture *picture, const char *path, wlspic_error *error);

#endif
