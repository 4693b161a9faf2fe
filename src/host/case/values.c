#include "values.h"

#include "host/formats/text.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

void reject_value(const Reader *reader, const Node *node, const char *format, ...) {
    wlspic_error cause;
    va_list arguments;
    va_start(arguments, format);
    write_message(&cause, (Location){0}, format, arguments);
    va_end(arguments);
    reject(reader->guard, node->where, "%s %s", node_path(reader->guard, node), cause.message);
}

static const char *describe(const Reader *reader, const Node *node) {
    if (node->kind == NODE_SCALAR)
        return *node->text ? print_text(reader->guard, "'%.60s'", node->text) : "nothing";
    return node->kind == NODE_LIST ? print_text(reader->guard, "a list of %d", node->count)
                                   : "a map of keys";
}

void expect_kind(const Reader *reader, const Node *node, NodeKind kind) {
    static const char *const kinds[] = {"a single value", "a list", "a map of keys and values"};
    if (node->kind != kind)
        reject_value(reader, node, "must be %s, not %s", kinds[kind], describe(reader, node));
}

const Node *expect_keys(const Reader *reader, const Node *node, const char *const *keys) {
    if (!node)
        return NULL;
    expect_kind(reader, node, NODE_MAP);
    for (int i = 0; i < node->count; i++) {
        const Node *item = node->items[i];
        if (find_name(keys, item->key) < 0)
            reject(reader->guard, item->key_where, "unknown key '%.100s' in %s%s; %s", item->key,
                   node_path(reader->guard, node), look_alike_hint(item->key),
                   suggest_name(keys, item->key).text);
    }
    return node;
}

const Node *require_key(const Reader *reader, const Node *map, const char *key) {
    const Node *node = find_key(map, key);
    if (!node)
        reject_value(reader, map, "needs the key '%s'", key);
    return node;
}

const char **key_names(const Reader *reader, const Node *map) {
    int count = map ? map->count : 0;
    const char **names = allocate(reader->guard, count + 1, sizeof *names);
    for (int i = 0; i < count; i++)
        names[i] = map->items[i]->key;
    return names;
}

Term *read_moving_field(Reader *reader, const Node *node) {
    if (node->kind != NODE_SCALAR || !*node->text)
        reject_value(reader, node, "must be a number or an expression, not %s",
                     describe(reader, node));
    Location start = node->where;
    start.column += node->quoted;
    return parse_expression(reader->graph, &reader->scope, node->text, start);
}

Term *read_field(Reader *reader, const Node *node) {
    Term *term = read_moving_field(reader, node);
    if (term->depends >> VARIABLE_POSITION)
        reject_value(reader, node,
                     "has the current position x, y or z, which only the value of a load or a body "
                     "force may have; the reference position is X, Y, Z");
    return term;
}

void read_history_vector(Reader *reader, const Node *node, Term *vector[3]) {
    read_field_vector(reader, node, vector);
    for (int k = 0; k < reader->scope.dimension; k++)
        if (vector[k]->depends & ~(1U << VARIABLE_TIME))
            reject_value(reader, node, "may depend only on t");
}

double read_number(Reader *reader, const Node *node) {
    const Term *term = read_field(reader, node);
    if (term->op != OP_CONSTANT)
        reject_value(reader, node, "must be a constant, but %s depends on position or time",
                     describe(reader, node));
    if (!isfinite(term->constant))
        reject_value(reader, node, "must be a finite number, but %s is not",
                     describe(reader, node));
    return term->constant;
}

double read_positive(Reader *reader, const Node *node) {
    double value = read_number(reader, node);
    if (value <= 0)
        reject_value(reader, node, "must be greater than 0, not %g", value);
    return value;
}

double read_in_range(Reader *reader, const Node *node, double low, double high, double fallback) {
    double value = node ? read_number(reader, node) : fallback;
    if (node && (value < low || value > high))
        reject_value(reader, node, "must be from %g to %g, not %g", low, high, value);
    return value;
}

int read_integer(Reader *reader, const Node *node, int low, int high, int fallback) {
    double value = read_in_range(reader, node, low, high, fallback);
    if (node && fabs(value - round(value)) > 1e-9)
        reject_value(reader, node, "must be a whole number, not %g", value);
    return (int)round(value);
}

const Node *component_node(const Reader *reader, const Node *node, int axis) {
    int dimension = reader->scope.dimension;
    if (dimension == 1 && node->kind == NODE_SCALAR)
        return node;
    if (node->kind != NODE_LIST || node->count != dimension)
        reject_value(reader, node, "must be a list of %d, one for each axis, not %s", dimension,
                     describe(reader, node));
    return node->items[axis];
}

void read_vector(Reader *reader, const Node *node, double vector[3]) {
    for (int k = 0; k < 3; k++)
        vector[k] =
            k < reader->scope.dimension ? read_number(reader, component_node(reader, node, k)) : 0;
}

