/* Messages for the user. */
#ifndef SUPPORT_ERROR_H
#define SUPPORT_ERROR_H

#include "wlspic.h"

#include <stdarg.h>

#define PRINTF_LIKE(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))

/* Where the user wrote something. A value given by an override has no line. */
typedef struct {
    const char *source;
    int line, column;
} Location;

/* Writes "source:line:column: " and the text. `error` may be NULL, and so may `where.source`. */
void write_message(wlspic_error *error, Location where, const char *format, va_list arguments);

/* Both set the message and return a status: `status`, or WLSPIC_BAD_INPUT. */
PRINTF_LIKE(3)
wlspic_status fail(wlspic_error *error, wlspic_status status, const char *format, ...);
PRINTF_LIKE(3)
wlspic_status fail_at(wlspic_error *error, Location where, const char *format, ...);
wlspic_status out_of_memory(wlspic_error *error);

/* Returns from the calling function unless the call succeeds. */
#define TRY(call)                     \
    do {                              \
        wlspic_status tried = (call); \
        if (tried != WLSPIC_OK)       \
            return tried;             \
    } while (0)

#endif
