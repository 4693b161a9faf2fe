/* Loads on bodies that have no surface particles. Each piece of the surface is handed to the
 * nearest interior particle, since a force on a node with no mass would be lost or explode. */
#include "host/geometry/bins.h"
#include "seeding.h"

#include <stdlib.h>

typedef struct {
    int64_t cell;
    int seed;
} Entry;

static int compare_entries(const void *a, const void *b) {
    const Entry *first = a;
    const Entry *second = b;
    if (first->cell != second->cell)
        return first->cell < second->cell ? -1 : 1;
    return first->seed - second->seed;
}

/* The cell at `shift` - 1 from the one that holds a point. */
static int64_t cell_near(const Problem *problem, Point point, const int shift[3]) {
    int64_t cell = 0;
    for (int k = 0; k < 3 && k < problem->dimension; k++)
        cell = cell * (problem->grid.walls.cells[k] + 4) + 1 + shift[k] +
               (int64_t)floor(-beyond_face(problem, point.c, 2 * k));
    return cell;
}

static const Entry *first_in_cell(const Entry *entries, int count, int64_t cell) {
    while (count > 0) {
        int half = count / 2;
        bool before = entries[half].cell < cell;
        entries += before ? half + 1 : 0;
        count = before ? count - half - 1 : half;
    }
    return entries;
}

/* What a seed has been handed so far. */
typedef struct {
    double area;
    uint64_t selection;
} Holding;

/* A seed in a corner can stand for several absorbing walls, since each lies across an axis of its
 * own. */
static bool suits(const Problem *problem, const Seed *seed, const Holding *holding,
                  const Seed *piece) {
    const uint64_t walls = absorbing_conditions(&problem->bodies[piece->tag & TAG_BODY]);
    return holding->area == 0 ||
           (piece->selection && holding->selection &&
            !((holding->selection | piece->selection) & ~walls)) ||
           (holding->selection == piece->selection &&
            point_dot(point_unit(seed->sample.area), point_unit(piece->sample.area)) > 0.9);
}

/* NULL if none is within a cell, as beside a feature too thin to have particles. Given `holdings`,
 * it prefers any seed that suits the piece. */
static Seed *nearest_seed(const Problem *problem, SeedRange interior, const Entry *entries,
                          const Holding *holdings, const Seed *piece) {
    Seed *seeds = interior.seeds;
    const int count = interior.count;
    const Point point = piece->sample.position;
    const int cells[3] = {3, problem->dimension > 1 ? 3 : 1, problem->dimension > 2 ? 3 : 1};
    Seed *nearest = NULL;
    double least = INFINITY;
    for (int shift[3] = {-1, 0, 0}; next_index(shift, cells);) {
        int64_t cell = cell_near(problem, point, shift);
        for (const Entry *entry = first_in_cell(entries, count, cell);
             entry < entries + count && entry->cell == cell; entry++) {
            double distance =
                point_length(point_difference(seeds[entry->seed].sample.position, point));
            if (holdings && !suits(problem, &seeds[entry->seed], &holdings[entry->seed], piece))
                distance += 10 * problem->grid.cell_size;
            if (distance < least) {
                least = distance;
                nearest = &seeds[entry->seed];
            }
        }
    }
    return nearest;
}

wlspic_status attach_surface(const Problem *problem, SeedRange interior, SeedRange pieces, int tag,
                             bool keep_apart, wlspic_error *error) {
    Entry *entries = malloc(interior.count * sizeof *entries);
    Holding *holdings = calloc(interior.count, sizeof *holdings);
    bool allocated = entries && holdings;
    for (int i = 0; allocated && i < interior.count; i++)
        entries[i] =
            (Entry){cell_near(problem, interior.seeds[i].sample.position, (int[]){1, 1, 1}), i};
    if (allocated)
        qsort(entries, interior.count, sizeof *entries, compare_entries);
    for (const Seed *piece = pieces.seeds; allocated && piece < pieces.seeds + pieces.count;
         piece++) {
        Seed *owner = nearest_seed(problem, interior, entries, keep_apart ? holdings : NULL, piece);
        if (!owner)
            continue;
        Holding *holding = &holdings[owner - interior.seeds];
        double area = point_length(piece->sample.area);
        holding->area += area;
        holding->selection |= piece->selection;
        owner->tag |= tag;
        owner->selection |= piece->selection << (tag == TAG_LOADED_LATER ? MAX_CONDITIONS : 0);
        owner->sample.area = point_along(owner->sample.area, 1, piece->sample.area);
        owner->surface_point =
            point_along(owner->surface_point, area / holding->area,
                        point_difference(piece->sample.position, owner->surface_point));
    }
    free(entries);
    free(holdings);
    return allocated ? WLSPIC_OK : out_of_memory(error);
}
