/* Particles hold together only through the nodes that they share. Two neighbours have torn apart if
 * they are too far from each other for that, and no other material has flowed in between them. */
#include "tearing.h"

#include "../particles/observe.h"
#include "host/geometry/bins.h"

#include <stdlib.h>

/* In cells. A node's tent function is 2 wide, so such a gap leaves the node unsupported. */
static const double torn_distance = 2;
static const double empty_radius = 0.9; /* a little under half of it, so the two do not count */
/* In spacings: between the nearest neighbours of a lattice and the diagonal ones. */
static const double neighbour_distance = 1.2;

typedef struct {
    const Simulation *sim;
    int body;
    int count, *ids; /* of its interior particles */
    Tear *tear;
} Search;

static Point point_at(const double coordinates[3]) {
    return (Point){{coordinates[0], coordinates[1], coordinates[2]}};
}

static Point at_rest(const Search *search, int item) {
    return point_at(observation_of(search->sim, search->ids[item])->reference);
}

static Point now(const Search *search, int item) {
    const Observation *seen = observation_of(search->sim, search->ids[item]);
    return point_along(point_at(seen->reference), 1, point_at(seen->displacement));
}

static double distance(Point a, Point b) {
    return point_length(point_difference(a, b));
}

static Point midway(Point a, Point b) {
    return point_along(a, 0.5, point_difference(b, a));
}

static double neighbour_reach(const Search *search) {
    const Problem *problem = search->sim->problem;
    return neighbour_distance * problem->bodies[search->body].body.spacing.f64 *
           problem->grid.cell_size;
}

static Box box_at_rest(const void *search, int item) {
    return box_round(at_rest(search, item), neighbour_reach(search));
}

static Box box_now(const void *context, int item) {
    const Search *search = context;
    return box_round(now(search, item), empty_radius * search->sim->problem->grid.cell_size);
}

static bool is_empty(const Search *search, const Bins *bins, Point point) {
    for (BinItems near = items_at(bins, point); near.next < near.end; near.next++)
        if (distance(now(search, *near.next), point) <
            empty_radius * search->sim->problem->grid.cell_size)
            return false;
    return true;
}

/* At rest, in the mean of the two particles' own widths along each axis. */
static double widths_apart(const Search *search, int a, int b) {
    const int32_t halvings[2] = {observation_of(search->sim, search->ids[a])->halvings,
                                 observation_of(search->sim, search->ids[b])->halvings};
    Point apart = point_difference(at_rest(search, a), at_rest(search, b));
    for (int k = 0; k < 3; k++)
        apart.c[k] /= ldexp(0.5, -halvings_along(halvings[0], k)) +
                      ldexp(0.5, -halvings_along(halvings[1], k));
    return point_length(apart);
}

static bool is_cut(const Search *search, int item) {
    return observation_of(search->sim, search->ids[item])->part & PART_IS_CUT;
}

/* Particles either side of a slit or a cut are not neighbours, however close. */
static bool have_parted(const Search *search, int a, int b) {
    const Problem *problem = search->sim->problem;
    return distance(now(search, a), now(search, b)) > torn_distance * problem->grid.cell_size &&
           !(is_cut(search, a) && is_cut(search, b)) &&
           widths_apart(search, a, b) <= neighbour_reach(search) &&
           shape_contains(problem->bodies[search->body].shape,
                          midway(at_rest(search, a), at_rest(search, b)));
}

static void search_body(Guard *guard, void *argument) {
    Search *search = argument;
    const int axes = (1 << search->sim->problem->dimension) - 1;
    const Bins neighbours = make_bins(guard, search->count, axes, box_at_rest, search);
    Bins filled = {0}; /* made only if it is needed */
    for (int a = 0; a < search->count; a++)
        for (BinItems near = items_at(&neighbours, at_rest(search, a)); near.next < near.end;
             near.next++) {
            if (*near.next <= a || !have_parted(search, a, *near.next))
                continue;
            if (!filled.first)
                filled = make_bins(guard, search->count, axes, box_now, search);
            const Point gap = midway(now(search, a), now(search, *near.next));
            if (!is_empty(search, &filled, gap))
                continue;
            *search->tear =
                (Tear){search->body, search->sim->clock.time, {gap.c[0], gap.c[1], gap.c[2]}};
            return;
        }
}

static bool must_hold_together(const BodyInput *input) {
    return input->model >= 0 && !input->body.can_fail && !input->body.is_granular;
}

/* Lists the interior particles body by body. Those of body b end at `end[b]`. */
static void list_by_body(const Simulation *sim, int *ids, int *end) {
    for (int pass = 0; pass < 2; pass++) {
        for (int id = 0; id < sim->particle_ids; id++) {
            const int32_t tag = observation_of(sim, id)->tag;
            if (tag & (TAG_GONE | TAG_SURFACE))
                continue;
            if (pass == 0)
                end[(tag & TAG_BODY) + 1]++;
            else
                ids[end[tag & TAG_BODY]++] = id;
        }
        for (int b = 0; pass == 0 && b < sim->problem->body_count; b++)
            end[b + 1] += end[b];
    }
}

wlspic_status find_tear(Simulation *sim, Tear *tear, wlspic_error *error) {
    TRY(observe_particles(sim, error));
    const int bodies = sim->problem->body_count;
    int *end = calloc(bodies + 1 + sim->particle_ids, sizeof(int));
    if (!end)
        return out_of_memory(error);
    int *ids = end + bodies + 1;
    list_by_body(sim, ids, end);
    wlspic_status status = WLSPIC_OK;
    for (int b = 0; b < bodies && status == WLSPIC_OK && tear->body < 0; b++) {
        const int first = b > 0 ? end[b - 1] : 0;
        Search search = {sim, b, end[b] - first, ids + first, tear};
        if (search.count == 0 || !must_hold_together(&sim->problem->bodies[b]))
            continue;
        Arena scratch = {0};
        status = guarded_call(&scratch, error, search_body, &search);
        arena_free(&scratch);
    }
    free(end);
    return status;
}
