/* The shapes that come from files: images, meshes and lists of points. */
#include "host/formats/csv.h"
#include "host/formats/raster.h"
#include "host/formats/surfaces.h"
#include "host/geometry/cloud.h"
#include "host/geometry/image.h"
#include "host/geometry/mesh.h"
#include "host/geometry/sheet.h"
#include "sections.h"

static Point read_optional_point(Reader *reader, const Node *node) {
    Point point = {{0}};
    if (node)
        read_vector(reader, node, point.c);
    return point;
}

void warn_of_file(Reader *reader, const char *path, const char *text) {
    reader->warnings =
        grow(reader->guard, reader->warnings, reader->warning_count, sizeof *reader->warnings);
    reader->warnings[reader->warning_count++] = print_text(reader->guard, "%s %s", path, text);
}

static Raster read_slices(Reader *reader, const Node *node, bool is_inverted) {
    const Node *file = require_key(reader, node, "file");
    const ImageRequest request = {
        reader->scope.dimension,
        read_integer(reader, find_key(node, "channel"), 0, INT32_MAX, NOT_CHOSEN),
        read_integer(reader, find_key(node, "frame"), 0, INT32_MAX, NOT_CHOSEN), is_inverted};
    Paths paths = {0};
    if (file->kind != NODE_LIST)
        paths = match_files(reader->guard, read_path(reader, file), file->where);
    for (int i = 0; file->kind == NODE_LIST && i < file->count; i++) {
        paths.path = grow(reader->guard, paths.path, paths.count, sizeof *paths.path);
        paths.path[paths.count++] = read_path(reader, file->items[i]);
    }
    if (paths.count == 0)
        reject_value(reader, file, "must name at least one image");
    Raster raster = read_stack(reader->guard, paths, request, file->where);
    if (raster.warning)
        warn_of_file(reader, paths.path[0], raster.warning);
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

/* A volume's own spacing and origin serve, unless the case gives a voxel_size. */
static void place_image(Reader *reader, const Node *node, Image *image) {
    const Node *size = find_key(node, "voxel_size");
    const Node *scale = find_key(node, "scale");
    const double factor = scale ? read_positive(reader, scale) : 1;
    if (size && scale)
        reject_value(reader, scale,
                     "is for the file's own spacing, so it cannot go with voxel_size");
    for (int k = 0; k < image->dimension; k++) {
        if (!size && image->raster.spacing.c[k] == 0)
            size = require_key(reader, node, "voxel_size");
        image->voxel.c[k] =
            size ? read_positive(reader,
                                 size->kind == NODE_LIST ? component_node(reader, size, k) : size)
                 : factor * image->raster.spacing.c[k];
        image->origin.c[k] = size ? 0 : factor * image->raster.origin.c[k];
    }
    if (find_key(node, "origin"))
        image->origin = read_optional_point(reader, find_key(node, "origin"));
}

Shape framed_shape(const Reader *reader, Box frame, Shape content) {
    Shape *parts = allocate(reader->guard, 2, sizeof *parts);
    parts[0] = (Shape){
        .kind = SHAPE_BOX, .dimension = content.dimension, .from = frame.min, .to = frame.max};
    parts[1] = content;
    const Shape **both = allocate(reader->guard, 2, sizeof(Shape *));
    both[0] = &parts[0];
    both[1] = &parts[1];
    return (Shape){
        .kind = SHAPE_INTERSECTION, .dimension = content.dimension, .count = 2, .parts = both};
}

/* The image's frame cuts the material as a box does, with exact faces and edges. */
void read_image_shape(Reader *reader, const Node *node, Shape *shape) {
    expect_keys(reader, node,
                NAMES("file", "threshold", "voxel_size", "origin", "invert", "smoothing", "channel",
                      "frame", "scale"));
    Image *image = allocate(reader->guard, 1, sizeof *image);
    image->dimension = shape->dimension;

    image->is_inverted = read_switch(reader, find_key(node, "invert"), false);
    image->smoothing = read_in_range(reader, find_key(node, "smoothing"), 0.5, MAX_SMOOTHING, 1.5);
    image->raster = read_slices(reader, node, image->is_inverted);
    place_image(reader, node, image);
    image->threshold = read_threshold(reader, node, image);
    Box frame = {image->origin, image->origin};
    for (int k = 0; k < shape->dimension; k++)
        frame.max.c[k] += image->voxel.c[k] * image->raster.size[k];
    *shape = framed_shape(
        reader, frame, (Shape){.kind = SHAPE_IMAGE, .dimension = shape->dimension, .image = image});
}

Placement read_placement(Reader *reader, const Node *node) {
    const Node *scale = find_key(node, "scale");
    return (Placement){scale ? read_positive(reader, scale) : 1,
                       read_optional_point(reader, find_key(node, "origin"))};
}

static MeshRequest read_mesh_request(Reader *reader, const Node *node) {
    const Node *group = find_key(node, "group");
    MeshRequest request = {.dimension = reader->scope.dimension,
                           .named_at = require_key(reader, node, "file")->where};
    if (!group)
        return request;
    const int count = group->kind == NODE_LIST ? group->count : 1;
    const char **groups = allocate(reader->guard, count + 1, sizeof *groups);
    for (int i = 0; i < count; i++) {
        const Node *name = group->kind == NODE_LIST ? group->items[i] : group;
        expect_kind(reader, name, NODE_SCALAR);
        groups[i] = name->text;
    }
    request.groups = groups;
    request.groups_at = group->where;
    return request;
}

static void judge_holes(Reader *reader, const Node *file, const Holes *holes,
                        const Triangles *triangles) {
    const double most_openness = 0.1;
    const Rim *largest = holes->rim;
    for (const Rim *rim = holes->rim; rim < holes->rim + holes->count; rim++)
        if (rim->reach.max.c[0] - rim->reach.min.c[0] >
            largest->reach.max.c[0] - largest->reach.min.c[0])
            largest = rim;
    const Point place = largest->corner[0];
    const char *where = print_text(
        reader->guard, "%d edges border %d hole%s, the largest at %s in the file's coordinates",
        holes->edges, holes->count, holes->count > 1 ? "s" : "", point_text(place.c, 3).text);
    if (!(openness(holes, triangles) <= most_openness))
        reject_value(
            reader, file,
            "is an open surface, so it has no inside: in %s, %s; close it, or make a sheet "
            "of it with the key 'thickness'",
            read_path(reader, file), where);
    warn_of_file(reader, read_path(reader, file),
                 print_text(reader->guard, "is not watertight: %s; the holes are bridged", where));
}

void read_mesh_shape(Reader *reader, const Node *node, Shape *shape) {
    expect_keys(reader, node, NAMES("file", "scale", "origin", "group", "thickness"));
    const Node *file = require_key(reader, node, "file");
    const Placement placement = read_placement(reader, node);
    const MeshRequest request = read_mesh_request(reader, node);
    Surface surface = read_surface(reader->guard, read_path(reader, file), &request);
    Triangles *triangles = &surface.triangles;
    const Node *thickness = find_key(node, "thickness");
    if (thickness && surface.is_outline)
        reject_value(reader, thickness, "is for a surface, but this flat mesh is the shape itself");
    const Holes holes = surface.is_outline ? (Holes){0} : find_holes(reader->guard, triangles);
    if (holes.count > 0 && !thickness)
        judge_holes(reader, file, &holes, triangles);
    for (size_t v = 0; v < (size_t)3 * triangles->count; v++)
        triangles->vertex[v] = point_along(placement.origin, placement.scale, triangles->vertex[v]);
    move_holes(&holes, placement.scale, placement.origin);

    shape->kind = thickness ? SHAPE_SHEET : SHAPE_MESH;
    if (thickness)
        shape->sheet = make_sheet(reader->guard, *triangles, &holes,
                                  read_positive(reader, thickness), shape->dimension);
    else
        shape->mesh = make_mesh(reader->guard, *triangles, holes, shape->dimension);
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
