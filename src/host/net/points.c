/* The points of each method. All but the quadrilateral's are means over simplices. */
#include "cells.h"

#include <stdlib.h>

static void add_link(Builder *builder, int point, int node, Point weighted_gradient,
                     double weighted_value) {
    Link *links = builder->links;
    const double turn = builder->problem->geometry == GEOMETRY_AXISYMMETRIC ? 2 * M_PI : 0;
    links[builder->link_count++] = (Link){point, node, weighted_gradient, turn * weighted_value};
}

/* Adds `share` of a simplex, and of its linear interpolant, to a point. Returns that volume, as its
 * first node is to carry it. */
static double add_simplex(Builder *builder, int point, const int node[4], double share) {
    const int dimension = builder->cells.dimension;
    const Point *at = builder->cells.position;
    Point edge[3] = {{{0}}, {{0}}, {{0, 0, 1}}};
    for (int k = 0; k < dimension && k < 3; k++)
        edge[k] = point_difference(at[node[k + 1]], at[node[0]]);
    double determinant = point_dot(edge[0], point_cross(edge[1], edge[2]));
    double weight = copysign(share / (dimension == 3 ? 6 : 2), determinant);
    const double area = weight * determinant;
    const double radius = (at[node[0]].c[0] + at[node[1]].c[0] + at[node[2]].c[0]) / 3;
    weight *= ring_length(builder->problem, radius);
    Point first = {{0}};
    for (int k = 0; point >= 0 && k < dimension && k < 3; k++) {
        Point gradient = point_scaled(weight, point_cross(edge[(k + 1) % 3], edge[(k + 2) % 3]));
        add_link(builder, point, node[k + 1], gradient, area / 3);
        first = point_difference(first, gradient);
    }
    if (point >= 0) {
        add_link(builder, point, node[0], first, area / 3);
        builder->net->volume[point] += weight * determinant;
    }
    return area * ring_length(builder->problem, (at[node[0]].c[0] + 3 * radius) / 4);
}

/* The simplex at a corner of a cell, and the share of it that makes them all add up to the cell.
 * For squares that is 1/2, where Eq. 8 of the MPFEM paper has 1/3. */
static double corner_simplex(const Cells *cells, int cell, int corner, int node[4]) {
    const int *corners = cells->corner + (size_t)cell * cells->corners;
    node[0] = corners[corner];
    for (int k = 0; k < cells->dimension && k < 3; k++)
        node[k + 1] = corners[cells->corners == 3 ? (corner + k + 1) % 3 : corner ^ 1 << k];
    return cells->corners == 3 ? 1.0 / 3 : (cells->dimension == 2 ? 0.5 : 0.75);
}

/* Two by two Gauss points. */
static void add_quadrilateral(Builder *builder, int cell) {
    const int *node = builder->cells.corner + (size_t)4 * cell;
    for (int q = 0; q < 4; q++) {
        double local[4][2];
        Point tangent[2] = {{{0}}, {{0}}};
        for (int c = 0; c < 4; c++)
            for (int k = 0; k < 2; k++) {
                bool is_near = !((c ^ q) >> (1 - k) & 1);
                local[c][k] = (c >> k & 1 ? 1 : -1) * (0.5 + (is_near ? 1 : -1) / sqrt(12));
                tangent[k] = point_along(tangent[k], local[c][k], builder->cells.position[node[c]]);
            }
        double value[4];
        double radius = 0;
        for (int c = 0; c < 4; c++) {
            value[c] = fabs(local[c][0] * local[c][1]);
            radius += value[c] * builder->cells.position[node[c]].c[0];
        }
        const double area = point_cross(tangent[0], tangent[1]).c[2] / 4;
        const double ring = ring_length(builder->problem, radius);
        builder->net->volume[4 * cell + q] = area * ring;
        for (int c = 0; c < 4; c++) {
            Point turned =
                point_along(point_scaled(local[c][0], tangent[1]), -local[c][1], tangent[0]);
            add_link(builder, 4 * cell + q, node[c],
                     (Point){{ring * turned.c[1] / 4, -ring * turned.c[0] / 4, 0}},
                     area * value[c]);
        }
    }
}

/* The triangles between a node and each two successive neighbours; -1 is none. */
static void add_fan(Builder *builder, int node, const int *ring, int count, double share) {
    for (int i = 0; i < count; i++)
        if (ring[i] >= 0 && ring[(i + 1) % count] >= 0)
            add_simplex(builder, node, (int[]){node, ring[i], ring[(i + 1) % count], 0}, share);
}

