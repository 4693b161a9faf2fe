/* Lists of valid names, ended by NULL. */
#ifndef SUPPORT_NAMES_H
#define SUPPORT_NAMES_H

#include <stdbool.h>

/* The index of `name`, or -1. */
int find_name(const char *const *names, const char *name);

enum { LONGEST_WORD = 48 };
/* Whether it is a letter, then letters, digits and _: safe in any file or program. */
bool is_plain_word(const char *text);

typedef struct {
    char text[600];
} Suggestion;

/* "did you mean 'x'? Valid here: x, y, z", with the name nearest to `wrong`. */
Suggestion suggest_name(const char *const *names, const char *wrong);

#endif
