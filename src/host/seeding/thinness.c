/* Looking for walls and gaps that the grid does not resolve, by stepping in and out from points of
 * the surface. A file's finest details may slip between those points, so they are tried too. */
#include "host/geometry/image.h"
#include "host/geometry/mesh.h"
#include "seeding.h"

typedef struct {
    BodyContext of;
    const Shape *shape, *primitive;
    Thinness *walls, *gaps;
} Search;

static void note(Thinness *thinness, Point point) {
    if (thinness->places++ == 0)
        thinness->first = point;
}

/* Beyond the grid lies a mirror image, or nothing of interest. */
static bool is_in_grid(const Problem *problem, Point point) {
    for (int face = 0; face < 2 * problem->dimension; face++)
        if (beyond_face(problem, point.c, face) > 0)
            return false;
    return true;
}

static bool is_filled(const Search *search, Point point) {
    const Problem *problem = search->of.problem;
    const int node_set = problem->bodies[search->of.body].body.node_set;
    for (int b = 0; b < problem->body_count; b++)
        if (problem->bodies[b].body.node_set == node_set &&
            shape_contains(problem->bodies[b].shape, point))
            return true;
    return false;
}

static bool is_void(const Search *search, Point point) {
    return is_in_grid(search->of.problem, point) && !is_filled(search, point);
}

static void try_surface_point(void *context, Sample sample) {
    const Search *search = context;
    Point normal = point_scaled(0.99, point_unit(sample.area));
    if (!is_in_grid(search->of.problem, sample.position))
        return;
    if (is_void(search, point_along(sample.position, -search->walls->limit, normal)))
        note(search->walls, sample.position);
    Point ahead = point_along(sample.position, search->gaps->limit, normal);
    if (search->gaps->limit > 0 && is_in_grid(search->of.problem, ahead) &&
        is_filled(search, ahead))
        note(search->gaps, sample.position);
}

static void try_detail(const Search *search, Point point, Point normal) {
    const double reach = 0.49 * search->walls->limit;
    if (shape_contains(search->shape, point) &&
        is_void(search, point_along(point, reach, normal)) &&
        is_void(search, point_along(point, -reach, normal)))
        note(search->walls, point);
}

static void try_run(void *context, Point middle) {
    const Search *search = context;
    Point gradient = image_gradient(search->primitive->image, middle);
    Point normal = point_unit(gradient);
    /* In the very middle of a sheet the gradient is round-off, so the axes are tried instead. */
    bool is_level = !(point_length(gradient) * search->primitive->image->voxel.c[0] > 1e-6);
    for (int k = 0; k < (is_level ? search->shape->dimension : 1); k++)
        try_detail(search, middle, is_level ? (Point){{k == 0, k == 1, k == 2}} : normal);
}

static void try_triangles(const Search *search, const Mesh *mesh) {
    for (size_t t = 0; mesh->dimension == 3 && t < (size_t)mesh->triangles.count; t++) {
        const Point *v = mesh->triangles.vertex + 3 * t;
        Point middle = point_scaled(1.0 / 3, point_along(point_along(v[0], 1, v[1]), 1, v[2]));
        Point normal = point_unit(mesh_normal(mesh, middle));
        for (int side = -1; side <= 1 && isfinite(normal.c[0]); side += 2)
            try_detail(search, point_along(middle, side * 1e-4 * search->walls->limit, normal),
                       normal);
    }
}

static void try_files(Search *search, const Shape *shape) {
    for (int i = 0; shape->parts && i < shape->count; i++)
        try_files(search, shape->parts[i]);
    search->primitive = shape;
    if (shape->kind == SHAPE_IMAGE)
        visit_short_runs(shape->image, search->walls->limit, try_run, search);
    if (shape->kind == SHAPE_MESH)
        try_triangles(search, shape->mesh);
}

void find_thinness(const Problem *problem, int body, const Seeding *seeding, Thinness *walls,
                   Thinness *gaps) {
    Search search = {{problem, body}, problem->bodies[body].shape, NULL, walls, gaps};
    Sampler sampler = body_sampler(&search.of);
    const double thinnest = seeding->thinnest_wall * problem->cell_size;
    *walls = (Thinness){.limit = thinnest > 0 ? thinnest : sampler.spacing};
    *gaps = (Thinness){.limit = seeding->narrowest_gap * problem->cell_size};
    sampler.spacing = fmax(sampler.spacing, problem->cell_size / 2);
    sampler.take = try_surface_point;
    sample_surface(&sampler);
    if (walls->places == 0)
        try_files(&search, search.shape);
}
