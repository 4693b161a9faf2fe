/* Sorting WLS's loads into patches, each of which gets its true resultant. Loads that come near
 * each other share cut cells, and a stress that is uniform between them would be upset if each were
 * made good by itself, so they are one patch. */
#include "seeding.h"

#include <stdlib.h>

typedef struct {
    Condition *condition;
    int node_set;
    Point low, high; /* of the surface that it selects */
    int joined;      /* an earlier load of its patch, or itself */
} LoadExtent;

static bool is_load(const Condition *condition) {
    return condition->kind <= CONDITION_ABSORBING;
}

/* `extents` has one for each condition of the seed's body. */
static void enclose(LoadExtent *extents, const Seed *seed) {
    for (uint32_t rest = (uint32_t)seed->selection; rest; rest &= rest - 1) {
        LoadExtent *extent = &extents[lowest_bit(rest)];
        for (int k = 0; k < 3; k++) {
            extent->low.c[k] = fmin(extent->low.c[k], seed->sample.position.c[k]);
            extent->high.c[k] = fmax(extent->high.c[k], seed->sample.position.c[k]);
        }
    }
}

/* A particle's load reaches 1.5 cells to a node, and the cells round that. Along a periodic axis
 * any two may meet. */
static bool are_near(const Problem *problem, const LoadExtent *a, const LoadExtent *b) {
    const double reach = 4 * problem->grid.cell_size;
    for (int k = 0; k < problem->dimension; k++)
        if (!is_periodic(&problem->grid.walls, k) &&
            fmax(a->low.c[k] - b->high.c[k], b->low.c[k] - a->high.c[k]) > reach)
            return false;
    return a->node_set == b->node_set;
}

static int first_of_patch(const LoadExtent *extents, int index) {
    while (extents[index].joined != index)
        index = extents[index].joined;
    return index;
}

static void join_near_loads(const Problem *problem, LoadExtent *extents, int count) {
    for (int b = 0; b < count; b++)
        for (int a = 0; extents[b].condition && a < b; a++) {
            if (!extents[a].condition || !are_near(problem, &extents[a], &extents[b]))
                continue;
            const int firsts[2] = {first_of_patch(extents, a), first_of_patch(extents, b)};
            extents[firsts[firsts[0] < firsts[1]]].joined = firsts[firsts[0] >= firsts[1]];
        }
}

/* An absorbing wall has no resultant to keep, unless a load adjoins it. */
static void number_patches(Problem *problem, const LoadExtent *extents, int count) {
    for (int i = 0; i < count; i++)
        if (extents[i].condition && extents[i].condition->kind != CONDITION_ABSORBING) {
            Condition *first = extents[first_of_patch(extents, i)].condition;
            first->patch = first->patch ? first->patch : ++problem->counts.load_patches;
        }
    for (int i = 0; i < count; i++)
        if (extents[i].condition)
            extents[i].condition->patch = extents[first_of_patch(extents, i)].condition->patch;
}

/* The loads of a manufactured body have no conditions, so no patch could tell them from its own. */
static bool takes_patches(const Problem *problem, const Body *body) {
    for (int b = 0; body->conditions > 0 && b < problem->body_count; b++)
        if (problem->bodies[b].body.node_set == body->node_set &&
            problem->bodies[b].body.is_manufactured)
            return false;
    return body->method == METHOD_WLS && problem->wls.exact_loads;
}

wlspic_status find_load_patches(Problem *problem, const Seeds *seeds, wlspic_error *error) {
    int count = 0;
    for (int b = 0; b < problem->body_count; b++)
        count += problem->bodies[b].body.conditions;
    LoadExtent *extents = calloc(count + 1, sizeof *extents);
    if (!extents)
        return out_of_memory(error);
    const Seed *seed = seeds->seeds;
    for (int b = 0, first = 0; b < problem->body_count;
         first += problem->bodies[b++].body.conditions) {
        BodyInput *input = &problem->bodies[b];
        const bool takes_part = takes_patches(problem, &input->body);
        for (int c = 0; c < input->body.conditions; c++) {
            Condition *condition = &input->conditions[c].condition;
            extents[first + c] = (LoadExtent){takes_part && is_load(condition) ? condition : NULL,
                                              input->body.node_set,
                                              {{INFINITY, INFINITY, INFINITY}},
                                              {{-INFINITY, -INFINITY, -INFINITY}},
                                              first + c};
        }
        for (; seed < seeds->seeds + seeds->count && (seed->tag & TAG_BODY) == b; seed++)
            if (seed->tag & TAG_SURFACE)
                enclose(extents + first, seed);
    }
    join_near_loads(problem, extents, count);
    number_patches(problem, extents, count);
    free(extents);
    return WLSPIC_OK;
}
