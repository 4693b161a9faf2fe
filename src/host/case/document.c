/* The tree of a case. */
#include "document.h"
#include "host/support/names.h"

#include <ctype.h>
#include <string.h>

Node *new_node(Guard *guard, NodeKind kind, Location where) {
    Node *node = allocate(guard, 1, sizeof *node);
    *node = (Node){.kind = kind, .where = where, .key_where = where, .text = ""};
    return node;
}

void append_node(Guard *guard, Node *parent, Node *item) {
    parent->items = grow(guard, parent->items, parent->count, sizeof(Node *));
    parent->items[parent->count++] = item;
    item->parent = parent;
}

Node *find_key(const Node *map, const char *key) {
    for (int i = 0; map && map->kind == NODE_MAP && i < map->count; i++)
        if (strcmp(map->items[i]->key, key) == 0)
            return map->items[i];
    return NULL;
}

const char *node_path(Guard *guard, const Node *node) {
    const Node *parent = node->parent;
    if (!parent)
        return "the case";
    int index = 0;
    while (parent->items[index] != node)
        index++;
    const char *own = parent->kind == NODE_MAP ? node->key : print_text(guard, "%d", index);
    return parent->parent ? print_text(guard, "%s.%s", node_path(guard, parent), own) : own;
}

/* The user's own names are left as they are: parameters R and r are two. */
const char *fold_key(Guard *guard, const Node *map, const char *key) {
    if (map->parent && !map->parent->parent &&
        find_name(NAMES("parameters", "materials", "tables"), map->key) >= 0)
        return key;
    char *folded = print_text(guard, "%s", key);
    for (char *c = folded; *c; c++)
        *c = (char)tolower((unsigned char)*c);
    return folded;
}

void fold_keys(Guard *guard, Node *node) {
    for (int i = 0; i < node->count; i++) {
        Node *item = node->items[i];
        const char *key = node->kind == NODE_MAP ? fold_key(guard, node, item->key) : NULL;
        if (key && strcmp(key, item->key) != 0) {
            if (find_key(node, key))
                reject(guard, item->key_where, "the key '%.100s' is given twice, also on line %d",
                       key, find_key(node, key)->key_where.line);
            item->key = key;
        }
        fold_keys(guard, item);
    }
}

bool names_file(const Node *node) {
    const Node *entry = node->parent && node->parent->kind == NODE_LIST ? node->parent : node;
    return node->kind == NODE_SCALAR && entry->key && strcmp(entry->key, "file") == 0 &&
           entry->parent && entry->parent->parent && entry->parent->parent->parent;
}

Path resolve_path(const wlspic_case *input, const char *path) {
    return *path == '/' ? make_path("%s", path) : make_path("%s/%s", input->folder, path);
}
