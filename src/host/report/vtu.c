#include "host/formats/text.h"
#include "report.h"

#include <stdlib.h>
#include <string.h>

static const char *find_text(const char *from, const char *end, const char *text) {
    const char *found = from ? memmem(from, end - from, text, strlen(text)) : NULL;
    return found ? found + strlen(text) : NULL;
}

/* The header ends in a line of text, so a number in it always ends too. */
static size_t number_after(const Vtu *vtu, const char *from, const char *text) {
    const char *digits = find_text(from, vtu->file.data + vtu->header_bytes, text);
    return digits ? strtoull(digits, NULL, 10) : 0;
}

bool open_vtu(const char *path, Vtu *vtu) {
    *vtu = (Vtu){0};
    if (!map_file(path, &vtu->file))
        return false;
    const char *start = vtu->file.data;
    const char *data =
        find_text(start, start + vtu->file.size, "<AppendedData encoding=\"raw\">\n_");
    vtu->header_bytes = data ? data - start : 0;
    vtu->points = number_after(vtu, start, "NumberOfPoints=\"");
    if (data && vtu->points < vtu->file.size)
        return true;
    unmap_file(&vtu->file);
    return false;
}

VtuArray find_vtu_array(const Vtu *vtu, const char *name) {
    const char *data = vtu->file.data + vtu->header_bytes;
    const char *type = find_text(vtu->file.data, data, make_path("Name=\"%s\" type=\"", name).text);
    const size_t components = number_after(vtu, type, "NumberOfComponents=\"");
    const size_t offset = number_after(vtu, type, "offset=\"");
    const size_t room = vtu->file.size - vtu->header_bytes;
    if (!type || components < 1 || components > 6 || offset > room)
        return (VtuArray){0};
    const bool is_integer = *type == 'I';
    const size_t bytes = vtu->points * components * (is_integer ? sizeof(int32_t) : sizeof(double));
    if (sizeof(uint64_t) + bytes > room - offset)
        return (VtuArray){0};
    return (VtuArray){data + offset + sizeof(uint64_t), (int)components, is_integer};
}

/* 0 for what the array lacks. */
double vtu_value(VtuArray array, size_t point, int component) {
    const size_t index = point * array.components + component;
    int32_t integer;
    double value = 0;
    if (component >= array.components)
        return value;
    if (!array.is_integer) {
        memcpy(&value, array.data + index * sizeof value, sizeof value);
        return value;
    }
    memcpy(&integer, array.data + index * sizeof integer, sizeof integer);
    return integer;
}

double *read_series_times(Guard *guard, const char *path, int *frames) {
    static const char key[] = "timestep=\"";
    double *times = NULL;
    *frames = 0;
    const char *text = read_text(guard, path);
    while (text && (text = strstr(text, key))) {
        times = grow(guard, times, *frames, sizeof *times);
        times[(*frames)++] = strtod(text += strlen(key), NULL);
    }
    return times;
}
