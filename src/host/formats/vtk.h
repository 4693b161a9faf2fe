/* VTK XML files: unstructured grids with raw appended data, and the series that lists them. */
#ifndef FORMATS_VTK_H
#define FORMATS_VTK_H

#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

typedef struct {
    const char *name;
    int components; /* at most 9 */
    bool is_integer;
    void (*read)(const void *record, double *values);
    /* Without `read`, the record has `stored` doubles at this offset, and the rest are 0. */
    size_t offset;
    int stored;
} VtkArray;

/* Each record is a point, and each `points_per_cell` successive points are a cell: a vertex, a
 * line or a triangle. The first array gives the positions. */
typedef struct {
    const void *records;
    size_t count, record_bytes;
    bool (*is_present)(const void *record); /* may be NULL */
    int points_per_cell;
    const VtkArray *arrays;
    int array_count;
} VtkMesh;

typedef struct {
    const char *name; /* frame i is in name/name_i.vtu */
    int frames;
    const double *times;
} VtkSeries;

#define VTK_FRAME_PATH "%s/%s_%05d.vtu"

/* Both suit write_file, with a VtkMesh or a VtkSeries as the content. */
void write_vtk_mesh(FILE *file, const void *content);
void write_vtk_series(FILE *file, const void *content);

#endif
