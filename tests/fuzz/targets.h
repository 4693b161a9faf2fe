/* The readers, as functions of any bytes. libFuzzer drives them through entry.c, and
 * tests/fuzz_corpus.c replays the inputs that are kept. */
#ifndef FUZZ_TARGETS_H
#define FUZZ_TARGETS_H

#include "wlspic.h"

typedef wlspic_status FuzzTarget(const uint8_t *data, size_t size, wlspic_error *error);
FuzzTarget fuzz_expression, fuzz_case, fuzz_csv, fuzz_mesh, fuzz_image, fuzz_terrain,
    fuzz_checkpoint;

#endif
