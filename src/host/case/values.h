/* Typed values from a document's nodes. Each function rejects, with the user's line, what is not
 * of its type. */
#ifndef CASE_VALUES_H
#define CASE_VALUES_H

#include "document.h"
#include "host/expression/expression.h"
#include "host/support/names.h"

typedef struct {
    Guard *guard;
    const wlspic_case *input;
    Graph *graph;
    Scope scope;
    const Node *parameters;
    Term **parameter_terms;
    bool *parameter_is_open, *parameter_is_used;
    int parameter_depth;
    const char **labels; /* that start the names of history columns */
    int label_count;
    const char **warnings; /* about the files that the case names */
    int warning_count;
    Term *gravity[3];     /* if the bodies' own programs are to have it; otherwise NULL */
    Term *incoming[6][3]; /* the velocity of the wave that each absorbing wall lets in */
} Reader;

/* Makes `parameters`, which may be NULL, known to expressions. They may name each other. */
void read_parameters(Reader *reader, const Node *parameters);
/* Reads those that nothing has used yet. */
void check_parameters(Reader *reader);
/* Catches an override whose misspelt name made a new parameter. Call it last. */
void reject_stray_parameters(const Reader *reader);

/* "PATH " and the text, at the value. */
PRINTF_LIKE(3)
_Noreturn void reject_value(const Reader *reader, const Node *node, const char *format, ...);

void expect_kind(const Reader *reader, const Node *node, NodeKind kind);
/* Checks that `node`, unless NULL, is a map with none but these keys, and returns it. */
const Node *expect_keys(const Reader *reader, const Node *node, const char *const *keys);
__attribute__((returns_nonnull)) const Node *require_key(const Reader *reader, const Node *map,
                                                         const char *key);
/* A map's keys, ended by NULL. */
const char **key_names(const Reader *reader, const Node *map);

Term *read_field(Reader *reader, const Node *node);
/* It may also depend on the current position. */
Term *read_moving_field(Reader *reader, const Node *node);
double read_number(Reader *reader, const Node *node);
double read_positive(Reader *reader, const Node *node);
/* Lists of one value for each axis. In 1D the brackets may be left out. */
void read_vector(Reader *reader, const Node *node, double vector[3]);
void read_field_vector(Reader *reader, const Node *node, Term *vector[3]);
/* It may depend on the time alone. */
void read_history_vector(Reader *reader, const Node *node, Term *vector[3]);

/* Of axis `axis`, in such a list. */
const Node *component_node(const Reader *reader, const Node *node, int axis);
/* An absolute path. */
const char *read_path(const Reader *reader, const Node *node);

/* These give `fallback` if `node` is NULL. */
double read_in_range(Reader *reader, const Node *node, double low, double high, double fallback);
int read_integer(Reader *reader, const Node *node, int low, int high, int fallback);
int read_choice(const Reader *reader, const Node *node, const char *const *names, int fallback);
/* A name to start history columns with: a word that nothing else has taken. */
const char *read_label(Reader *reader, const Node *node, const char *fallback);
bool read_switch(const Reader *reader, const Node *node, bool fallback);

void fill_zeros(Reader *reader, Term **terms, int count);

#endif
