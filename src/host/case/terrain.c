/* The shape `terrain`. */
#include "host/geometry/terrain.h"
#include "sections.h"

static Heights read_placed_heights(Reader *reader, const Node *node) {
    const Node *file = require_key(reader, node, "file");
    const Placement placement = read_placement(reader, node);
    Heights heights = read_heights(reader->guard, read_path(reader, file), file->where);
    for (int k = 0; k < 2; k++) {
        heights.corner[k] = placement.origin.c[k] + placement.scale * heights.corner[k];
        heights.cell[k] *= placement.scale;
    }
    for (size_t i = 0; i < (size_t)heights.size[0] * heights.size[1]; i++)
        heights.height[i] = placement.origin.c[2] + placement.scale * heights.height[i];
    return heights;
}

/* A survey's coordinates are seldom those of the grid. */
static void check_place(Reader *reader, const Node *node, Box frame) {
    const Node *grid = find_key(reader->input->root, "grid");
    Box box = {0};
    read_vector(reader, find_key(grid, "min"), box.min.c);
    read_vector(reader, find_key(grid, "max"), box.max.c);
    for (int k = 0; k < 3; k++)
        if (frame.min.c[k] >= box.max.c[k] || frame.max.c[k] <= box.min.c[k])
            reject_value(reader, node,
                         "lies from %c = %.10g to %.10g, which is outside the grid; shift it with "
                         "'origin', which is where the file's zero is put",
                         'x' + k, frame.min.c[k], frame.max.c[k]);
}

/* The raster's frame cuts the ground as a box does, with exact faces and edges. The heights go on
 * for half a cell, by less than their whole range. */
void read_terrain_shape(Reader *reader, const Node *node, Shape *shape) {
    expect_keys(reader, node, NAMES("file", "scale", "origin", "bottom"));
    const Terrain *terrain = make_terrain(reader->guard, read_placed_heights(reader, node));
    const Heights *heights = &terrain->heights;
    const double room = terrain->highest - terrain->lowest + heights->cell[0];
    const Node *bottom = require_key(reader, node, "bottom");
    Box frame = {{{heights->corner[0], heights->corner[1], read_number(reader, bottom)}},
                 {{0, 0, terrain->highest + 2 * room}}};
    for (int k = 0; k < 2; k++)
        frame.max.c[k] = heights->corner[k] + heights->size[k] * heights->cell[k];
    if (frame.min.c[2] >= terrain->highest)
        reject_value(reader, bottom, "leaves no ground: the heights run from %.10g to %.10g",
                     terrain->lowest, terrain->highest);
    check_place(reader, node, frame);
    if (terrain->bridged > 0)
        warn_of_file(
            reader, read_path(reader, find_key(node, "file")),
            print_text(reader->guard,
                       "lacks %zu height%s within its survey, the first at (%.10g, %.10g); "
                       "the ground is bridged there",
                       terrain->bridged, terrain->bridged > 1 ? "s" : "",
                       terrain->first_bridged.c[0], terrain->first_bridged.c[1]));
    *shape = framed_shape(reader, frame,
                          (Shape){.kind = SHAPE_TERRAIN, .dimension = 3, .terrain = terrain});
}
