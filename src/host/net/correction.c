/* The patch test asks that the sum over points of volume times gradient be each node's share of the
 * boundary. Fans that tile the body meet that by themselves. Others get the least change that does,
 * among those that leave the gradient of an affine field alone. */
#include "cells.h"
#include "sparse.h"

/* The projector that removes the affine part of values on a point's nodes. */
typedef struct {
    double c[MAX_LINKS][MAX_LINKS];
} Projector;

static void find_projector(const Builder *builder, int point, Projector *projector) {
    const Net *net = builder->net;
    const Link *link = net->link + net->first_link[point];
    const int count = net->first_link[point + 1] - net->first_link[point];
    for (int i = 0; i < count; i++)
        for (int j = 0; j < count; j++)
            projector->c[i][j] = (i == j) - 1.0 / count;
    for (int k = 0; k < builder->cells.dimension; k++) {
        double rest[MAX_LINKS] = {0};
        double square = 0;
        for (int i = 0; i < count; i++) {
            for (int j = 0; j < count; j++)
                rest[i] += projector->c[i][j] *
                           (net->position[link[j].node].c[k] - net->position[point].c[k]);
            square += rest[i] * rest[i];
        }
        for (int i = 0; i < count; i++)
            for (int j = 0; j < count; j++)
                projector->c[i][j] -= rest[i] * rest[j] / square;
    }
}

/* Returns whether any is more than round-off. */
static bool find_defects(const Builder *builder, double *defect) {
    const Net *net = builder->net;
    double worst = 0;
    for (int node = 0; node < net->nodes; node++) {
        Point rest = builder->node_area[node];
        double size = 0;
        for (int i = net->first_of_node[node]; i < net->first_of_node[node + 1]; i++) {
            const Link *link = &net->link[net->link_of_node[i]];
            rest = point_along(rest, -net->volume[link->point], link->gradient);
            size += net->volume[link->point] * point_length(link->gradient);
        }
        for (int k = 0; k < builder->cells.dimension && k < 3; k++)
            defect[(size_t)k * net->nodes + node] = rest.c[k];
        worst = fmax(worst, point_length(rest) / size);
    }
    return worst > 1e-8;
}

static Sparse *sum_projectors(const Builder *builder) {
    const Net *net = builder->net;
    size_t terms = 0;
    for (int point = 0; point < net->points; point++)
        terms += (size_t)pow(net->first_link[point + 1] - net->first_link[point], 2);
    Sparse *matrix = open_sparse(net->nodes, terms);
    for (int point = 0; point < net->points; point++) {
        Projector projector = {0};
        find_projector(builder, point, &projector);
        const int first = net->first_link[point];
        for (int i = first; i < net->first_link[point + 1]; i++)
            for (int j = first; j < net->first_link[point + 1]; j++)
                add_term(matrix, net->link[i].node, net->link[j].node,
                         projector.c[i - first][j - first]);
    }
    return matrix;
}

/* No gradients can balance unless the volumes add up to what the boundary encloses. */
static void scale_volumes(const Builder *builder) {
    const Net *net = builder->net;
    double enclosed = 0;
    double total = 0;
    for (int node = 0; node < net->nodes; node++) {
        Point arm = point_difference(net->position[node], net->position[0]);
        enclosed += point_dot(builder->node_area[node], arm) / builder->cells.dimension;
        total += net->volume[node];
    }
    for (int node = 0; node < net->nodes; node++)
        builder->node_volume[node] = net->volume[node] *= enclosed / total;
}

void correct_gradients(const Builder *builder) {
    const Net *net = builder->net;
    const int dimension = builder->cells.dimension;
    double *field = allocate(builder->guard, (size_t)dimension * net->nodes, sizeof *field);
    if (!find_defects(builder, field))
        return;
    scale_volumes(builder);
    find_defects(builder, field);
    const char *failure = solve_sparse(sum_projectors(builder), 1e-13, field, dimension);
    if (failure)
        reject(builder->guard, builder->body->where, "the stencils of '%s' need correcting, but %s",
               builder->body->name, failure);
    for (int point = 0; point < net->points; point++) {
        Projector projector = {0};
        find_projector(builder, point, &projector);
        const int first = net->first_link[point];
        for (int i = first; i < net->first_link[point + 1]; i++)
            for (int j = first; j < net->first_link[point + 1]; j++)
                for (int k = 0; k < dimension && k < 3; k++) {
                    const double *along = field + (size_t)k * net->nodes;
                    net->link[i].gradient.c[k] += projector.c[i - first][j - first] *
                                                  (along[net->link[j].node] - along[point]) /
                                                  net->volume[point];
                }
    }
}
