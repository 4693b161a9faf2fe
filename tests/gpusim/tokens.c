/* Words and punctuation. */
#include "parser.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

static bool is_word_character(const char *c) {
    return isalnum((unsigned char)*c) || (*c && strchr("_$%.", *c));
}

void advance(Parser *parser) {
    const char *c = parser->next;
    while (isspace((unsigned char)*c) || (c[0] == '/' && c[1] == '/'))
        c += *c == '/' ? strcspn(c, "\n") : 1;
    parser->token_start = c;
    if (*c == '"')
        c += strcspn(c + 1, "\"") + 2;
    else if (is_word_character(c))
        while (is_word_character(c))
            c++;
    else if (*c)
        c++;
    size_t length = c - parser->token_start;
    if (length >= TOKEN_BYTES)
        unexpected(parser, "a shorter word");
    memcpy(parser->token, parser->token_start, length);
    parser->token[length] = '\0';
    parser->next = c;
}

void skip_line(Parser *parser) {
    parser->next += strcspn(parser->next, "\n");
    advance(parser);
}

void unexpected(const Parser *parser, const char *what) {
    give_up("expected %s in the PTX at: %.100s", what, parser->token_start);
}

bool at(const Parser *parser, const char *text) {
    return strcmp(parser->token, text) == 0;
}

bool accept(Parser *parser, const char *text) {
    if (!at(parser, text))
        return false;
    advance(parser);
    return true;
}

void expect(Parser *parser, const char *text) {
    if (!accept(parser, text))
        unexpected(parser, text);
}

char *take_word(Parser *parser) {
    size_t bytes = strlen(parser->token) + 1;
    char *word = memcpy(new_memory(bytes), parser->token, bytes);
    advance(parser);
    return word;
}

/* An integer, or the bits of a float written as 0f... or 0d... */
uint64_t take_number(Parser *parser) {
    bool negative = accept(parser, "-");
    const char *word = parser->token;
    if (!isdigit((unsigned char)*word))
        unexpected(parser, "a number");
    bool is_float = word[0] == '0' && word[1] && strchr("fFdD", word[1]);
    uint64_t value = is_float ? strtoull(word + 2, NULL, 16) : strtoull(word, NULL, 0);
    advance(parser);
    return negative ? -value : value;
}

bool read_type(const char *word, Type *type) {
    if (strcmp(word, "pred") == 0) {
        *type = (Type){'p', 1};
        return true;
    }
    if (!*word || !strchr("busf", *word) || !isdigit((unsigned char)word[1]))
        return false;
    *type = (Type){*word, (int)strtol(word + 1, NULL, 10)};
    return type->bits <= 64 && (type->kind != 'f' || type->bits >= 32);
}
