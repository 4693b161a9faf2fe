/* What the readers of users' files share. Their errors go through the guard. */
#ifndef FORMATS_TEXT_H
#define FORMATS_TEXT_H

#include "host/support/guard.h"

typedef struct {
    char *data; /* with a 0 after the last byte */
    size_t size;
} Bytes;

/* `named_at` is where the case names the file. */
Bytes load_file(Guard *guard, const char *path, Location named_at);

/* Drops a byte-order mark, and narrows UTF-16, in place. Returns NULL if it is not text. */
char *as_text(Bytes bytes);

/* Whether all of `text` is a finite number, with a point and in any locale. Fortran's D counts as
 * E. */
bool parse_number(const char *text, double *value);

typedef struct {
    int count;
    const char **path;
} Paths;

/* The files that a name with * or ? matches, in the order of their numbers; or else the name. */
Paths match_files(Guard *guard, const char *pattern, Location named_at);

#endif
