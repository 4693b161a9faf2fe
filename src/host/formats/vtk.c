#include "vtk.h"

#include <stdint.h>
#include <string.h>

static const char *const byte_order =
    __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? "LittleEndian" : "BigEndian";

static const void *record_at(const VtkMesh *mesh, size_t index) {
    const void *record = (const char *)mesh->records + index * mesh->record_bytes;
    return !mesh->is_present || mesh->is_present(record) ? record : NULL;
}

static uint64_t array_bytes(const VtkArray *array, uint64_t points) {
    return points * array->components * (array->is_integer ? sizeof(int32_t) : sizeof(double));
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
    uint64_t offset = 0;
    for (int i = 0; i < mesh->array_count; i++) {
        const VtkArray *array = &mesh->arrays[i];
        declare(file, array->name, array->is_integer ? "Int32" : "Float64", array->components,
                array_bytes(array, points), &offset);
        if (i == 0)
            fputs("</Points>\n<PointData>\n", file);
    }
    fputs("</PointData>\n<Cells>\n", file);
    declare(file, "connectivity", "Int32", 1, points * sizeof(int32_t), &offset);
    declare(file, "offsets", "Int32", 1, cells * sizeof(int32_t), &offset);
    declare(file, "types", "UInt8", 1, cells, &offset);
    fputs("</Cells>\n</Piece>\n</UnstructuredGrid>\n<AppendedData encoding=\"raw\">\n_", file);
}

static void write_array(FILE *file, const VtkMesh *mesh, const VtkArray *array, uint64_t points) {
    uint64_t bytes = array_bytes(array, points);
    fwrite(&bytes, sizeof bytes, 1, file);
    for (size_t i = 0; i < mesh->count; i++) {
        const void *record = record_at(mesh, i);
        if (!record)
            continue;
        double values[9] = {0};
        if (array->read)
            array->read(record, values);
        else
            memcpy(values, (const char *)record + array->offset, array->stored * sizeof *values);
        if (array->is_integer)
            fwrite(&(int32_t){(int32_t)values[0]}, sizeof(int32_t), 1, file);
        else
            fwrite(values, sizeof(double), array->components, file);
    }
}

static void write_progression(FILE *file, uint64_t count, int32_t first, int32_t step) {
    fwrite(&(uint64_t){count * sizeof first}, sizeof(uint64_t), 1, file);
    for (uint64_t i = 0; i < count; i++, first += step)
        fwrite(&first, sizeof first, 1, file);
}

void write_vtk_mesh(FILE *file, const void *content) {
    static const int cell_types[] = {0, 1 /* vertex */, 3 /* line */, 5 /* triangle */};
    const VtkMesh *mesh = content;
    uint64_t points = 0;
    for (size_t i = 0; i < mesh->count; i++)
        points += record_at(mesh, i) != NULL;
    uint64_t cells = points / mesh->points_per_cell;
    write_header(file, mesh, points, cells);
    for (int i = 0; i < mesh->array_count; i++)
        write_array(file, mesh, &mesh->arrays[i], points);
    write_progression(file, points, 0, 1);
    write_progression(file, cells, mesh->points_per_cell, mesh->points_per_cell);
    fwrite(&cells, sizeof cells, 1, file);
    for (uint64_t i = 0; i < cells; i++)
        fputc(cell_types[mesh->points_per_cell], file);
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
