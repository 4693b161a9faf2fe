#include "cells.h"
#include "host/geometry/bins.h"

static int node_at(const int along[3], const int place[3]) {
    return (place[2] * (along[1] + 1) + place[1]) * (along[0] + 1) + place[0];
}

void lattice_place(const Cells *cells, int node, int place[3]) {
    for (int k = 0; k < 3; k++) {
        place[k] = node % (cells->along[k] + 1);
        node /= cells->along[k] + 1;
    }
}

/* A staircase follows the grid's lines, so that it meets walls. */
static Box lay_out(Builder *builder, int along[3]) {
    const Problem *problem = builder->problem;
    const double size = problem->grid.cell_size;
    const bool is_box = builder->body->shape->kind == SHAPE_BOX;
    Box box = builder->region;
    double nodes = 1;
    for (int k = 0; k < problem->dimension && k < 3; k++) {
        if (!is_box) {
            box.min.c[k] -= fmod(box.min.c[k] - problem->grid.min[k] + 2 * size, size);
            box.max.c[k] = box.min.c[k] + size * ceil((box.max.c[k] - box.min.c[k]) / size);
        }
        double width = box.max.c[k] - box.min.c[k];
        along[k] =
            builder->body->cells[k] ? builder->body->cells[k] : (int)fmax(1, round(width / size));
        builder->cells.spacing.c[k] = width / along[k];
        builder->cells.along[k] = is_box ? along[k] : 0;
        nodes *= along[k] + 1;
    }
    if (nodes > 5e7)
        reject(
            builder->guard, builder->body->where,
            "the body '%s' would span %.2g nodes, and 5e7 is the most; use a larger grid.cell_size",
            builder->body->name, nodes);
    return box;
}

static Point lattice_position(const Builder *builder, Box box, const int along[3],
                              const double at[3]) {
    Point point = {{0}};
    for (int k = 0; k < builder->cells.dimension && k < 3; k++) {
        double share = at[k] / along[k];
        point.c[k] = (1 - share) * box.min.c[k] + share * box.max.c[k];
    }
    return point;
}

void make_lattice(Builder *builder) {
    Cells *cells = &builder->cells;
    int along[3] = {0};
    const Box box = lay_out(builder, along);
    const int count[3] = {along[0], along[1], along[2] ? along[2] : 1};
    const int all_nodes = node_at(along, along) + 1;
    int *number = allocate(builder->guard, all_nodes, sizeof *number);
    cells->corners = 1 << cells->dimension;
    cells->corner = allocate(builder->guard, (size_t)all_nodes * cells->corners, sizeof(int));
    int *corner = cells->corner;
    for (int i[3] = {-1, 0, 0}; next_index(i, count);) {
        const double middle[3] = {i[0] + 0.5, i[1] + 0.5, i[2] + 0.5};
        if (!shape_contains(builder->shape, lattice_position(builder, box, along, middle)))
            continue;
        cells->count++;
        for (int c = 0; c < cells->corners; c++, corner++) {
            *corner = node_at(along, (int[]){i[0] + (c & 1), i[1] + (c >> 1 & 1), i[2] + (c >> 2)});
            number[*corner] = 1;
        }
    }
    cells->position = keep(builder, all_nodes, sizeof(Point));
    for (int i[3] = {-1, 0, 0}; next_index(i, (int[]){along[0] + 1, along[1] + 1, along[2] + 1});)
        if (number[node_at(along, i)]) {
            number[node_at(along, i)] = cells->nodes;
            cells->position[cells->nodes++] =
                lattice_position(builder, box, along, (double[]){i[0], i[1], i[2]});
        }
    while (corner-- > cells->corner)
        *corner = number[*corner];
}

/* From -1 to 1, by the finaliser of SplitMix64: the same on every machine. */
static double scrambled(uint64_t key) {
    key = (key + 1) * 0x9E3779B97F4A7C15U;
    key = (key ^ key >> 30) * 0xBF58476D1CE4E5B9U;
    key = (key ^ key >> 27) * 0x94D049BB133111EBU;
    return (double)((key ^ key >> 31) >> 11) * 0x1p-52 - 1;
}

/* Nodes slide along the edges of a rectangle; the faces of a 3D box, and what is held, stay. */
void jitter_lattice(Builder *builder) {
    Cells *cells = &builder->cells;
    for (int node = 0; node < cells->nodes; node++) {
        Sample sample = {.position = cells->position[node], .volume = 1};
        int place[3];
        lattice_place(cells, node, place);
        for (int k = 0; k < cells->dimension && k < 3; k++)
            sample.area.c[k] = (place[k] == cells->along[k]) - (place[k] == 0);
        if (find_selection(builder->problem, builder->body, sample, false) ||
            (cells->dimension == 3 && point_length(sample.area) > 0))
            continue;
        for (int k = 0; k < cells->dimension && k < 3; k++)
            if (sample.area.c[k] == 0)
                cells->position[node].c[k] +=
                    builder->body->jitter * cells->spacing.c[k] * scrambled((uint64_t)3 * node + k);
    }
}

/* Appendix B of the MPFEM paper, but by distance, in units of the spacing, and with quadrants
 * centred on the axes. Along an edge, the next node on that edge is taken. */
int search_quadrant(const Cells *cells, int node, int axis, int side) {
    enum { WINDOW = 2 };
    const int across = 1 - axis;
    int place[3];
    lattice_place(cells, node, place);
    if (place[axis] == side * cells->along[axis])
        return -1;
    const bool on_edge = place[across] == 0 || place[across] == cells->along[across];
    int next[3] = {place[0], place[1], 0};
    next[axis] += 2 * side - 1;
    int nearest = node_at(cells->along, next);
    double least = INFINITY;
    for (int i[3] = {-1, 0, 0};
         !on_edge && next_index(i, (int[]){2 * WINDOW + 1, 2 * WINDOW + 1, 1});) {
        const int other[3] = {place[0] + i[0] - WINDOW, place[1] + i[1] - WINDOW, 0};
        if (other[0] < 0 || other[1] < 0 || other[0] > cells->along[0] ||
            other[1] > cells->along[1])
            continue;
        Point r =
            point_difference(cells->position[node_at(cells->along, other)], cells->position[node]);
        double ahead = (2 * side - 1) * r.c[axis] / cells->spacing.c[axis];
        double aside = r.c[across] / cells->spacing.c[across];
        if (ahead > fabs(aside) && hypot(ahead, aside) < least) {
            least = hypot(ahead, aside);
            nearest = node_at(cells->along, other);
        }
    }
    return nearest;
}
