/* Lists of valid names, ended by NULL. */
#ifndef SUPPORT_NAMES_H
#define SUPPORT_NAMES_H

#include <stdbool.h>
#include <stddef.h>

#define NAMES(...) ((const char *const[]){__VA_ARGS__, NULL})

/* The index of `name`, or -1. */
int find_name(const char *const *names, const char *name);

/* Likewise but, if no name is just this, in any letter case, unless that makes two alike. */
int find_word(const char *const *names, const char *word);

enum { LONGEST_WORD = 48 };
/* Whether it is a letter, then letters, digits and _: safe in any file or program. */
bool is_plain_word(const char *text);

typedef struct {
    char text[600];
} Suggestion;

/* "did you mean 'x'? Valid here: x, y, z", with the name nearest to `wrong`. */
Suggestion suggest_name(const char *const *names, const char *wrong);

#endif
