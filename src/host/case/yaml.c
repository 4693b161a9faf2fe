/* Reading YAML with libyaml. */
#include "document.h"
#include "host/formats/text.h"

#include <ctype.h>
#include <string.h>
#include <yaml.h>

/* The last keeps the searches for a key or an anchor short. */
enum { MAX_NESTING = 64, MAX_NODES = 1000000, MAX_TEXT_BYTES = 32 << 20, MAX_NAMES = 10000 };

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
    size_t text_bytes;
    Anchor *anchors;
    Node *root;
} Loader;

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
    const char *hint = look_alike_hint(loader->text);
    if (strstr(problem, "cannot start any token"))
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

static void count_text(Loader *loader, const char *text) {
    loader->text_bytes += text ? strlen(text) : 0;
    if (loader->text_bytes > MAX_TEXT_BYTES)
        reject(loader->guard, locate(loader, loader->event.start_mark),
               "the case is too large: with aliases expanded it may have %d MB of text",
               MAX_TEXT_BYTES >> 20);
}

/* An alias is a copy, so that an override changes one place only. */
static Node *copy_node(Loader *loader, const Node *original, int depth) {
    Node *copy = counted_node(loader, original->kind, depth);
    *copy = *original;
    copy->count = 0;
    count_text(loader, copy->text);
    count_text(loader, copy->key);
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
            strlen(last->text) < 4096) {
            last->text = print_text(loader->guard, "%s, %s", last->text, item->text);
            count_text(loader, last->text);
        } else {
            append_node(loader->guard, list, item);
        }
    }
}

static void add_entry(const Loader *loader, Node *map, Node *value) {
    if (map->count == MAX_NAMES)
        reject(loader->guard, value->key_where, "the case is too large: a map may have %d keys",
               MAX_NAMES);
    append_node(loader->guard, map, value);
}

/* YAML's `<<: *base` gives a map those keys of another, or of a list of others, that it lacks. */
static void merge_into(const Loader *loader, Node *map, const Node *base) {
    if (base->kind == NODE_SCALAR)
        reject(loader->guard, base->where, "'<<' takes the alias of a map, as in <<: *steel");
    for (int i = 0; i < base->count; i++)
        if (base->kind == NODE_LIST)
            merge_into(loader, map, base->items[i]);
        else if (!find_key(map, base->items[i]->key))
            add_entry(loader, map, base->items[i]);
}

static void load_map(Loader *loader, Node *map, int depth) {
    Node *bases = new_node(loader->guard, NODE_LIST, map->where);
    while (next_event(loader) != YAML_MAPPING_END_EVENT) {
        const Node *key = load_node(loader, depth + 1);
        if (key->kind != NODE_SCALAR)
            reject(loader->guard, key->where, "a key must be a plain name");
        const Node *earlier = find_key(map, key->text);
        if (earlier)
            reject(loader->guard, key->where, "the key '%.100s' is given twice, first on line %d",
                   key->text, earlier->key_where.line);
        if (map->flow && map->count && has_open_bracket(map->items[map->count - 1]))
            reject(loader->guard, map->items[map->count - 1]->where,
                   "a '(' is still open at the next comma; inside { }, quote an expression that "
                   "has a comma");
        next_event(loader);
        Node *value = load_node(loader, depth + 1);
        if (map->flow && isdigit((unsigned char)*key->text) && value->kind == NODE_SCALAR &&
            !*value->text)
            reject(loader->guard, key->where,
                   "'%.100s' stands alone after a comma; numbers take a decimal point", key->text);
        value->key = key->text;
        value->key_where = key->where;
        add_entry(loader, !key->quoted && strcmp(key->text, "<<") == 0 ? bases : map, value);
    }
    merge_into(loader, map, bases);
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
        count_text(loader, node->text);
        if (strstr(node->text, NO_CHARACTER))
            reject(loader->guard, node->where,
                   "'%.100s' has a letter in some other encoding; save the file as UTF-8",
                   node->text);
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
        if (loader->anchor_count == MAX_NAMES)
            reject(loader->guard, node->where, "the case is too large: it may have %d anchors",
                   MAX_NAMES);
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

wlspic_status parse_document(Arena *arena, const char *text, const char *source, bool has_lines,
                             Node **root, wlspic_error *error) {
    Loader loader = {.text = text, .source = source, .has_lines = has_lines};
    if (!yaml_parser_initialize(&loader.parser))
        return out_of_memory(error);
    yaml_parser_set_input_string(&loader.parser, (const unsigned char *)text, strlen(text));
    wlspic_status status = guarded_call(arena, error, load_stream, &loader);
    yaml_event_delete(&loader.event);
    yaml_parser_delete(&loader.parser);
    *root = loader.root;
    return status;
}
