/* YAML forbids tabs as indentation, but editors put them there. A file that has them is read at
 * each usual width of a tab, and accepted if all those that make it valid give one tree. */
#include "document.h"

#include <string.h>

/* Only those before a line's first word; the dashes of lists count as indentation. */
static const char *expand_tabs(Guard *guard, const char *text, int width) {
    char *const start = allocate(guard, strlen(text) + 1, width);
    bool is_indenting = true;
    char *line = start;
    for (char *to = start; *text; text++) {
        if (is_indenting && *text == '\t') {
            do
                *to++ = ' ';
            while ((to - line) % width);
            continue;
        }
        *to++ = *text;
        is_indenting &= *text == ' ' || *text == '-';
        if (*text == '\n' || *text == '\r') {
            is_indenting = true;
            line = to;
        }
    }
    return start;
}

/* The first node of `a` that is not so in `b`, or NULL. */
static const Node *first_difference(const Node *a, const Node *b) {
    if (a->kind != b->kind || strcmp(a->text, b->text) != 0 ||
        (a->key && b->key && strcmp(a->key, b->key) != 0))
        return a;
    for (int i = 0; i < a->count && i < b->count; i++) {
        const Node *different = first_difference(a->items[i], b->items[i]);
        if (different)
            return different;
    }
    return a->count == b->count ? NULL : a;
}

Node *parse_indented(Guard *guard, const char *text, const char *source) {
    Node *root = NULL;
    wlspic_status status = parse_document(guard->arena, text, source, true, &root, guard->error);
    if (status == WLSPIC_OK)
        return root;
    root = NULL;
    for (int width = 2; width <= 8 && strchr(text, '\t'); width *= 2) {
        const char *spaced = expand_tabs(guard, text, width);
        Node *reading = NULL;
        if (strcmp(spaced, text) == 0)
            break;
        /* If no width will do, a fault of another kind is reported as the narrowest meets it. */
        wlspic_error *error = width == 2 ? guard->error : NULL;
        if (parse_document(guard->arena, spaced, source, true, &reading, error) != WLSPIC_OK)
            continue;
        const Node *different = root ? first_difference(root, reading) : NULL;
        if (different)
            reject(guard, different->key_where,
                   "what belongs under this depends on the width of a tab; indent with spaces");
        root = root ? root : reading;
    }
    require_success(guard, root ? WLSPIC_OK : status);
    return root;
}
