/* What the tokens, declarations and instructions of a module are read with. */
#ifndef GPUSIM_PARSER_H
#define GPUSIM_PARSER_H

#include "ptx.h"

enum { TOKEN_BYTES = 2048, CONSTANT_BUCKETS = 1 << 16 };

typedef enum { NAME_REGISTER, NAME_VARIABLE, NAME_GLOBAL } NameKind;

/* `%r<9>` declares one name with a count. */
typedef struct {
    const char *text;
    NameKind kind;
    int count;
    uint64_t value;
} Name;

/* Where a label is defined, or which branch waits for it. Inline assembly repeats labels, so a
 * branch takes the one in its own scope if there is one. */
typedef struct {
    const char *text;
    int instruction, scope;
} Label;

typedef struct {
    Module *module;
    const char *next, *token_start;
    char token[TOKEN_BYTES];
    int name_count, label_count, branch_count;
    Name *names; /* innermost last */
    Label *labels, *branches;
    int scope, scopes;
    int source_file, source_line;
    int constant_at[CONSTANT_BUCKETS]; /* operands, hashed by value */
} Parser;

/* tokens.c */
void advance(Parser *parser);
void skip_line(Parser *parser);
bool at(const Parser *parser, const char *text);
bool accept(Parser *parser, const char *text);
void expect(Parser *parser, const char *text);
char *take_word(Parser *parser);
uint64_t take_number(Parser *parser);
_Noreturn void unexpected(const Parser *parser, const char *what);
/* Fills in a type such as "u32", and returns whether the word is one. */
bool read_type(const char *word, Type *type);

/* decode.c */
void parse_instruction(Parser *parser);

#endif
