#include "vtk.h"

#include <stdint.h>

enum { AT_ONCE = 2048 }; /* points */

static const char *const byte_order =
    __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? "LittleEndian" : "BigEndian";

const void *vtk_record(const VtkMesh *mesh, size_t index) {
    const void *record = (const char *)mesh->records + index * mesh->record_bytes;
    return !mesh->is_present || mesh->is_present(record) ? record : NULL;
}

size_t vtk_point_count(const VtkMesh *mesh) {
    size_t points = 0;
    for (size_t i = 0; i < mesh->count; i++)
        points += vtk_record(mesh, i) != NULL;
    return points;
}

int vtk_cell_type(const VtkMesh *mesh) {
    static const int types[] = {0, 1 /* vertex */, 3 /* line */, 5 /* triangle */};
    return types[mesh->points_per_cell];
}

size_t vtk_value_bytes(const VtkMesh *mesh, const VtkArray *array) {
    return array->is_integer || mesh->is_single ? sizeof(float) : sizeof(double);
}

size_t copy_vtk_values(const VtkMesh *mesh, const VtkArray *array, size_t *next, size_t most,
                       void *to) {
    size_t points = 0;
    for (; *next < mesh->count && points < most; ++*next) {
        const void *record = vtk_record(mesh, *next);
        if (!record)
            continue;
        double derived[MOST_COMPONENTS];
        const double *values =
            array->read ? derived : (const void *)((const char *)record + array->offset);
        if (array->read)
            array->read(record, derived);
        for (int k = 0; k < array->components; k++) {
            const size_t at = points * array->components + k;
            const double value = array->read || k < array->stored ? values[k] : 0;
            if (array->is_integer)
                ((int32_t *)to)[at] = (int32_t)value;
            else if (mesh->is_single)
                ((float *)to)[at] = (float)value;
            else
                ((double *)to)[at] = value;
        }
        points++;
    }
    return points;
}

static uint64_t array_bytes(const VtkMesh *mesh, const VtkArray *array, uint64_t points) {
    return points * array->components * vtk_value_bytes(mesh, array);
}

/* Each array's data follows its length in bytes, so `offset` advances by both. */
static void declare(FILE *file, const char *name, const char *type, int components, uint64_t bytes,
                    uint64_t *offset) {
    fprintf(file,
            "<DataArray Name=\"%s\" type=\"%s\" NumberOfComponents=\"%d\" format=\"appended\" "
            "offset=\"%llu\"/>\n",
            name, type, components, (unsigned long long)*offset);
    *offset += sizeof bytes + bytes;
}

static void write_header(FILE *file, const VtkMesh *mesh, uint64_t points, uint64_t cells) {
    fprintf(file,
            "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" "
            "byte_order=\"%s\" header_type=\"UInt64\">\n<UnstructuredGrid>\n"
            "<Piece NumberOfPoints=\"%llu\" NumberOfCells=\"%llu\">\n<Points>\n",
            byte_order, (unsigned long long)points, (unsigned long long)cells);
    const char *real_type = mesh->is_single ? "Float32" : "Float64";
    uint64_t offset = 0;
    for (int i = 0; i < mesh->array_count; i++) {
        const VtkArray *array = &mesh->arrays[i];
        declare(file, array->name, array->is_integer ? "Int32" : real_type, array->components,
                array_bytes(mesh, array, points), &offset);
        if (i == 0)
            fputs("</Points>\n<PointData>\n", file);
    }
    fputs("</PointData>\n<Cells>\n", file);
    declare(file, "connectivity", "Int32", 1, points * sizeof(int32_t), &offset);
    declare(file, "offsets", "Int32", 1, cells * sizeof(int32_t), &offset);
    declare(file, "types", "UInt8", 1, cells, &offset);
    fputs("</Cells>\n</Piece>\n</UnstructuredGrid>\n<AppendedData encoding=\"raw\">\n_", file);
}

/* If it fails, the stream has an error, as it has after any attempt to read it. */
static bool move_to(FILE *file, uint64_t place) {
    if (fseeko(file, (off_t)place, SEEK_SET) == 0)
        return true;
    if (!ferror(file))
        fgetc(file);
    return false;
}

/* A batch of records at a time, to each array's place in the file, so that they are read from
 * memory once. It ends after the last array. */
static void write_arrays(FILE *file, const VtkMesh *mesh, uint64_t points) {
    union {
        double doubles[AT_ONCE * MOST_COMPONENTS];
        float floats[AT_ONCE * MOST_COMPONENTS];
        int32_t integers[AT_ONCE * MOST_COMPONENTS];
    } values;
    const uint64_t start = ftello(file);
    uint64_t done = 0;
    size_t next = 0;
    do {
        const size_t first = next;
        size_t count = 0;
        uint64_t place = start;
        for (const VtkArray *array = mesh->arrays; array < mesh->arrays + mesh->array_count;
             array++) {
            const uint64_t bytes = array_bytes(mesh, array, points);
            if (!move_to(file, place + (done ? sizeof bytes + array_bytes(mesh, array, done) : 0)))
                return;
            if (!done)
                fwrite(&bytes, sizeof bytes, 1, file);
            next = first;
            count = copy_vtk_values(mesh, array, &next, AT_ONCE, &values);
            fwrite(&values, array_bytes(mesh, array, 1), count, file);
            place += sizeof bytes + bytes;
        }
        done += count;
    } while (done < points);
}

static void write_progression(FILE *file, uint64_t count, int32_t first, int32_t step) {
    fwrite(&(uint64_t){count * sizeof first}, sizeof(uint64_t), 1, file);
    for (uint64_t i = 0; i < count; i++, first += step)
        fwrite_unlocked(&first, sizeof first, 1, file);
}

void write_vtk_mesh(FILE *file, const void *content) {
    const VtkMesh *mesh = content;
    const uint64_t points = vtk_point_count(mesh);
    const uint64_t cells = points / mesh->points_per_cell;
    write_header(file, mesh, points, cells);
    write_arrays(file, mesh, points);
    write_progression(file, points, 0, 1);
    write_progression(file, cells, mesh->points_per_cell, mesh->points_per_cell);
    fwrite(&cells, sizeof cells, 1, file);
    for (uint64_t i = 0; i < cells; i++)
        putc_unlocked(vtk_cell_type(mesh), file);
    fputs("\n</AppendedData>\n</VTKFile>\n", file);
}

void write_vtk_series(FILE *file, const void *content) {
    const VtkSeries *series = content;
    fprintf(file,
            "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"1.0\" "
            "byte_order=\"%s\">\n<Collection>\n",
            byte_order);
    for (int i = 0; i < series->frames; i++)
        fprintf(file, "<DataSet timestep=\"%.17g\" part=\"0\" file=\"" VTK_FRAME_PATH "\"/>\n",
                series->times[i], series->name, series->name, i);
    fputs("</Collection>\n</VTKFile>\n", file);
}
