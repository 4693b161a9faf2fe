/* Lists of valid names, ended by NULL. */
#ifndef SUPPORT_NAMES_H
#define SUPPORT_NAMES_H

/* The index of `name`, or -1. */
int find_name(const char *const *names, const char *name);

typedef struct {
    char text[600];
} Suggestion;

/* "did you mean 'x'? Valid here: x, y, z", with the name nearest to `wrong`. */
Suggestion suggest_name(const char *const *names, const char *wrong);

#endif
