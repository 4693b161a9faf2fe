/* A case file as a tree that remembers where each value was written. */
#ifndef CASE_DOCUMENT_H
#define CASE_DOCUMENT_H

#include "host/support/files.h"
#include "host/support/guard.h"

typedef enum { NODE_SCALAR, NODE_LIST, NODE_MAP } NodeKind;

typedef struct Node Node;
struct Node {
    NodeKind kind;
    Location where;
    const char *text; /* of a scalar */
    bool quoted;
    bool flow;  /* written in brackets or braces */
    bool added; /* by an override, not the file */
    int count;
    Node **items;
    const Node *parent;
    const char *key; /* under which a map holds it */
    Location key_where;
};

struct wlspic_case {
    Arena arena;
    Node *root;
    const char *folder; /* absolute; the paths in the case start from it */
};

/* yaml.c: parses UTF-8 into the arena. With `has_lines` false, locations name only the source. */
wlspic_status parse_document(Arena *arena, const char *text, const char *source, bool has_lines,
                             Node **root, wlspic_error *error);

/* tabs.c: likewise, for a file that may be indented with tabs. */
Node *parse_indented(Guard *guard, const char *text, const char *source);

Node *new_node(Guard *guard, NodeKind kind, Location where);
void append_node(Guard *guard, Node *parent, Node *item);
/* NULL if `map` is NULL or lacks the key. */
Node *find_key(const Node *map, const char *key);
/* As in an override: "bodies.0.shape". */
const char *node_path(Guard *guard, const Node *node);

/* Keys may be written in any letter case. These give them in lower case: one that is meant for
 * `map`, or all those below `node`. */
const char *fold_key(Guard *guard, const Node *map, const char *key);
void fold_keys(Guard *guard, Node *node);

/* Whether it is the name of a file of data. */
bool names_file(const Node *node);
/* A path that the case gives, made absolute. */
Path resolve_path(const wlspic_case *input, const char *path);

#endif
