#include "fingerprint.h"

#include <string.h>

typedef struct {
    const char *key, *value, *next;
    int key_length, value_length;
} Line;

static bool is_ignored(const char *key, const char *const *ignored) {
    for (; *ignored; ignored++)
        if (strncmp(key, *ignored, strlen(*ignored)) == 0)
            return true;
    return false;
}

/* Past the last line, the key is empty. */
static Line read_line(const char *text, const char *const *ignored) {
    while (*text && is_ignored(text, ignored))
        text = strchrnul(text, '\n') + (strchr(text, '\n') != NULL);
    Line line = {.key = text, .key_length = (int)strcspn(text, "\t\n")};
    line.value = text + line.key_length + (text[line.key_length] == '\t');
    line.value_length = (int)strcspn(line.value, "\n");
    line.next = line.value + line.value_length + (line.value[line.value_length] != '\0');
    return line;
}

static int shown(int length) {
    return length < 200 ? length : 200;
}

bool find_change(const char *before, const char *after, const char *const *ignored,
                 wlspic_error *change) {
    Line old = read_line(before, ignored);
    Line now = read_line(after, ignored);
    while (*old.key && old.next - old.key == now.next - now.key &&
           memcmp(old.key, now.key, old.next - old.key) == 0) {
        old = read_line(old.next, ignored);
        now = read_line(now.next, ignored);
    }
    if (!*old.key && !*now.key)
        return false;
    int order =
        *old.key && *now.key ? strncmp(old.key, now.key, old.key_length + 1) : (*old.key ? -1 : 1);
    if (order == 0)
        fail(change, WLSPIC_OK, "%.*s was '%.*s' and is now '%.*s'", shown(old.key_length), old.key,
             shown(old.value_length), old.value, shown(now.value_length), now.value);
    else if (order < 0)
        fail(change, WLSPIC_OK, "%.*s was '%.*s' and is now left out", shown(old.key_length),
             old.key, shown(old.value_length), old.value);
    else
        fail(change, WLSPIC_OK, "%.*s was left out and is now '%.*s'", shown(now.key_length),
             now.key, shown(now.value_length), now.value);
    return true;
}