void read_field_vector(Reader *reader, const Node *node, Term *vector[3]) {
    for (int k = 0; k < reader->scope.dimension; k++)
        vector[k] = read_field(reader, component_node(reader, node, k));
}

const char *read_path(const Reader *reader, const Node *node) {
    if (node->kind != NODE_SCALAR || !*node->text)
        reject_value(reader, node, "must be the name of a file, not %s", describe(reader, node));
    return print_text(reader->guard, "%s", resolve_path(reader->input, node->text).text);
}

static bool is_taken(const Reader *reader, const char *label) {
    for (int i = 0; i < reader->label_count; i++)
        if (strcmp(reader->labels[i], label) == 0)
            return true;
    return false;
}

const char *read_label(Reader *reader, const Node *node, const char *fallback) {
    if (node && (node->kind != NODE_SCALAR || !is_plain_word(node->text)))
        reject_value(reader, node,
                     "starts the names of columns, so must be a letter and at most %d letters, "
                     "digits and _, not %s",
                     LONGEST_WORD - 1, describe(reader, node));
    const char *label = print_text(reader->guard, "%s", node ? node->text : fallback);
    if (node && is_taken(reader, label))
        reject_value(reader, node, "is '%s', which already names other columns", label);
    while (is_taken(reader, label))
        label = print_text(reader->guard, "%s_", label);
    reader->labels = grow(reader->guard, reader->labels, reader->label_count, sizeof label);
    return reader->labels[reader->label_count++] = label;
}

int read_choice(const Reader *reader, const Node *node, const char *const *names, int fallback) {
    if (!node)
        return fallback;
    int index = node->kind == NODE_SCALAR ? find_word(names, node->text) : -1;
    if (index < 0)
        reject_value(reader, node, "cannot be %s; %s", describe(reader, node),
                     suggest_name(names, node->text).text);
    return index;
}

bool read_switch(const Reader *reader, const Node *node, bool fallback) {
    static const char *const yaml_words[] = {"false", "true", "no", "yes", "off", "on"};
    for (int i = 0; node && i < 6; i++)
        if (strcasecmp(node->text, yaml_words[i]) == 0)
            return i % 2;
    return read_choice(reader, node, NAMES("false", "true"), fallback);
}

static Term *parameter_term(Reader *reader, int index, Location used_at) {
    enum { MAX_DEPTH = 64 };
    const Node *node = reader->parameters->items[index];
    if (reader->parameter_is_open[index])
        reject(reader->guard, used_at, "the parameter '%s' is defined in terms of itself",
               node->key);
    if (!reader->parameter_terms[index]) {
        if (++reader->parameter_depth > MAX_DEPTH)
            reject(reader->guard, used_at,
                   "more than %d parameters in a row use later ones; define them before their use",
                   MAX_DEPTH);
        reader->parameter_is_open[index] = true;
        reader->parameter_terms[index] = read_field(reader, node);
        reader->parameter_is_open[index] = false;
        reader->parameter_depth--;
    }
    return reader->parameter_terms[index];
}

static Term *use_parameter(void *context, int index, Location used_at) {
    Reader *reader = context;
    reader->parameter_is_used[index] = true;
    return parameter_term(reader, index, used_at);
}

void read_parameters(Reader *reader, const Node *parameters) {
    if (parameters)
        expect_kind(reader, parameters, NODE_MAP);
    int count = parameters ? parameters->count : 0;
    reader->parameters = parameters;
    reader->parameter_terms = allocate(reader->guard, count, sizeof(Term *));
    reader->parameter_is_open = allocate(reader->guard, count, sizeof(bool));
    reader->parameter_is_used = allocate(reader->guard, count, sizeof(bool));
    reader->scope.names = key_names(reader, parameters);
    reader->scope.resolve = use_parameter;
    reader->scope.context = reader;
    for (int i = 0; i < count; i++) {
        const Node *node = parameters->items[i];
        if (!is_free_name(node->key))
            reject(reader->guard, node->key_where,
                   "'%s' cannot name a parameter: use letters, digits and _, and not X, Y, Z, t "
                   "or pi",
                   node->key);
    }
}

void check_parameters(Reader *reader) {
    for (int i = 0; reader->parameters && i < reader->parameters->count; i++)
        parameter_term(reader, i, reader->parameters->items[i]->where);
}

void reject_stray_parameters(const Reader *reader) {
    const Node *parameters = reader->parameters;
    for (int i = 0; parameters && i < parameters->count; i++) {
        const Node *node = parameters->items[i];
        if (!node->added || reader->parameter_is_used[i])
            continue;
        const char **earlier = key_names(reader, parameters);
        earlier[i] = NULL;
        reject(reader->guard, node->where, "the case neither has nor uses a parameter '%s'; %s",
               node->key, suggest_name(earlier, node->key).text);
    }
}

void fill_zeros(Reader *reader, Term **terms, int count) {
    for (int i = 0; i < count; i++)
        terms[i] = constant_term(reader->graph, 0);
}
