/* report.html is a fixed page, whose script draws the JSON that is gathered here from a folder. */
#ifndef REPORT_REPORT_H
#define REPORT_REPORT_H

#include "host/support/guard.h"
#include "host/support/json.h"

/* vtu.c: reads back what output/vtk.c writes. */
typedef struct {
    Mapping file;
    size_t header_bytes; /* up to the raw data */
    size_t points;
} Vtu;

typedef struct {
    const char *data; /* NULL if the file has no such array, or not all of it */
    int components;
    bool is_integer;
} VtuArray;

bool open_vtu(const char *path, Vtu *vtu);
VtuArray find_vtu_array(const Vtu *vtu, const char *name);
double vtu_value(VtuArray array, size_t point, int component);
/* The times in a series' .pvd file; none if there is no such file. */
double *read_series_times(Guard *guard, const char *path, int *frames);

/* thinning.c: a page stays small however large the run. */
typedef struct {
    size_t count;
    size_t *point;
} Choice;

/* A lattice of cubes, of which each keeps one point. A side of 0 keeps all. */
typedef struct {
    double low[3], extent, side;
} Sieve;

Sieve sieve_round(VtuArray position, size_t points);
/* Widens the sieve until at most `limit` of the points pass. */
void thin_points(Guard *guard, VtuArray position, int dimension, size_t limit, Sieve *sieve,
                 Choice *choice);
/* Likewise for facets of `dimension` points. Those left have their corners in different cubes, and
 * join up again once they are snapped. */
void thin_facets(VtuArray position, int dimension, size_t limit, Sieve *sieve, Choice *choice);
double snapped(const Sieve *sieve, double coordinate, int axis);

/* scenes.c: adds the frames of a run to the page's data. */
void add_scenes(Guard *guard, const char *folder, json_t *page);

#endif
