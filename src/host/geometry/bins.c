#include "bins.h"

#include "sampling.h"

static int bin_along(const Bins *bins, Point point, int k) {
    double share =
        (point.c[k] - bins->bounds.min.c[k]) / (bins->bounds.max.c[k] - bins->bounds.min.c[k]);
    return (int)fmin(bins->count[k] - 1, fmax(0, share * bins->count[k]));
}

static size_t bin_index(const Bins *bins, int x, int y, int z) {
    return ((size_t)z * bins->count[1] + y) * bins->count[0] + x;
}

/* Counts an item in each bin that it overlaps or, once there is room, files it there. */
static void file_item(Bins *bins, Box box, int item) {
    int low[3];
    int span[3];
    for (int k = 0; k < 3; k++) {
        low[k] = bin_along(bins, box.min, k);
        span[k] = bin_along(bins, box.max, k) - low[k] + 1;
    }
    for (int i[3] = {-1, 0, 0}; next_index(i, span);) {
        size_t *first = &bins->first[bin_index(bins, low[0] + i[0], low[1] + i[1], low[2] + i[2])];
        if (bins->item)
            bins->item[--*first] = item;
        else
            ++*first;
    }
}

/* As many bins as items, but no narrower than half the mean item: then each lies in only a few. */
Bins make_bins(Guard *guard, int items, int axes, Box (*box_of)(const void *, int),
               const void *context) {
    Bins bins = {.bounds = box_of(context, 0), .count = {1, 1, 1}};
    Point mean_width = {{0}};
    for (int i = 0; i < items; i++) {
        Box box = box_of(context, i);
        bins.bounds = box_union(bins.bounds, box);
        mean_width = point_along(mean_width, 1.0 / items, point_difference(box.max, box.min));
    }
    const double most = pow(items, 1.0 / __builtin_popcount(axes));
    for (int k = 0; k < 3; k++)
        if (axes >> k & 1)
            bins.count[k] = (int)fmax(
                1, fmin(most, 2 * (bins.bounds.max.c[k] - bins.bounds.min.c[k]) / mean_width.c[k]));
    const size_t total = bin_index(&bins, 0, 0, bins.count[2]);
    bins.first = allocate(guard, total + 1, sizeof *bins.first);
    for (int i = 0; i < items; i++)
        file_item(&bins, box_of(context, i), i);
    for (size_t bin = 0; bin < total; bin++)
        bins.first[bin + 1] += bins.first[bin];
    bins.item = allocate(guard, bins.first[total], sizeof *bins.item);
    for (int i = 0; i < items; i++)
        file_item(&bins, box_of(context, i), i);
    return bins;
}

BinItems items_at(const Bins *bins, Point point) {
    const size_t *first = &bins->first[bin_index(
        bins, bin_along(bins, point, 0), bin_along(bins, point, 1), bin_along(bins, point, 2))];
    return (BinItems){bins->item + first[0], bins->item + first[1]};
}

bool next_index(int index[3], const int count[3]) {
    if (count[0] == 0 || count[1] == 0 || count[2] == 0)
        return false;
    for (int k = 0; k < 3; k++) {
        if (++index[k] < count[k])
            return true;
        index[k] = 0;
    }
    return false;
}