static void add_searched_fans(Builder *builder) {
    for (int node = 0; node < builder->cells.nodes; node++) {
        int ring[4];
        for (int i = 0; i < 4; i++)
            ring[i] = search_quadrant(&builder->cells, node, i % 2, i / 2);
        add_fan(builder, node, ring, 4, 0.5);
    }
}

/* Away from the edges, the three-point element: east, north and south-west. */
static bool takes_three_points(const Builder *builder, int node) {
    int place[3];
    const int *along = builder->cells.along;
    lattice_place(&builder->cells, node, place);
    return builder->problem->nets.neighbours == NEIGHBOURS_THREE && place[0] % along[0] &&
           place[1] % along[1];
}

static void add_cell(Builder *builder, int cell) {
    const Cells *cells = &builder->cells;
    const bool takes_corners =
        builder->net->is_nodal && builder->problem->nets.neighbours != NEIGHBOURS_SEARCH;
    int node[4] = {0};
    for (int c = 0; c < cells->corners; c++) {
        double share = corner_simplex(cells, cell, c, node);
        int point = takes_corners && !takes_three_points(builder, node[0]) ? node[0] : -1;
        builder->node_volume[node[0]] += add_simplex(builder, point, node, share);
    }
    if (!builder->net->is_nodal && cells->corners == 3)
        add_simplex(builder, cell, node, 1);
    else if (!builder->net->is_nodal)
        add_quadrilateral(builder, cell);
}

static int compare_links(const void *first, const void *second) {
    const Link *a = first;
    const Link *b = second;
    return a->point != b->point ? a->point - b->point : a->node - b->node;
}

static void merge_links(Builder *builder) {
    Net *net = builder->net;
    Link *links = builder->links;
    qsort(links, builder->link_count, sizeof *links, compare_links);
    size_t count = 0;
    for (size_t i = 0; i < builder->link_count; i++)
        if (count > 0 && compare_links(&links[count - 1], &links[i]) == 0) {
            links[count - 1].gradient =
                point_along(links[count - 1].gradient, 1, links[i].gradient);
            links[count - 1].hoop += links[i].hoop;
        } else {
            links[count++] = links[i];
        }
    net->link = keep(builder, count, sizeof *links);
    net->first_link = keep(builder, net->points + 1, sizeof(int));
    net->link_of_node = keep(builder, count, sizeof(int));
    net->first_of_node = keep(builder, net->nodes + 1, sizeof(int));
    for (size_t i = 0; i < count; i++) {
        net->link[i] = links[i];
        net->link[i].gradient = point_scaled(1 / net->volume[links[i].point], links[i].gradient);
        net->link[i].hoop /= net->volume[links[i].point];
        net->first_link[links[i].point + 1] = (int)i + 1;
        net->first_of_node[links[i].node]++;
        if ((int)i - net->first_link[links[i].point] == MAX_LINKS)
            reject(builder->guard, builder->body->where,
                   "the node at %s has too many neighbours; use a smaller grid.cell_size",
                   point_text(net->position[links[i].node].c, builder->cells.dimension).text);
    }
    for (int node = 0; node < net->nodes; node++)
        net->first_of_node[node + 1] += net->first_of_node[node];
    while (count-- > 0)
        net->link_of_node[--net->first_of_node[links[count].node]] = (int)count;
}

void make_points(Builder *builder) {
    const Cells *cells = &builder->cells;
    Net *net = builder->net;
    net->points = net->is_nodal ? cells->nodes : cells->count * (cells->corners == 3 ? 1 : 4);
    net->volume = keep(builder, net->points, sizeof(double));
    builder->node_volume = allocate(builder->guard, cells->nodes, sizeof(double));
    builder->links =
        allocate(builder->guard, (size_t)4 * cells->corners * cells->count, sizeof(Link));
    for (int cell = 0; cell < cells->count; cell++)
        add_cell(builder, cell);
    if (net->is_nodal && builder->problem->nets.neighbours == NEIGHBOURS_SEARCH)
        add_searched_fans(builder);
    for (int node = 0; net->is_nodal && node < cells->nodes; node++)
        if (takes_three_points(builder, node)) {
            const int row = cells->along[0] + 1;
            add_fan(builder, node, (int[]){node + 1, node + row, node - row - 1}, 3, 2.0 / 3);
        }
    merge_links(builder);
}
