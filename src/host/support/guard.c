#include "guard.h"

#include "locale.h"

#include <stdio.h>
#include <string.h>

/* Apart from guarded_call, so that the guard is no local of the function that calls setjmp. */
static void attempt(Guard *guard, void (*work)(Guard *, void *), void *argument) {
    if (setjmp(guard->escape) == 0)
        work(guard, argument);
}

wlspic_status guarded_call(Arena *arena, wlspic_error *error, void (*work)(Guard *, void *),
                           void *argument) {
    Guard guard = {.arena = arena, .error = error, .status = WLSPIC_OK};
    locale_t locale = enter_c_locale();
    attempt(&guard, work, argument);
    leave_c_locale(locale);
    return guard.status;
}

void reject(Guard *guard, Location where, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    write_message(guard->error, where, format, arguments);
    va_end(arguments);
    guard->status = WLSPIC_BAD_INPUT;
    longjmp(guard->escape, 1);
}

void require_success(Guard *guard, wlspic_status status) {
    guard->status = status;
    if (status != WLSPIC_OK)
        longjmp(guard->escape, 1);
}

void *require_memory(Guard *guard, void *memory) {
    if (memory)
        return memory;
    guard->status = out_of_memory(guard->error);
    longjmp(guard->escape, 1);
}

void *allocate(Guard *guard, size_t count, size_t element_bytes) {
    size_t bytes;
    bool overflows = __builtin_mul_overflow(count, element_bytes, &bytes);
    return require_memory(guard, overflows ? NULL : arena_allocate(guard->arena, bytes));
}

char *print_text(Guard *guard, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);
    char *text = allocate(guard, size, 1);
    va_start(arguments, format);
    vsnprintf(text, size, format, arguments);
    va_end(arguments);
    return text;
}

void *grow(Guard *guard, void *array, size_t count, size_t element_bytes) {
    if (count & (count - 1))
        return array;
    void *larger = allocate(guard, count ? 2 * count : 1, element_bytes);
    if (count)
        memcpy(larger, array, count * element_bytes);
    return larger;
}
