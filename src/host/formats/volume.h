/* What the readers of NRRD and MetaImage share: a header of keys, and an array of numbers. */
#ifndef FORMATS_VOLUME_H
#define FORMATS_VOLUME_H

#include "decoder.h"

enum { MAX_VOLUME_AXES = 5, MAX_HEADER_KEYS = 1024 };

typedef struct {
    Guard *guard;
    const char *path;
    int count;
    const char *key[MAX_HEADER_KEYS + 1], *value[MAX_HEADER_KEYS];
    Bytes rest; /* what follows it in its file */
} Header;

/* Its lines are a key, the `mark` and a value. It ends after `last_key` or, if that is NULL, at an
 * empty line. Keys lose their spaces. */
Header *read_header_keys(Guard *guard, const char *path, char mark, const char *last_key);
/* That of the first of the keys which it has, in any letter case, or else `fallback`. */
const char *header_value(const Header *header, const char *const *keys, const char *fallback);
/* Returns how many numbers a value has, up to `most`. Brackets and commas only part them. */
int header_numbers(const Header *header, const char *value, double *numbers, int most);
/* Of a file that it names. */
const char *beside_header(const Header *header, const char *name);
PRINTF_LIKE(2)
_Noreturn void refuse_header(const Header *header, const char *format, ...);

typedef enum { AXIS_SPACE, AXIS_CHANNEL, AXIS_FRAME } AxisRole;

typedef struct {
    double size;
    AxisRole role;
    Point step; /* from one sample to the next, or 0 if the file does not say */
} VolumeAxis;

typedef struct {
    int axes;
    VolumeAxis axis[MAX_VOLUME_AXES]; /* the fastest first */
    Point first_centre;
    bool has_origin;
    char kind; /* i, u or f */
    int bytes;
    bool is_big_endian, is_compressed, is_text;
    double skipped; /* bytes before the numbers, or -1 if those are the last in the data */
    Bytes data;
} Volume;

bool decode_volume(Decoder *decoder, const Header *header, Volume *volume);

/* These give NULL if the data follow the header. */
const char *nrrd_data_path(const Header *header);
const char *metaimage_data_path(const Header *header);

#endif
