/* Plane stress and axisymmetry, and what does not go with them. */
#include "sections.h"

const char *const geometry_names[] = {"plane_strain", "plane_stress", "axisymmetric", NULL};

void read_geometry(Reader *reader, const Node *root, Problem *problem) {
    const Node *node = find_key(root, "geometry");
    problem->geometry = (Geometry)read_choice(reader, node, geometry_names, GEOMETRY_PLAIN);
    if (node && problem->dimension != 2)
        reject_value(reader, node, "is for a case in 2D, but the dimension is %d",
                     problem->dimension);
    if (problem->geometry != GEOMETRY_AXISYMMETRIC)
        return;
    if (problem->grid.min[0] < 0)
        reject_value(reader, find_key(find_key(root, "grid"), "min"),
                     "must not be below 0 along x, which is the radius");
    if (problem->grid.min[0] > 0)
        return;
    const Node *wall = find_key(find_key(root, "walls"), "x_min");
    if (wall && problem->grid.walls.wall[0][0] != WALL_SYMMETRY)
        reject_value(reader, wall, "is the axis, so it can only be symmetry");
    problem->grid.walls.wall[0][0] = WALL_SYMMETRY;
}

static void check_axisymmetry(const Reader *reader, const Node *root, const Problem *problem) {
    const Node *node = find_key(root, "geometry");
    if (has_family(problem, FAMILY_DIRECT))
        reject_value(reader, node,
                     "is axisymmetric, which needs WLS's adjoint transfer, but the keys under "
                     "'wls' select the direct one");
    for (const BodyInput *b = problem->bodies; b < problem->bodies + problem->body_count; b++) {
        if (b->body.is_free && (b->rigid.velocity.c[0] != 0 || b->rigid.rate.c[2] != 0))
            reject(reader->guard, b->where,
                   "the free body '%s' is a solid of revolution, so it can only move along y",
                   b->name);
        if (b->body.method == METHOD_MPFEM && problem->nets.neighbours != NEIGHBOURS_LATTICE &&
            problem->nets.neighbours != NEIGHBOURS_DELAUNAY)
            reject_value(reader, node,
                         "is axisymmetric, so mpfem.neighbours must be lattice or delaunay");
    }
}

void check_geometry(const Reader *reader, const Node *root, const Problem *problem) {
    if (problem->geometry == GEOMETRY_AXISYMMETRIC)
        check_axisymmetry(reader, root, problem);
    for (const BodyInput *b = problem->bodies;
         problem->geometry == GEOMETRY_PLANE_STRESS && b < problem->bodies + problem->body_count;
         b++)
        if (b->model >= 0 &&
            (b->body.material.mu.f64 == 0 || b->model == find_name(model_names, "rubble")))
            reject(reader->guard, b->where,
                   "the material of '%s' has no shear strength, so in plane stress it could bear "
                   "nothing",
                   b->name);
}
