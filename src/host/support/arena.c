#include "arena.h"

#include <stdint.h>
#include <stdlib.h>

struct Allocation {
    Allocation *previous;
    max_align_t data[];
};

void *arena_allocate(Arena *arena, size_t bytes) {
    Allocation *allocation = bytes < PTRDIFF_MAX ? calloc(1, sizeof *allocation + bytes) : NULL;
    if (!allocation)
        return NULL;
    allocation->previous = arena->last;
    arena->last = allocation;
    return allocation->data;
}

void arena_free(Arena *arena) {
    while (arena->last) {
        Allocation *previous = arena->last->previous;
        free(arena->last);
        arena->last = previous;
    }
}

void *grow_array(void *array, size_t count, size_t element_bytes) {
    bool full = (count & (count - 1)) == 0;
    return full ? realloc(array, (count ? 2 * count : 1) * element_bytes) : array;
}
