/* The layouts of interior particles. */
#include "bins.h"
#include "cloud.h"
#include "mesh.h"
#include "patches.h"
#include "sampling.h"

Lattice lattice_over(const Sampler *sampler, Box region) {
    Lattice lattice = {.count = {1, 1, 1}};
    for (int k = 0; k < sampler->shape->dimension; k++) {
        double low = (region.min.c[k] - sampler->origin.c[k]) / sampler->spacing;
        double high = (region.max.c[k] - sampler->origin.c[k]) / sampler->spacing;
        lattice.first[k] = floor(low);
        lattice.count[k] = (int)fmin(1e9, fmax(0, ceil(high) - floor(low)));
    }
    return lattice;
}

Point lattice_point(const Sampler *sampler, const Lattice *lattice, const int index[3]) {
    Point point = {{0}};
    for (int k = 0; k < 3 && k < sampler->shape->dimension; k++)
        point.c[k] = sampler->origin.c[k] + (lattice->first[k] + index[k] + 0.5) * sampler->spacing;
    return point;
}

int64_t count_rows(const Lattice *lattice) {
    return (int64_t)((lattice->count[0] + ROW_POINTS - 1) / ROW_POINTS) * lattice->count[1] *
           lattice->count[2];
}

LatticeRow lattice_row(const Lattice *lattice, int64_t number) {
    const int pieces = (lattice->count[0] + ROW_POINTS - 1) / ROW_POINTS;
    const int first = (int)(number % pieces) * ROW_POINTS;
    const int rest = lattice->count[0] - first;
    return (LatticeRow){{first, (int)(number / pieces % lattice->count[1]),
                         (int)(number / pieces / lattice->count[1])},
                        rest < ROW_POINTS ? rest : ROW_POINTS};
}

void row_in_shape(const Sampler *sampler, const Shape *shape, const Lattice *lattice,
                  LatticeRow row, bool *inside) {
    Point points[ROW_POINTS + 1];
    points[0] = lattice_point(sampler, lattice, row.index);
    for (int i = 1; i < row.count; i++) {
        row.index[0]++;
        points[i] = lattice_point(sampler, lattice, row.index);
    }
    if (shape->kind == SHAPE_MESH)
        mesh_contains_row(shape->mesh, points, row.count, inside);
    for (int i = 0; i < row.count && shape->kind != SHAPE_MESH; i++)
        inside[i] = shape_contains(shape, points[i]);
}

static void fill_row(const Sampler *sampler, const void *lattice, int64_t number) {
    LatticeRow row = lattice_row(lattice, number);
    Sample sample = {.volume = pow(sampler->spacing, sampler->shape->dimension)};
    bool inside[ROW_POINTS];
    row_in_shape(sampler, sampler->shape, lattice, row, inside);
    for (int i = 0; i < row.count; i++, row.index[0]++)
        if (inside[i]) {
            sample.position = lattice_point(sampler, lattice, row.index);
            sampler->take(sampler->context, sample);
        }
}

void sample_cartesian(const Sampler *sampler) {
    const Lattice lattice = lattice_over(sampler, sampler->region);
    share_out(sampler, count_rows(&lattice), fill_row, &lattice);
}

static int nearest_count(double length, double spacing) {
    return (int)fmin(1e9, fmax(1, round(length / spacing)));
}

static void fill_box(const Sampler *sampler) {
    const Shape *box = sampler->shape;
    Point step = point_difference(box->to, box->from);
    int count[3] = {1, 1, 1};
    Sample sample = {.volume = 1};
    for (int k = 0; k < box->dimension; k++) {
        count[k] = nearest_count(step.c[k], sampler->spacing);
        step.c[k] /= count[k];
        sample.volume *= step.c[k];
    }
    for (int index[3] = {-1, 0, 0}; next_index(index, count);) {
        for (int k = 0; k < box->dimension; k++)
            sample.position.c[k] = box->from.c[k] + (index[k] + 0.5) * step.c[k];
        sampler->take(sampler->context, sample);
    }
}

static SurfacePoint shell_point(int dimension, const int index[3], const int count[3]) {
    const double at[2] = {(index[0] + 0.5) / count[0], (index[1] + 0.5) / count[1]};
    return unit_sphere_point(dimension, index[2], at);
}

static void fill_shell(const Sampler *sampler, double inner, double outer) {
    static const double unit_ball_volume[] = {0, 2, M_PI, 4 * M_PI / 3};
    static const double unit_face_width[] = {0, 0, M_PI / 2, 1.4472};
    int dimension = sampler->shape->dimension;
    double radius = (inner + outer) / 2;
    int across = 2 * nearest_count(radius * unit_face_width[dimension] / 2, sampler->spacing);
    const int count[3] = {dimension > 1 ? across : 1, dimension > 2 ? across : 1, 2 * dimension};
    double total_area = 0;
    for (int index[3] = {-1, 0, 0}; next_index(index, count);)
        total_area += shell_point(dimension, index, count).area;
    double volume = unit_ball_volume[dimension] * (pow(outer, dimension) - pow(inner, dimension));
    for (int index[3] = {-1, 0, 0}; next_index(index, count);) {
        SurfacePoint point = shell_point(dimension, index, count);
        sampler->take(sampler->context,
                      (Sample){.position = point_along(sampler->shape->from, radius, point.normal),
                               .volume = volume * point.area / total_area});
    }
}

void sample_fitted(const Sampler *sampler) {
    const Shape *shape = sampler->shape;
    if (shape->kind == SHAPE_BOX) {
        fill_box(sampler);
        return;
    }
    double thickness = shape->radius - shape->inner_radius;
    int shells = nearest_count(thickness, sampler->spacing);
    for (int shell = 0; shell < shells; shell++)
        fill_shell(sampler, shape->inner_radius + thickness * shell / shells,
                   shape->inner_radius + thickness * (shell + 1) / shells);
}

void sample_listed(const Sampler *sampler) {
    const Cloud *cloud = sampler->shape->cloud;
    for (int i = 0; i < cloud->count; i++)
        sampler->take(sampler->context, cloud->points[i]);
}
