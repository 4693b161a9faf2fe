#include "ptx.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

void give_up(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fputs("gpusim: ", stderr);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
    exit(70);
}

static void *checked(void *memory) {
    if (!memory)
        give_up("out of memory");
    return memory;
}

void *new_memory(size_t bytes) {
    return checked(calloc(1, bytes + 1));
}

void *extend(void *array, size_t count, size_t element_bytes) {
    return count & (count - 1) ? array : checked(realloc(array, (2 * count + 1) * element_bytes));
}
