/* Steps one case when against.py says so. For each line of input, which is a number of steps, it
 * takes them and prints their seconds over their mean length in simulated time. */
#include "setup.h"

int main(int argc, char **argv) {
    if (argc < 4) {
        fprintf(stderr, "Usage: %s cpu|cuda THREADS CASE [KEY=VALUE]...\n", argv[0]);
        return 2;
    }
    wlspic_simulation *sim = create_from(argv + 3, options_from(argv + 1));
    const wlspic_summary *summary = wlspic_get_summary(sim);
    char line[32];
    while (fgets(line, sizeof line, stdin)) {
        const int steps = (int)strtol(line, NULL, 10);
        const wlspic_summary before = *summary;
        take_steps(sim, steps);
        if (summary->steps != before.steps + steps) {
            fprintf(stderr, "The case ended before its steps were taken.\n");
            return 1;
        }
        printf("%g\n", (summary->step_seconds - before.step_seconds) * steps /
                           (summary->time - before.time));
        fflush(stdout);
    }
    wlspic_destroy(sim);
    return 0;
}
