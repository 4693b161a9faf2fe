#include "json.h"

#include <stdlib.h>
#include <string.h>

json_t *lenient_string(const char *text) {
    json_t *string = json_string(text);
    char *ascii = string ? NULL : strdup(text);
    if (!ascii)
        return string;
    for (char *c = ascii; *c; c++)
        if ((unsigned char)*c > 127)
            *c = '?';
    string = json_string(ascii);
    free(ascii);
    return string;
}

const char *json_text(const json_t *object, const char *key) {
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

void write_json(FILE *file, const void *content) {
    json_dumpf(content, file, JSON_INDENT(2));
    fputc('\n', file);
}
