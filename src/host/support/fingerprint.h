/* A case's fingerprint has a line for each value: its dotted key, a tab and its text. The lines are
 * sorted. Checkpoints and sweep folders store it. */
#ifndef SUPPORT_FINGERPRINT_H
#define SUPPORT_FINGERPRINT_H

#include "error.h"

/* Words the first difference in a key that starts with none of `ignored`, which NULL ends. Returns
 * false if there is none. */
bool find_change(const char *before, const char *after, const char *const *ignored,
                 wlspic_error *change);

#endif
