/* The shapes that come from files: images, STL meshes and lists of points. */
#include "host/formats/csv.h"
#include "host/formats/raster.h"
#include "host/formats/stl.h"
#include "host/geometry/cloud.h"
#include "host/geometry/image.h"
#include "host/geometry/mesh.h"
#include "sections.h"

static Point read_optional_point(Reader *reader, const Node *node) {
    Point point = {{0}};
    if (node)
        read_vector(reader, node, point.c);
    return point;
}

static Raster read_slices(Reader *reader, const Node *file, bool is_inverted) {
    Paths paths = {0};
    if (file->kind != NODE_LIST)
        paths = match_files(reader->guard, read_path(reader, file), file->where);
    for (int i = 0; file->kind == NODE_LIST && i < file->count; i++) {
        paths.path = grow(reader->guard, paths.path, paths.count, sizeof *paths.path);
        paths.path[paths.count++] = read_path(reader, file->items[i]);
    }
    if (paths.count == 0)
        reject_value(reader, file, "must name at least one image");
    Raster raster = read_stack(reader->guard, paths, is_inverted, file->where);
    const int dimension = reader->scope.dimension;
    if ((dimension < 3 && raster.size[2] > 1) || (dimension < 2 && raster.size[1] > 1))
        reject_value(reader, file, "has %d x %d x %d voxels, but the dimension is %d",
                     raster.size[0], raster.size[1], raster.size[2], dimension);
    return raster;
}

static double read_threshold(Reader *reader, const Node *node, const Image *image) {
    const Raster *raster = &image->raster;
    const Node *given = find_key(node, "threshold");
    if (raster->least == raster->most && !given)
        reject_value(reader, node, "has the value %g everywhere, so it shows no shape",
                     raster->least);
    double threshold = given ? read_number(reader, given) : (raster->least + raster->most) / 2.0;
    if (given && (image->is_inverted ? threshold < raster->least : threshold > raster->most))
        reject_value(reader, given, "leaves no material: the image's values run from %g to %g",
                     raster->least, raster->most);
    if (given && threshold > 0 && threshold < 1 && raster->most >= 2)
        reject_value(reader, given,
                     "looks like a fraction, but is in the image's own values, from %g to %g",
                     raster->least, raster->most);
    return threshold;
}

/* The image's frame cuts the material as a box does, with exact faces and edges. */
void read_image_shape(Reader *reader, const Node *node, Shape *shape) {
    expect_keys(reader, node,
                NAMES("file", "threshold", "voxel_size", "origin", "invert", "smoothing"));
    const Node *size = require_key(reader, node, "voxel_size");
    Image *image = allocate(reader->guard, 1, sizeof *image);
    image->dimension = shape->dimension;
    image->origin = read_optional_point(reader, find_key(node, "origin"));
    image->is_inverted = read_switch(reader, find_key(node, "invert"), false);
    image->smoothing = read_in_range(reader, find_key(node, "smoothing"), 0.5, MAX_SMOOTHING, 1.5);
    image->raster = read_slices(reader, require_key(reader, node, "file"), image->is_inverted);
    image->threshold = read_threshold(reader, node, image);
    Shape *parts = allocate(reader->guard, 2, sizeof *parts);
    parts[0] = (Shape){.kind = SHAPE_BOX, .dimension = shape->dimension, .from = image->origin};
    parts[1] = (Shape){.kind = SHAPE_IMAGE, .dimension = shape->dimension, .image = image};
    for (int k = 0; k < shape->dimension; k++) {
        image->voxel.c[k] =
            read_positive(reader, size->kind == NODE_LIST ? component_node(reader, size, k) : size);
        parts[0].to.c[k] = image->origin.c[k] + image->voxel.c[k] * image->raster.size[k];
    }
    const Shape **both = allocate(reader->guard, 2, sizeof(Shape *));
    both[0] = &parts[0];
    both[1] = &parts[1];
    shape->kind = SHAPE_INTERSECTION;
    shape->count = 2;
    shape->parts = both;
}

/* A file's coordinates are multiplied by `scale`, and its origin is then put at `origin`. */
typedef struct {
    double scale;
    Point origin;
} Placement;

