/* A whole run: stepping, with the output in between. */
#include "results.h"

#include <stdlib.h>

static void write_text(FILE *file, const void *text) {
    fputs(text, file);
}

static wlspic_status open_results(Results *results, wlspic_error *error) {
    static const char *const names[] = {"summary.json", "history.csv",   "final.csv",
                                        "case.yaml",    "particles.pvd", "particles",
                                        "surface.pvd",  "surface",       NULL};
    TRY(make_folder(results->folder, error));
    Path earlier;
    TRY(set_aside(results->folder, names, &earlier, error));
    if (earlier.text[0])
        add_warning(results->sim, "earlier results were moved to %s", earlier.text);
    return write_file(results->folder, "case.yaml", write_text, results->sim->case_text, error);
}

/* The first of the evenly spaced frame times that is still ahead. It is set a hair early, so that
 * a fixed step which divides the interval lands on it despite round-off. */
static double next_frame_time(const Simulation *sim) {
    const Problem *problem = &sim->problem;
    double frame = floor(sim->clock.time / problem->end * problem->frames + 2e-9) + 1;
    return frame >= problem->frames ? problem->end
                                    : problem->end * (frame - 1e-9) / problem->frames;
}

static wlspic_status run_to_end(Results *results, wlspic_progress progress, void *user,
                                wlspic_error *error) {
    Simulation *sim = results->sim;
    double frame_time = sim->clock.time;
    for (;;) {
        TRY(extend_history(results, error));
        if (sim->problem.frames > 0 && sim->clock.time >= frame_time)
            TRY(write_frame(results, error));
        bool go_on = !progress || progress(&sim->summary, user);
        if (sim->clock.time >= sim->problem.end)
            return sim->problem.final_csv ? write_final_csv(results, error) : WLSPIC_OK;
        if (!go_on)
            return fail(error, WLSPIC_INTERRUPTED, "interrupted at step %lld, time %.6g",
                        (long long)sim->clock.step, sim->clock.time);
        frame_time = next_frame_time(sim);
        TRY(step_batch(sim, INT64_MAX, frame_time, error));
    }
}

wlspic_status wlspic_run(wlspic_simulation *simulation, const char *folder,
                         wlspic_progress progress, void *user, wlspic_error *error) {
    TRY(wlspic_step(simulation, 0, error)); /* which repeats an earlier failure */
    Results results = {.sim = simulation, .folder = folder};
    TRY(open_results(&results, error));
    wlspic_error outcome = {""};
    wlspic_status status = run_to_end(&results, progress, user, &outcome);
    if (status != WLSPIC_OK)
        extend_history(&results, NULL); /* the rows up to the failure */
    if (results.history)
        fclose(results.history);
    free(results.frame_times);
    const char *word = status == WLSPIC_INTERRUPTED ? "interrupted" : "failed";
    wlspic_status written =
        write_summary(&results, status == WLSPIC_OK ? "completed" : word, outcome.message, error);
    return status == WLSPIC_OK ? written : fail(error, status, "%s", outcome.message);
}
