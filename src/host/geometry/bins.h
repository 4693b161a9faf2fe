/* A uniform grid of lists, to find which of many small items may be at a point. */
#ifndef GEOMETRY_BINS_H
#define GEOMETRY_BINS_H

#include "host/support/guard.h"
#include "host/support/point.h"

typedef struct {
    Box bounds; /* of all the items */
    int count[3];
    size_t *first; /* of each bin's items, and one past the last */
    int *item;
} Bins;

/* Only the axes in the bit set `axes` are divided. `box_of` gives the bounds of an item. */
Bins make_bins(Guard *guard, int items, int axes, Box (*box_of)(const void *, int),
               const void *context);

typedef struct {
    const int *next, *end;
} BinItems;

BinItems items_at(const Bins *bins, Point point);

/* Counts through all indices, x fastest, from {-1, 0, 0}; false after the last. */
bool next_index(int index[3], const int count[3]);

#endif
