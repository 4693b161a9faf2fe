#include "edges.h"

#include "host/geometry/bins.h"

typedef struct {
    const Problem *problem;
    int count;
    const Particle **markers;
    Edges edges;
} Search;

static Box box_of_marker(const void *context, int item) {
    return box_round(((const Search *)context)->markers[item]->now, 2 * EDGE_REACH);
}

static double distance(Point a, Point b) {
    return point_length(point_difference(a, b));
}

/* Lists the point where two particles' tangent planes meet, if that is a new one on a sharp edge.
 */
static void try_pair(Guard *guard, Search *search, const Particle *a, const Particle *b,
                     bool is_image) {
    const Point normal[2] = {point_unit(a->area), point_unit(b->area)};
    const Point tangent = point_cross(normal[0], normal[1]);
    const Point apart = point_difference(b->now, a->now);
    if (!(point_dot(normal[0], normal[1]) < EDGE_BLUNTNESS - 1 && point_length(tangent) > 1e-2) ||
        point_dot(apart, point_difference(normal[1], normal[0])) <= 0)
        return;
    const Point within = point_cross(tangent, normal[0]);
    const Edge edge = {
        point_along(a->now, point_dot(apart, normal[1]) / point_dot(within, normal[1]), within),
        point_scaled(0.5, point_along(a->velocity, 1, b->velocity)), point_unit(tangent),
        point_unit(point_along(normal[0], 1, normal[1])), is_image};
    if (distance(edge.at, a->now) > EDGE_REACH || distance(edge.at, b->now) > 1.5 * EDGE_REACH)
        return;
    Edges *edges = &search->edges;
    for (int e = edges->count - 1; e >= 0; e--)
        if (distance(edges->edge[e].at, edge.at) < EDGE_REACH / 2)
            return;
    edges->edge = grow(guard, edges->edge, edges->count, sizeof edge);
    edges->edge[edges->count++] = edge;
}

static void try_images(Guard *guard, Search *search, const Particle *marker) {
    const Walls *walls = &search->problem->grid.walls;
    for (int face = 0; face < 2 * search->problem->dimension; face++) {
        const int k = face / 2;
        if (walls->wall[k][face % 2] != WALL_SYMMETRY)
            continue;
        Particle image = *marker;
        image.now.c[k] = 2.0 * (face % 2) * walls->cells[k] - image.now.c[k];
        image.area.c[k] *= -1;
        image.velocity.c[k] *= -1;
        try_pair(guard, search, marker, &image, true);
    }
}

/* Opposite sides of a needle also meet, but only at its point. */
static bool runs_on(const Edges *edges, const Edge *edge) {
    for (const Edge *other = edges->edge; other < edges->edge + edges->count; other++) {
        const Point apart = point_difference(other->at, edge->at);
        const double along = fabs(point_dot(apart, edge->tangent));
        if (along > 0.9 && along < 2 && along > 0.9 * point_length(apart) &&
            fabs(point_dot(other->tangent, edge->tangent)) > 0.9)
            return true;
    }
    return false;
}

Edges find_edges(Guard *guard, const Problem *problem, const Snapshot *snapshot) {
    Search search = {problem, 0, allocate(guard, snapshot->count + 1, sizeof(Particle *)), {0}};
    for (const Particle *p = snapshot->particles; p < snapshot->particles + snapshot->count; p++)
        if (body_of(problem, p)->method == METHOD_RIGID && !(p->tag & TAG_GONE))
            search.markers[search.count++] = p;
    if (search.count == 0)
        return search.edges;
    const Bins bins =
        make_bins(guard, search.count, (1 << problem->dimension) - 1, box_of_marker, &search);
    for (int i = 0; i < search.count; i++) {
        const Particle *own = search.markers[i];
        try_images(guard, &search, own);
        for (BinItems near = items_at(&bins, own->now); near.next < near.end; near.next++)
            if (body_of(problem, search.markers[*near.next]) == body_of(problem, own))
                try_pair(guard, &search, own, search.markers[*near.next], false);
    }
    Edges kept = {0, allocate(guard, search.edges.count + 1, sizeof(Edge))};
    for (int e = 0; e < search.edges.count; e++)
        if (problem->dimension == 2 || runs_on(&search.edges, &search.edges.edge[e]))
            kept.edge[kept.count++] = search.edges.edge[e];
    return kept;
}
