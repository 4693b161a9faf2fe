/* Setting a dotted key in a document. */
#include "document.h"
#include "host/formats/text.h"
#include "host/support/names.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    Node *root;
    const char *key, *text;
    Location where;
    Node *value;
} Override;

/* An item of a list, by its number or by its `name`. */
static int find_item(Guard *guard, const Node *list, const char *step, Location where) {
    const char **names = allocate(guard, 2 * (size_t)list->count + 1, sizeof *names);
    int *items = allocate(guard, 2 * (size_t)list->count + 1, sizeof *items);
    int count = 0;
    for (int i = 0; i < 2 * list->count; i++) {
        const Node *name = find_key(list->items[i % list->count], "name");
        items[count] = i % list->count;
        if (i < list->count)
            names[count++] = print_text(guard, "%d", i);
        else if (name)
            names[count++] = name->text;
    }
    int found = find_name(names, step);
    if (found < 0)
        reject(guard, where, "%s has no item '%s'; %s", node_path(guard, list), step,
               suggest_name(names, step).text);
    return items[found];
}

/* The index of `step` in a list or map, or the count if a map lacks it. */
static int find_step(Guard *guard, const Node *node, const char *step, Location where) {
    if (node->kind == NODE_SCALAR)
        reject(guard, where, "%s is a single value, so it has no '%s'", node_path(guard, node),
               step);
    if (node->kind == NODE_LIST)
        return find_item(guard, node, step, where);
    int index = 0;
    while (index < node->count && strcmp(node->items[index]->key, step) != 0)
        index++;
    return index;
}

static void apply_override(Guard *guard, void *argument) {
    const Override *override = argument;
    const char *key = override->key;
    size_t length = strlen(key);
    if (length == 0 || length > 256 || *key == '.' || key[length - 1] == '.' || strstr(key, ".."))
        reject(guard, override->where, "the key must be a dotted path, such as grid.cell_size");
    Node *node = override->root;
    for (bool last = false; !last;) {
        length = strcspn(key, ".");
        const char *step = print_text(guard, "%.*s", (int)length, key);
        last = key[length] == '\0';
        key += length + 1;
        if (node->kind == NODE_MAP)
            step = fold_key(guard, node, step);
        int index = find_step(guard, node, step, override->where);
        bool added = index == node->count;
        if (added || last) {
            Node *child = last ? override->value : new_node(guard, NODE_MAP, override->where);
            child->key = step;
            child->parent = node;
            child->added = added || node->items[index]->added;
            if (added)
                append_node(guard, node, child);
            node->items[index] = child;
        }
        node = node->items[index];
    }
    fold_keys(guard, node);
}

static void start_override(Guard *guard, void *argument) {
    Override *override = argument;
    override->where.source = print_text(guard, "--set %s=%s", override->key, override->text);
    if (strstr(mend_utf8(guard, override->where.source), NO_CHARACTER))
        reject(guard, override->where, "this is not UTF-8");
    override->value = new_node(guard, NODE_SCALAR, override->where);
    override->value->text = print_text(guard, "%s", override->text);
}

wlspic_status wlspic_case_set(wlspic_case *input, const char *key, const char *value,
                              wlspic_error *error) {
    Override override = {.root = input->root, .key = key, .text = value};
    TRY(guarded_call(&input->arena, error, start_override, &override));
    /* Anything else is taken as typed: an expression need not be valid YAML. */
    char first = value[strspn(value, " ")];
    if (first && strchr("[{\"'", first))
        TRY(parse_document(&input->arena, value, override.where.source, false, &override.value,
                           error));
    return guarded_call(&input->arena, error, apply_override, &override);
}
