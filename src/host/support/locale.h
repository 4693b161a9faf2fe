/* Numbers in files have a decimal point, whatever locale the calling program has set. */
#ifndef SUPPORT_LOCALE_H
#define SUPPORT_LOCALE_H

#include <locale.h>

/* For this thread alone. Returns what to give to leave_c_locale. */
static inline locale_t enter_c_locale(void) {
    return uselocale(newlocale(LC_ALL_MASK, "C", (locale_t)0));
}

static inline void leave_c_locale(locale_t previous) {
    locale_t plain = uselocale(previous);
    if (plain != LC_GLOBAL_LOCALE)
        freelocale(plain);
}

#endif