static Placement read_placement(Reader *reader, const Node *node) {
    const Node *scale = find_key(node, "scale");
    return (Placement){scale ? read_positive(reader, scale) : 1,
                       read_optional_point(reader, find_key(node, "origin"))};
}

void read_stl_shape(Reader *reader, const Node *node, Shape *shape) {
    expect_keys(reader, node, NAMES("file", "scale", "origin"));
    const Node *file = require_key(reader, node, "file");
    const char *path = read_path(reader, file);
    Placement placement = read_placement(reader, node);
    Triangles triangles = read_stl(reader->guard, path, file->where);
    Leak leak = close_mesh(reader->guard, &triangles);
    if (leak.edges > 0)
        reject_value(reader, file,
                     "is not watertight, so it has no inside: %d edges of %s border a hole, the "
                     "first from %s to %s in the file's coordinates",
                     leak.edges, path, point_text(leak.from.c, 3).text,
                     point_text(leak.to.c, 3).text);
    for (size_t v = 0; v < (size_t)3 * triangles.count; v++)
        triangles.vertex[v] = point_along(placement.origin, placement.scale, triangles.vertex[v]);
    shape->kind = SHAPE_MESH;
    shape->mesh = make_mesh(reader->guard, triangles, shape->dimension);
}

typedef struct {
    int position[3], velocity[3], volume; /* -1 if absent */
} PointColumns;

/* With no header, the columns are the position and perhaps the volume. */
static PointColumns find_point_columns(const Reader *reader, const Node *file, const Csv *csv) {
    static const char *const names[3][2] = {{"x", "vx"}, {"y", "vy"}, {"z", "vz"}};
    const int dimension = reader->scope.dimension;
    const bool has_header = csv->names[0] != NULL;
    if (!has_header && csv->columns != dimension && csv->columns != dimension + 1)
        reject_value(reader, file,
                     "has %d columns and no header to name them: x, y, z, volume, vx...",
                     csv->columns);
    PointColumns columns;
    columns.volume =
        has_header ? find_csv_column(csv, "volume") : (csv->columns > dimension ? dimension : -1);
    for (int k = 0; k < dimension && k < 3; k++) {
        columns.position[k] = has_header ? find_csv_column(csv, names[k][0]) : k;
        columns.velocity[k] = find_csv_column(csv, names[k][1]);
        if (columns.position[k] < 0)
            reject_value(reader, file, "has no column '%s' in %s", names[k][0], csv->path);
    }
    return columns;
}

void read_points_shape(Reader *reader, const Node *node, Shape *shape) {
    expect_keys(reader, node, NAMES("file", "volume", "scale", "origin"));
    const Node *file = require_key(reader, node, "file");
    const Node *volume = find_key(node, "volume");
    Placement placement = read_placement(reader, node);
    Csv csv = read_csv(reader->guard, read_path(reader, file), file->where);
    PointColumns columns = find_point_columns(reader, file, &csv);
    if (columns.volume < 0 && !volume)
        reject_value(reader, node, "needs the key 'volume', as %s has no such column", csv.path);
    const double each = volume ? read_positive(reader, volume) : 0;
    Sample *points = allocate(reader->guard, csv.rows, sizeof *points);
    for (int row = 0; row < csv.rows; row++) {
        Sample *point = &points[row];
        point->volume = volume ? each : csv_number(&csv, row, columns.volume);
        if (!(point->volume > 0))
            reject(reader->guard, csv_place(&csv, row), "a volume must be above 0, not %g",
                   point->volume);
        point->volume *= pow(placement.scale, shape->dimension);
        for (int k = 0; k < shape->dimension; k++) {
            point->position.c[k] = placement.origin.c[k] +
                                   placement.scale * csv_number(&csv, row, columns.position[k]);
            if (columns.velocity[k] >= 0)
                point->velocity.c[k] = csv_number(&csv, row, columns.velocity[k]);
        }
    }
    shape->kind = SHAPE_CLOUD;
    shape->cloud = make_cloud(reader->guard, points, csv.rows, shape->dimension);
}
