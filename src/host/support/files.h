/* Writing files so that a reader never finds half of one. */
#ifndef SUPPORT_FILES_H
#define SUPPORT_FILES_H

#include "error.h"

#include <limits.h>
#include <stdio.h>

typedef struct {
    char text[PATH_MAX];
} Path;

/* A path that does not fit is empty, which every system call refuses. */
PRINTF_LIKE(1)
Path make_path(const char *format, ...);

/* Reports errno as a failure to `verb` the path. */
wlspic_status file_failure(wlspic_error *error, const char *verb, const char *path);

/* Creates the folder and any that lead to it. */
wlspic_status make_folder(const char *path, wlspic_error *error);

/* Moves those of `names` (ended by NULL) that exist in the folder to a new sub-folder, whose path
 * goes to `moved_to`. That stays empty if there were none. */
wlspic_status set_aside(const char *folder, const char *const *names, Path *moved_to,
                        wlspic_error *error);

/* Has `write` fill a temporary file, and renames that to folder/name if all went well. */
wlspic_status write_file(const char *folder, const char *name, void (*write)(FILE *, const void *),
                         const void *content, wlspic_error *error);

#endif
