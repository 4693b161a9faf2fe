/* What the profiling programs share. They may end the process, unlike the library. */
#ifndef PROFILING_SETUP_H
#define PROFILING_SETUP_H

#include "host/driver/simulation.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static inline void insist(wlspic_status status, const wlspic_error *error) {
    if (status == WLSPIC_OK)
        return;
    fprintf(stderr, "%s\n", error->message);
    exit((int)status);
}

static inline void take_steps(Simulation *sim, int steps) {
    wlspic_error error;
    insist(wlspic_step(sim, steps, &error), &error);
}

/* From the words CASE [--deterministic] [KEY=VALUE]..., ended by NULL. */
static inline Simulation *create_from(char **words, wlspic_options options) {
    wlspic_error error;
    wlspic_case *input;
    insist(wlspic_case_load(*words, &input, &error), &error);
    while (*++words) {
        const char *key = strsep(words, "=");
        if (*words)
            insist(wlspic_case_set(input, key, *words, &error), &error);
        else if (strcmp(key, "--deterministic") == 0)
            options.deterministic = true;
        else
            insist(fail(&error, WLSPIC_BAD_INPUT, "'%s' is not KEY=VALUE", key), &error);
    }
    Simulation *sim;
    insist(wlspic_create(input, &options, &sim, &error), &error);
    wlspic_case_free(input);
    return sim;
}

#endif
