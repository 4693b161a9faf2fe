/* Error handling for readers. They are deeply recursive and keep all they build in an arena, so
 * the first error jumps straight back to guarded_call, which returns it as a status. */
#ifndef SUPPORT_GUARD_H
#define SUPPORT_GUARD_H

#include "arena.h"
#include "error.h"

#include <setjmp.h>

typedef struct {
    Arena *arena;
    wlspic_error *error;
    wlspic_status status;
    jmp_buf escape;
} Guard;

wlspic_status guarded_call(Arena *arena, wlspic_error *error, void (*work)(Guard *, void *),
                           void *argument);

PRINTF_LIKE(3)
_Noreturn void reject(Guard *guard, Location where, const char *format, ...);

/* Escapes if a call has failed, which must have written to the guard's `error`. */
void require_success(Guard *guard, wlspic_status status);
/* Escapes if it is NULL. */
__attribute__((returns_nonnull)) void *require_memory(Guard *guard, void *memory);

/* These allocate in the arena and never return NULL. */
__attribute__((returns_nonnull)) void *allocate(Guard *guard, size_t count, size_t element_bytes);
__attribute__((returns_nonnull)) PRINTF_LIKE(2)
char *print_text(Guard *guard, const char *format, ...);
/* As grow_array. */
__attribute__((returns_nonnull)) void *grow(Guard *guard, void *array, size_t count,
                                            size_t element_bytes);

#endif
