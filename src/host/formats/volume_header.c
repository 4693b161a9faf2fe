#include "foreign.h"
#include "host/support/files.h"
#include "host/support/names.h"
#include "volume.h"

#include <string.h>
#include <strings.h>

void refuse_header(const Header *header, const char *format, ...) {
    char text[400];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    reject(header->guard, (Location){header->path, 0, 0}, "%s", text);
}

static void add_key(Header *header, char *line, char mark) {
    char *value = strchr(line, mark);
    if (*line == '#' || !value || (mark == ':' && value[1] == '='))
        return;
    if (header->count == MAX_HEADER_KEYS)
        refuse_header(header, "a header may have %d keys", MAX_HEADER_KEYS);
    char *to = line;
    for (const char *c = line; c < value; c++)
        if (*c != ' ' && *c != '\t')
            *to++ = *c;
    *to = '\0';
    header->key[header->count] = line;
    header->value[header->count++] = value + 1 + strspn(value + 1, " \t");
}

Header *read_header_keys(Guard *guard, const char *path, char mark, const char *last_key) {
    Header *header = allocate(guard, 1, sizeof *header);
    header->guard = guard;
    header->path = path;
    const Bytes bytes = load_file(guard, path, (Location){path, 0, 0});
    char *const end = bytes.data + bytes.size;
    char *next = bytes.data + (strncmp(bytes.data, "\xef\xbb\xbf", 3) == 0 ? 3 : 0);
    for (bool has_ended = false; !has_ended && next < end;) {
        char *line = next;
        char *stop = line + strcspn(line, "\n");
        next = stop < end ? stop + 1 : end;
        while (stop > line && strchr(" \t\r", stop[-1]))
            stop--;
        *stop = '\0';
        add_key(header, line, mark);
        has_ended = last_key ? strcasecmp(line, last_key) == 0 : stop == line;
    }
    header->rest = (Bytes){next, end - next};
    return header;
}

const char *header_value(const Header *header, const char *const *keys, const char *fallback) {
    for (; *keys; keys++)
        for (int i = 0; i < header->count; i++)
            if (strcasecmp(header->key[i], *keys) == 0)
                return header->value[i];
    return fallback;
}

int header_numbers(const Header *header, const char *value, double *numbers, int most) {
    static const char marks[] = " \t(),";
    int count = 0;
    for (value += strspn(value, marks); *value && count < most; value += strspn(value, marks)) {
        const char *word = print_text(header->guard, "%.*s", (int)strcspn(value, marks), value);
        if (strcasecmp(word, "nan") == 0)
            numbers[count] = 0;
        else if (!parse_number(word, &numbers[count]) || fabs(numbers[count]) > 1e30)
            refuse_header(header, "its header has '%.40s' where a number should be", word);
        count++;
        value += strlen(word);
    }
    return count;
}

const char *beside_header(const Header *header, const char *name) {
    if (strncmp(name, "LIST", 4) == 0 || strchr(name, '%'))
        refuse_header(header, "its data are in a file for each slice; save the volume as one file");
    return print_text(header->guard, "%.*s%s",
                      *name == '/' ? 0 : (int)(base_name(header->path) - header->path),
                      header->path, name);
}
