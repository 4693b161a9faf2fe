#include "error.h"

#include <stdio.h>
#include <string.h>

void write_message(wlspic_error *error, Location where, const char *format, va_list arguments) {
    if (!error)
        return;
    error->message[0] = '\0';
    if (where.source && where.line > 0)
        snprintf(error->message, sizeof error->message, "%.400s:%d:%d: ", where.source, where.line,
                 where.column);
    else if (where.source)
        snprintf(error->message, sizeof error->message, "%.400s: ", where.source);
    size_t used = strlen(error->message);
    vsnprintf(error->message + used, sizeof error->message - used, format, arguments);
}

wlspic_status fail(wlspic_error *error, wlspic_status status, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    write_message(error, (Location){0}, format, arguments);
    va_end(arguments);
    return status;
}

wlspic_status fail_at(wlspic_error *error, Location where, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    write_message(error, where, format, arguments);
    va_end(arguments);
    return WLSPIC_BAD_INPUT;
}

wlspic_status out_of_memory(wlspic_error *error) {
    return fail(error, WLSPIC_RESOURCE_FAILED, "out of memory");
}
