/* The container of a checkpoint: named records between a header and a checksum. docs/checkpoints.md
 * gives the layout. The same calls save and load, so the list of contents is written once. */
#ifndef CHECKPOINT_ARCHIVE_H
#define CHECKPOINT_ARCHIVE_H

#include "host/support/files.h"

/* Raise it if a record changes its meaning, and go on reading the older formats. */
enum { CHECKPOINT_FORMAT = 1 };

typedef struct {
    bool is_loading;
    Mapping file; /* when loading */
    char *data;   /* when saving, malloc'ed; without the checksum */
    size_t size, capacity;
    char fault[200]; /* the first thing that went wrong; later calls then do nothing */
} Archive;

PRINTF_LIKE(2)
void archive_fault(Archive *archive, const char *format, ...);

typedef enum { ARCHIVE_WHOLE, ARCHIVE_DAMAGED, ARCHIVE_NEWER } ArchiveHealth;
ArchiveHealth open_archive(Archive *archive, const char *path);
void close_archive(Archive *archive);

/* Room for a new record or, when loading, the record, which must have this size. NULL after a
 * fault. It is aligned for any number, and valid until the next call. */
void *archive_record(Archive *archive, const char *name, size_t bytes);
/* Copies a value to or from its record. */
void transfer(Archive *archive, const char *name, void *value, size_t bytes);
/* When loading: a record of whole elements, however many. */
const void *find_list(Archive *archive, const char *name, size_t element_bytes, int64_t *count);

FileWriter write_archive; /* of an Archive that has been saved to */

#endif
