#include "stl.h"

#include <endian.h>
#include <string.h>
#include <strings.h>

enum { HEADER_BYTES = 84, FACET_BYTES = 50, NORMAL_BYTES = 12 };

static uint32_t word_at(const char *bytes) {
    uint32_t word;
    memcpy(&word, bytes, sizeof word);
    return le32toh(word);
}

static Triangles read_binary(Guard *guard, Bytes bytes, Location file) {
    if (bytes.size < HEADER_BYTES)
        reject(guard, file, "this is too short to be an STL file");
    size_t count = word_at(bytes.data + HEADER_BYTES - 4);
    size_t room = (bytes.size - HEADER_BYTES) / FACET_BYTES;
    if (count != room)
        reject(guard, file,
               "this is no whole STL file: as a binary one it says it has %zu triangles, but has "
               "room for %zu",
               count, room);
    Triangles triangles = {(int)count, allocate(guard, 3 * count, sizeof(Point))};
    for (size_t i = 0; i < 9 * count; i++) {
        uint32_t word =
            word_at(bytes.data + HEADER_BYTES + i / 9 * FACET_BYTES + NORMAL_BYTES + i % 9 * 4);
        float value;
        memcpy(&value, &word, sizeof value);
        if (!isfinite(value))
            reject(guard, file, "triangle %zu has a corner that is not a number", i / 9 + 1);
        triangles.vertex[i / 3].c[i % 3] = value;
    }
    return triangles;
}

static Point read_vertex(Guard *guard, char **words, Location where) {
    Point point;
    for (int k = 0; k < 3; k++) {
        char *word = strtok_r(NULL, " \t", words);
        if (word && strchr(word, ',')) /* from a program that followed its locale */
            *strchr(word, ',') = '.';
        if (!word || !parse_number(word, &point.c[k]))
            reject(guard, where, "a vertex needs three numbers, and '%.40s' is none",
                   word ? word : "");
    }
    return point;
}

static Triangles read_ascii(Guard *guard, char *text, Location where) {
    Point *vertex = NULL;
    size_t count = 0;
    while (*text) {
        char *line = text;
        text += strcspn(text, "\r\n");
        size_t ending = (*text != '\0') + (text[0] == '\r' && text[1] == '\n');
        *text = '\0';
        text += ending;
        where.line++;
        char *words = NULL;
        for (char *word = strtok_r(line, " \t", &words); word;
             word = strtok_r(NULL, " \t", &words)) {
            if (strcasecmp(word, "solid") == 0 || strcasecmp(word, "endsolid") == 0)
                break; /* its name may be any words */
            if (strcasecmp(word, "endloop") == 0 && count % 3 != 0)
                reject(guard, where, "this facet does not have three vertices");
            if (strcasecmp(word, "vertex") != 0)
                continue;
            vertex = grow(guard, vertex, count, sizeof *vertex);
            vertex[count++] = read_vertex(guard, &words, where);
        }
    }
    if (count % 3 != 0)
        reject(guard, where, "the file ends in the middle of a facet");
    return (Triangles){(int)(count / 3), vertex};
}

/* Binary files may start with "solid" too, so the size decides first. */
Triangles read_stl(Guard *guard, const char *path, Location named_at) {
    Bytes bytes = load_file(guard, path, named_at);
    bool fits_binary =
        bytes.size >= HEADER_BYTES &&
        bytes.size == HEADER_BYTES + (size_t)FACET_BYTES * word_at(bytes.data + HEADER_BYTES - 4);
    char *text = fits_binary ? NULL : as_text(guard, bytes);
    Triangles triangles = text ? read_ascii(guard, text, (Location){path, 0, 1})
                               : read_binary(guard, bytes, (Location){path, 0, 0});
    if (triangles.count == 0)
        reject(guard, named_at, "%s has no triangles; is it an STL file?", path);
    return triangles;
}
