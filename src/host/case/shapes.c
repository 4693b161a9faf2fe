/* The `shape` of a body. */
#include "sections.h"

static void require_dimension(const Reader *reader, const Node *node, int dimension) {
    if (reader->scope.dimension != dimension)
        reject_value(reader, node, "is a %dD shape, but the dimension is %d", dimension,
                     reader->scope.dimension);
}

static void read_box(Reader *reader, const Node *node, Shape *shape) {
    expect_keys(reader, node, NAMES("min", "max"));
    const Node *max = require_key(reader, node, "max");
    shape->kind = SHAPE_BOX;
    read_vector(reader, require_key(reader, node, "min"), shape->from.c);
    read_vector(reader, max, shape->to.c);
    for (int k = 0; k < shape->dimension; k++)
        if (shape->to.c[k] <= shape->from.c[k])
            reject_value(reader, max, "must be greater than min along %c", 'x' + k);
}

static void read_ball(Reader *reader, const Node *node, Shape *shape) {
    expect_keys(reader, node, NAMES("center", "radius"));
    shape->kind = SHAPE_BALL;
    read_vector(reader, require_key(reader, node, "center"), shape->from.c);
    shape->radius = read_positive(reader, require_key(reader, node, "radius"));
}

static void read_ring(Reader *reader, const Node *node, Shape *shape) {
    expect_keys(reader, node, NAMES("center", "inner_radius", "outer_radius"));
    const Node *inner = require_key(reader, node, "inner_radius");
    shape->kind = SHAPE_BALL;
    read_vector(reader, require_key(reader, node, "center"), shape->from.c);
    shape->radius = read_positive(reader, require_key(reader, node, "outer_radius"));
    shape->inner_radius = read_number(reader, inner);
    if (shape->inner_radius < 0 || shape->inner_radius >= shape->radius)
        reject_value(reader, inner, "must be at least 0 and less than outer_radius, not %g",
                     shape->inner_radius);
}

static void read_cylinder(Reader *reader, const Node *node, Shape *shape) {
    require_dimension(reader, node, 3);
    expect_keys(reader, node, NAMES("from", "to", "radius"));
    const Node *to = require_key(reader, node, "to");
    shape->kind = SHAPE_CYLINDER;
    read_vector(reader, require_key(reader, node, "from"), shape->from.c);
    read_vector(reader, to, shape->to.c);
    shape->radius = read_positive(reader, require_key(reader, node, "radius"));
    if (point_length(point_difference(shape->to, shape->from)) == 0)
        reject_value(reader, to, "must differ from 'from'");
}

static void read_polygon(Reader *reader, const Node *node, Shape *shape) {
    require_dimension(reader, node, 2);
    const Node *list = require_key(reader, expect_keys(reader, node, NAMES("points")), "points");
    expect_kind(reader, list, NODE_LIST);
    if (list->count < 3)
        reject_value(reader, list, "must have at least 3 points, not %d", list->count);
    Point *points = allocate(reader->guard, list->count, sizeof *points);
    for (int i = 0; i < list->count; i++)
        read_vector(reader, list->items[i], points[i].c);
    shape->kind = SHAPE_POLYGON;
    shape->count = list->count;
    shape->points = points;
}

static void read_implicit(Reader *reader, const Node *node, Shape *shape) {
    Term *outputs[MAX_POINT_OUTPUTS] = {read_field(reader, node)};
    if (outputs[0]->depends >> VARIABLE_TIME & 1)
        reject_value(reader, node, "is the shape at rest, so it cannot depend on t");
    shape->kind = SHAPE_IMPLICIT;
    shape->level = compile_terms(reader->graph, outputs, 1);
    for (int k = 0; k < 3; k++)
        outputs[1 + k] = differentiate(reader->graph, outputs[0], k);
    shape->level_and_gradient = compile_terms(reader->graph, outputs, 4);
}

static void read_combination(Reader *reader, const Node *node, Shape *shape) {
    expect_kind(reader, node, NODE_LIST);
    if (node->count == 0)
        reject_value(reader, node, "must list at least one shape");
    const Shape **parts = allocate(reader->guard, node->count, sizeof(Shape *));
    for (int i = 0; i < node->count; i++)
        parts[i] = read_shape(reader, node->items[i]);
    shape->kind = *node->key == 'u' ? SHAPE_UNION
                                    : (*node->key == 'd' ? SHAPE_DIFFERENCE : SHAPE_INTERSECTION);
    shape->count = node->count;
    shape->parts = parts;
}

static void read_terrain(Reader *reader, const Node *node, Shape *shape) {
    require_dimension(reader, node, 3);
    read_terrain_shape(reader, node, shape);
}

const Shape *read_shape(Reader *reader, const Node *node) {
    static const char *const names[] = {
        "box",        "disk",         "sphere", "ring", "cylinder", "polygon", "implicit", "union",
        "difference", "intersection", "image",  "stl",  "points",   "mesh",    "terrain",  NULL};
    static void (*const readers[])(Reader *, const Node *, Shape *) = {
        read_box,         read_ball,       read_ball,         read_ring,        read_cylinder,
        read_polygon,     read_implicit,   read_combination,  read_combination, read_combination,
        read_image_shape, read_mesh_shape, read_points_shape, read_mesh_shape,  read_terrain};
    expect_keys(reader, node, names);
    if (node->count != 1)
        reject_value(reader, node, "must be one shape, not %d; combine several with 'union'",
                     node->count);
    Shape *shape = allocate(reader->guard, 1, sizeof *shape);
    shape->dimension = reader->scope.dimension;
    readers[find_name(names, node->items[0]->key)](reader, node->items[0], shape);
    return shape;
}
