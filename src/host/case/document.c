/* Reading YAML with libyaml. */
#include "document.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <yaml.h>

enum { MAX_FILE_BYTES = 16 << 20, MAX_NESTING = 64, MAX_NODES = 1000000 };

typedef struct {
    const char *name;
    const Node *node;
} Anchor;

typedef struct {
    Guard *guard;
    yaml_parser_t parser;
    yaml_event_t event;
    const char *text;
    const char *source;
    bool has_lines;
    int nodes, anchor_count;
    Anchor *anchors;
    Node *root;
} Loader;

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

static Location locate(const Loader *loader, yaml_mark_t mark) {
    return (Location){loader->source, loader->has_lines ? (int)mark.line + 1 : 0,
                      (int)mark.column + 1};
}

static _Noreturn void reject_syntax(const Loader *loader) {
    const yaml_parser_t *parser = &loader->parser;
    yaml_mark_t mark = parser->problem_mark;
    const char *problem = parser->problem ? parser->problem : "out of memory";
    if (parser->error == YAML_READER_ERROR) { /* which gives only an offset */
        for (size_t i = 0; i < parser->problem_offset; i++) {
            mark.line += loader->text[i] == '\n';
            mark.column = loader->text[i] == '\n' ? 0 : mark.column + 1;
        }
        reject(loader->guard, locate(loader, mark), "%s; a case is a text file, saved as UTF-8",
               problem);
    }
    const char *hint = "";
    if (parser->encoding == YAML_UTF8_ENCODING && strstr(problem, "cannot start any token"))
        hint = "; indent with spaces, not tabs, and quote a value that starts with @, ` or %";
    if (parser->context && loader->has_lines)
        reject(loader->guard, locate(loader, mark), "not valid YAML: %s, %s from line %d%s",
               problem, parser->context, (int)parser->context_mark.line + 1, hint);
    reject(loader->guard, locate(loader, mark), "not valid YAML: %s%s", problem, hint);
}

static yaml_event_type_t next_event(Loader *loader) {
    yaml_event_delete(&loader->event);
    if (!yaml_parser_parse(&loader->parser, &loader->event))
        reject_syntax(loader);
    return loader->event.type;
}

static Node *counted_node(Loader *loader, NodeKind kind, int depth) {
    Location where = locate(loader, loader->event.start_mark);
    if (++loader->nodes > MAX_NODES || depth > MAX_NESTING)
        reject(loader->guard, where,
               "the case is too large: with aliases expanded it may have %d values, %d deep",
               MAX_NODES, MAX_NESTING);
    return new_node(loader->guard, kind, where);
}

/* An alias is a copy, so that an override changes one place only. */
static Node *copy_node(Loader *loader, const Node *original, int depth) {
    Node *copy = counted_node(loader, original->kind, depth);
    *copy = *original;
    copy->count = 0;
    for (int i = 0; i < original->count; i++)
        append_node(loader->guard, copy, copy_node(loader, original->items[i], depth + 1));
    return copy;
}

static Node *load_alias(Loader *loader, int depth) {
    const char *name = (const char *)loader->event.data.alias.anchor;
    for (int i = loader->anchor_count - 1; i >= 0; i--)
        if (strcmp(loader->anchors[i].name, name) == 0)
            return copy_node(loader, loader->anchors[i].node, depth);
    reject(loader->guard, locate(loader, loader->event.start_mark),
           "the alias *%s has no anchor &%s before it", name, name);
}

static bool has_open_bracket(const Node *node) {
    int open = 0;
    for (const char *c = node->text; *c; c++)
        open += (*c == '(') - (*c == ')');
    return open > 0 && !node->quoted;
}

static Node *load_node(Loader *loader, int depth);

static void load_list(Loader *loader, Node *list, int depth) {
    while (next_event(loader) != YAML_SEQUENCE_END_EVENT) {
        Node *item = load_node(loader, depth + 1);
        Node *last = list->count ? list->items[list->count - 1] : NULL;
        /* YAML splits [min(a, b), 0] at both commas. */
        if (list->flow && last && has_open_bracket(last) && item->kind == NODE_SCALAR &&
            strlen(last->text) < 4096)
            last->text = print_text(loader->guard, "%s, %s", last->text, item->text);
        else
            append_node(loader->guard, list, item);
    }
}

static void load_map(Loader *loader, Node *map, int depth) {
    while (next_event(loader) != YAML_MAPPING_END_EVENT) {
        const Node *key = load_node(loader, depth + 1);
        if (key->kind != NODE_SCALAR)
            reject(loader->guard, key->where, "a key must be a plain name");
        const Node *earlier = find_key(map, key->text);
        if (earlier)
            reject(loader->guard, key->where, "the key '%s' is given twice, first on line %d",
                   key->text, earlier->key_where.line);
        if (map->flow && map->count && has_open_bracket(map->items[map->count - 1]))
            reject(loader->guard, map->items[map->count - 1]->where,
                   "a '(' is still open at the next comma; inside { }, quote an expression that "
                   "has a comma");
        next_event(loader);
        Node *value = load_node(loader, depth + 1);
        value->key = key->text;
        value->key_where = key->where;
        append_node(loader->guard, map, value);
    }
}

static const char *anchor_name(const Loader *loader) {
    const yaml_event_t *event = &loader->event;
    const yaml_char_t *name = event->data.scalar.anchor;
    if (event->type == YAML_SEQUENCE_START_EVENT)
        name = event->data.sequence_start.anchor;
    if (event->type == YAML_MAPPING_START_EVENT)
        name = event->data.mapping_start.anchor;
    return name ? print_text(loader->guard, "%s", (const char *)name) : NULL;
}

