/* Memory that is freed all at once, and growing arrays. */
#ifndef SUPPORT_ARENA_H
#define SUPPORT_ARENA_H

#include <stdbool.h>
#include <stddef.h>

typedef struct Allocation Allocation;

typedef struct {
    Allocation *last;
} Arena;

/* Cleared memory, or NULL. */
void *arena_allocate(Arena *arena, size_t bytes);
void arena_free(Arena *arena);

/* Returns a malloc'ed array with room for one more element than `count`, or NULL with `array`
 * untouched. The capacity is implied by the count, so elements must be added one at a time. */
void *grow_array(void *array, size_t count, size_t element_bytes);

#endif
