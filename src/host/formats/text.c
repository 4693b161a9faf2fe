#include "text.h"

#include "host/support/files.h"
#include "host/support/locale.h"

#include <ctype.h>
#include <errno.h>
#include <glob.h>
#include <iconv.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

Bytes load_file(Guard *guard, const char *path, Location named_at) {
    const off_t largest = INT32_MAX;
    struct stat status;
    if (stat(path, &status) != 0)
        reject(guard, named_at, "cannot open %s: %s", path, strerror(errno));
    if (!S_ISREG(status.st_mode) || status.st_size > largest)
        reject(guard, named_at, "cannot read %s: it must be an ordinary file of at most 2 GB",
               path);
    Bytes bytes = {allocate(guard, status.st_size + 1, 1), status.st_size};
    FILE *file = fopen(path, "rb");
    bool is_whole = file && fread(bytes.data, 1, bytes.size, file) == bytes.size;
    int cause = errno;
    if (file)
        fclose(file);
    if (!is_whole)
        reject(guard, named_at, "cannot read %s: %s", path, strerror(cause));
    return bytes;
}

char *read_text(Guard *guard, const char *path) {
    return access(path, F_OK) == 0 ? load_file(guard, path, (Location){0}).data : NULL;
}

/* To UTF-8, which takes at most 3 bytes for each of any encoding's. */
static Bytes convert(Guard *guard, const char *encoding, Bytes from) {
    size_t room = 3 * from.size;
    char *const start = allocate(guard, room + 1, 1);
    char *to = start;
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        reject(guard, (Location){0}, "this system cannot read %s; save the file as UTF-8",
               encoding);
    while (from.size > 0 && iconv(converter, &from.data, &from.size, &to, &room) == (size_t)-1) {
        to = stpcpy(to, NO_CHARACTER);
        room -= strlen(NO_CHARACTER);
        from.data++;
        from.size--;
    }
    iconv_close(converter);
    return (Bytes){start, to - start};
}

/* By its byte-order mark or, as YAML has it, by the zeros in a first character that is ASCII. */
static const char *wide_encoding(Bytes bytes) {
    if (bytes.size < 4)
        return NULL;
    const char *c = bytes.data;
    if (!c[0] && !c[1])
        return "UTF-32BE";
    if (!c[2] && !c[3])
        return "UTF-32LE";
    if (!c[0] || strncmp(c, "\xfe\xff", 2) == 0)
        return "UTF-16BE";
    return !c[1] || strncmp(c, "\xff\xfe", 2) == 0 ? "UTF-16LE" : NULL;
}

char *as_text(Guard *guard, Bytes bytes) {
    const char *encoding = wide_encoding(bytes);
    if (encoding)
        bytes = convert(guard, encoding, bytes);
    if (strlen(bytes.data) != bytes.size || (encoding && strstr(bytes.data, NO_CHARACTER)))
        return NULL;
    return bytes.data + (strncmp(bytes.data, "\xef\xbb\xbf", 3) == 0 ? 3 : 0);
}

char *mend_utf8(Guard *guard, const char *text) {
    return convert(guard, "UTF-8", (Bytes){(char *)text, strlen(text)}).data;
}

const char *look_alike_hint(const char *text) {
    if (strstr(text, "\u00a0"))
        return "; it has a no-break space (U+00A0) where a plain one is needed";
    return strstr(text, "\u2212") || strstr(text, "\u2013")
               ? "; it has a typeset dash where a plain - is needed"
               : "";
}

bool parse_number(const char *text, double *value) {
    char copy[LONGEST_NUMBER + 1];
    size_t length = strlen(text);
    if (length == 0 || length >= sizeof copy || strspn(text, "0123456789+-.eEdD") != length)
        return false;
    for (size_t i = 0; i <= length; i++)
        copy[i] = (char)(text[i] == 'd' || text[i] == 'D' ? 'e' : text[i]);
    locale_t locale = enter_c_locale();
    char *end;
    *value = strtod(copy, &end);
    leave_c_locale(locale);
    return *end == '\0' && isfinite(*value);
}

/* Runs of digits compare as numbers, with or without leading zeros. */
static int compare_naturally(const void *first, const void *second) {
    const char *a = *(const char *const *)first;
    const char *b = *(const char *const *)second;
    while (*a || *b) {
        if (isdigit((unsigned char)*a) && isdigit((unsigned char)*b)) {
            unsigned long long x = strtoull(a, (char **)&a, 10);
            unsigned long long y = strtoull(b, (char **)&b, 10);
            if (x != y)
                return x < y ? -1 : 1;
        } else if (*a++ != *b++) {
            return (unsigned char)a[-1] - (unsigned char)b[-1];
        }
    }
    return 0;
}

/* The number at the first place where two names differ, in the second less that in the first. */
static double number_step(const char *a, const char *b) {
    size_t same = 0;
    while (a[same] && a[same] == b[same])
        same++;
    while (same > 0 && isdigit((unsigned char)a[same - 1]))
        same--;
    return (double)strtoull(b + same, NULL, 10) - (double)strtoull(a + same, NULL, 10);
}

/* Only the last part of a path is a pattern. */
static char *escape_folders(Guard *guard, const char *pattern, const char *name) {
    char *escaped = allocate(guard, 2 * strlen(pattern) + 1, 1);
    for (char *to = escaped; *pattern; *to++ = *pattern++)
        if (pattern < name && strchr("*?[\\", *pattern))
            *to++ = '\\';
    return escaped;
}

Paths match_files(Guard *guard, const char *pattern, Location named_at) {
    const char *name = base_name(pattern);
    glob_t found = {.gl_pathc = 1, .gl_pathv = (char **)&pattern};
    bool is_pattern = strpbrk(name, "*?") != NULL;
    if (is_pattern && glob(escape_folders(guard, pattern, name), GLOB_NOSORT, NULL, &found) != 0)
        reject(guard, named_at, "no file matches %s", pattern);
    Paths paths = {(int)found.gl_pathc, allocate(guard, found.gl_pathc, sizeof(char *))};
    for (int i = 0; i < paths.count; i++)
        paths.path[i] = print_text(guard, "%s", found.gl_pathv[i]);
    if (is_pattern)
        globfree(&found);
    qsort(paths.path, paths.count, sizeof *paths.path, compare_naturally);
    for (int i = 2; i < paths.count; i++)
        if (number_step(paths.path[i - 1], paths.path[i]) !=
            number_step(paths.path[0], paths.path[1]))
            reject(
                guard, named_at,
                "the slices are not evenly numbered, as if one were missing or stray: %s follows "
                "%s, but %s follows %s. If that is meant, give a list of the files",
                base_name(paths.path[1]), base_name(paths.path[0]), base_name(paths.path[i]),
                base_name(paths.path[i - 1]));
    return paths;
}
