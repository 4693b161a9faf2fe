/* Host memory for arrays that may be large. */
#ifndef CPU_PAGES_H
#define CPU_PAGES_H

#include <stdlib.h>
#include <sys/mman.h>

/* It starts on a cache line, and is given back by free(). A large one asks for huge pages: a step
 * walks more arrays at once than a processor can keep small pages' addresses for. */
static inline void *allocate_array(size_t bytes) {
    enum { CACHE_LINE = 64, HUGE_PAGE = 2 << 20 };
    const size_t unit = bytes < HUGE_PAGE ? CACHE_LINE : HUGE_PAGE;
    void *memory = NULL;
    if (posix_memalign(&memory, unit, (bytes + CACHE_LINE - 1) / CACHE_LINE * CACHE_LINE) != 0)
        return NULL;
#ifdef MADV_HUGEPAGE
    if (unit == HUGE_PAGE)
        madvise(memory, bytes / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
#endif
    return memory;
}

#endif
