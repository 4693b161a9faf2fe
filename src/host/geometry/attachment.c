/* Loads on bodies that have no surface particles. Each piece of the surface is handed to the
 * nearest interior particle, since a force on a node with no mass would be lost or explode. */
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
        cell = cell * (problem->walls.cells[k] + 4) + 1 + shift[k] +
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

/* NULL if none is within a cell, as beside a feature too thin to have particles. */
static Seed *nearest_seed(const Problem *problem, Seed *seeds, const Entry *entries, int count,
                          Point point) {
    const int cells[3] = {3, problem->dimension > 1 ? 3 : 1, problem->dimension > 2 ? 3 : 1};
    Seed *nearest = NULL;
    double least = INFINITY;
    for (int shift[3] = {-1, 0, 0}; next_index(shift, cells);) {
        int64_t cell = cell_near(problem, point, shift);
        for (const Entry *entry = first_in_cell(entries, count, cell);
             entry < entries + count && entry->cell == cell; entry++) {
            double distance =
                point_length(point_difference(seeds[entry->seed].sample.position, point));
            if (distance < least) {
                least = distance;
                nearest = &seeds[entry->seed];
            }
        }
    }
    return nearest;
}

wlspic_status attach_surface(const Problem *problem, Seed *seeds, int interior, int total,
                             wlspic_error *error) {
    Entry *entries = malloc(interior * sizeof *entries);
    double *areas = calloc(interior, sizeof *areas);
    bool allocated = entries && areas;
    for (int i = 0; allocated && i < interior; i++)
        entries[i] = (Entry){cell_near(problem, seeds[i].sample.position, (int[]){1, 1, 1}), i};
    if (allocated)
        qsort(entries, interior, sizeof *entries, compare_entries);
    for (int i = interior; allocated && i < total; i++) {
        const Sample *piece = &seeds[i].sample;
        Seed *owner = nearest_seed(problem, seeds, entries, interior, piece->position);
        if (!owner)
            continue;
        double area = point_length(piece->area);
        areas[owner - seeds] += area;
        owner->tag |= TAG_LOADED;
        owner->sample.area = point_along(owner->sample.area, 1, piece->area);
        owner->load_point = point_along(owner->load_point, area / areas[owner - seeds],
                                        point_difference(piece->position, owner->load_point));
    }
    free(entries);
    free(areas);
    return allocated ? WLSPIC_OK : out_of_memory(error);
}
