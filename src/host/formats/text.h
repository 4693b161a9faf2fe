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

/* The text of a file, or NULL if there is no such file. */
char *read_text(Guard *guard, const char *path);

/* Drops a byte-order mark, and turns UTF-16 or UTF-32 into UTF-8. Returns NULL if it is not text.
 */
char *as_text(Guard *guard, Bytes bytes);

#define NO_CHARACTER "\xef\xbf\xbd" /* U+FFFD */
/* A copy with NO_CHARACTER for each byte that is not UTF-8. */
char *mend_utf8(Guard *guard, const char *text);

/* Words to add to a message if the text has a character that passes for a space or a minus. */
const char *look_alike_hint(const char *text);

enum { LONGEST_NUMBER = 80 }; /* characters */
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