/* The node that starts at the current event. */
static Node *load_node(Loader *loader, int depth) {
    const yaml_event_t *event = &loader->event;
    if (event->type == YAML_ALIAS_EVENT)
        return load_alias(loader, depth);
    const char *anchor = anchor_name(loader);
    Node *node = counted_node(loader, NODE_SCALAR, depth);
    if (event->type == YAML_SCALAR_EVENT) {
        node->text = print_text(loader->guard, "%s", (const char *)event->data.scalar.value);
        node->quoted = event->data.scalar.style != YAML_PLAIN_SCALAR_STYLE;
    } else if (event->type == YAML_SEQUENCE_START_EVENT) {
        node->kind = NODE_LIST;
        node->flow = event->data.sequence_start.style == YAML_FLOW_SEQUENCE_STYLE;
        load_list(loader, node, depth);
    } else {
        node->kind = NODE_MAP;
        node->flow = event->data.mapping_start.style == YAML_FLOW_MAPPING_STYLE;
        load_map(loader, node, depth);
    }
    if (anchor) {
        loader->anchors =
            grow(loader->guard, loader->anchors, loader->anchor_count, sizeof(Anchor));
        loader->anchors[loader->anchor_count++] = (Anchor){anchor, node};
    }
    return node;
}

static void load_stream(Guard *guard, void *argument) {
    Loader *loader = argument;
    loader->guard = guard;
    loader->source = print_text(guard, "%s", loader->source);
    next_event(loader);
    if (next_event(loader) != YAML_DOCUMENT_START_EVENT)
        reject(guard, locate(loader, (yaml_mark_t){0}), "there is nothing to read");
    next_event(loader);
    loader->root = load_node(loader, 0);
    next_event(loader);
    if (next_event(loader) != YAML_STREAM_END_EVENT)
        reject(guard, locate(loader, loader->event.start_mark),
               "a second YAML document starts here; a file holds one case");
}

wlspic_status parse_document(Arena *arena, const char *text, size_t size, const char *source,
                             bool has_lines, Node **root, wlspic_error *error) {
    Loader loader = {.text = text, .source = source, .has_lines = has_lines};
    if (!yaml_parser_initialize(&loader.parser))
        return out_of_memory(error);
    yaml_parser_set_input_string(&loader.parser, (const unsigned char *)text, size);
    wlspic_status status = guarded_call(arena, error, load_stream, &loader);
    yaml_event_delete(&loader.event);
    yaml_parser_delete(&loader.parser);
    *root = loader.root;
    return status;
}

Path resolve_path(const wlspic_case *input, const char *path) {
    return *path == '/' ? make_path("%s", path) : make_path("%s/%s", input->folder, path);
}

/* Of a file, or the working folder if that is NULL. */
static wlspic_status note_folder(wlspic_case *input, const char *file, wlspic_error *error) {
    const char *slash = file ? strrchr(file, '/') : NULL;
    Path folder = slash ? make_path("%.*s", (int)(slash - file + 1), file) : make_path(".");
    char *absolute = arena_allocate(&input->arena, PATH_MAX);
    if (!absolute)
        return out_of_memory(error);
    if (!realpath(folder.text, absolute))
        memcpy(absolute, folder.text, PATH_MAX);
    input->folder = absolute;
    return WLSPIC_OK;
}

static wlspic_status make_case(const char *text, size_t size, const char *name, bool is_file,
                               wlspic_case **result, wlspic_error *error) {
    wlspic_case *input = calloc(1, sizeof *input);
    if (!input)
        return out_of_memory(error);
    wlspic_status status =
        parse_document(&input->arena, text, size, name, true, &input->root, error);
    if (status == WLSPIC_OK && input->root && input->root->kind != NODE_MAP)
        status = fail_at(error, input->root->where,
                         "this is not a case: expected keys such as 'grid:' and 'bodies:'");
    if (status == WLSPIC_OK)
        status = note_folder(input, is_file ? name : NULL, error);
    if (status == WLSPIC_OK)
        *result = input;
    else
        wlspic_case_free(input);
    return status;
}

wlspic_status wlspic_case_parse(const char *text, const char *name, wlspic_case **result,
                                wlspic_error *error) {
    *result = NULL;
    return make_case(text, strlen(text), name ? name : "case", false, result, error);
}

wlspic_status wlspic_case_load(const char *path, wlspic_case **result, wlspic_error *error) {
    *result = NULL;
    Location file_only = {path, 0, 0};
    FILE *file = fopen(path, "rb");
    if (!file)
        return fail_at(error, file_only, "cannot open the case: %s", strerror(errno));
    char *text = malloc(MAX_FILE_BYTES + 1);
    size_t size = text ? fread(text, 1, MAX_FILE_BYTES + 1, file) : 0;
    wlspic_status status;
    if (!text)
        status = out_of_memory(error);
    else if (ferror(file))
        status = fail_at(error, file_only, "cannot read the case: %s", strerror(errno));
    else if (size > MAX_FILE_BYTES)
        status = fail_at(error, file_only, "a case file may have %d MB", MAX_FILE_BYTES >> 20);
    else
        status = make_case(text, size, path, true, result, error);
    free(text);
    fclose(file);
    return status;
}

void wlspic_case_free(wlspic_case *input) {
    if (input)
        arena_free(&input->arena);
    free(input);
}
