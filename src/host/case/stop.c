/* `time.stop`: an expression whose variables are columns of the history. */
#include "sections.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

static bool is_in_name(char c) {
    return isalnum((unsigned char)c) || c == '_';
}

/* Only the driver knows which columns there are, so any name that means nothing else is taken for
 * one. */
static void list_columns(const Reader *reader, const Node *node, StopCondition *stop) {
    int count = 0;
    for (const char *text = node->text; *text; text++) {
        int length = 0;
        while (is_in_name(text[length]) || (length > 0 && text[length] == '.'))
            length++;
        const char *name = print_text(reader->guard, "%.*s", length, text);
        const bool is_call = text[length + strspn(text + length, " ")] == '(';
        text += length > 0 ? length - 1 : 0;
        if (!isalpha((unsigned char)*name) || is_call || strcasecmp(name, "pi") == 0 ||
            find_name(reader->scope.names, name) >= 0 || find_name(stop->columns, name) >= 0)
            continue;
        if (count == VARIABLE_POSITION)
            reject_value(reader, node, "may name %d columns of the history, and '%s' is one more",
                         count, name);
        stop->columns[count++] = name;
    }
}

void read_stop_condition(Reader *reader, const Node *node, Problem *problem) {
    if (!node)
        return;
    expect_kind(reader, node, NODE_SCALAR);
    list_columns(reader, node, &problem->time.stop);
    reader->scope.variable_names = problem->time.stop.columns;
    Term *test = read_field(reader, node);
    reader->scope.variable_names = NULL;
    if (!test->depends)
        reject_value(reader, node,
                     "must be a condition on columns of the history, such as 'tip_uy < -0.5'");
    problem->time.stop.test = compile_terms(reader->graph, &test, 1);
    problem->time.stop.where = node->where;
}
