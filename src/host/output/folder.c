/* What a run finds in its folder: the results of another, or its own checkpoints. */
#include "host/checkpoint/checkpoint.h"
#include "host/driver/diagnosis/warnings.h"
#include "host/support/names.h"
#include "results.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/stat.h>

static wlspic_status keep_earlier(const Results *results, const char *const *names,
                                  wlspic_error *error) {
    Path earlier;
    TRY(set_aside(results->folder, names, &earlier, error));
    if (earlier.text[0])
        add_warning(results->sim, "earlier results were moved to %s", earlier.text);
    return WLSPIC_OK;
}

/* Checkpoints move first: if this is cut short, none is left without its frames. */
wlspic_status start_results(Results *results, wlspic_error *error) {
    if (file_exists(results->folder, "sweep.json"))
        return fail(error, WLSPIC_BAD_INPUT, "'%s' holds a sweep; choose another folder",
                    results->folder);
    TRY(keep_earlier(results,
                     NAMES(PREVIOUS_CHECKPOINT_FILE, CHECKPOINT_FILE, "summary.json", "history.csv",
                           "final.csv", "case.yaml", "report.html", "particles.pvd", "particles",
                           "surface.pvd", "surface", "particles.vtkhdf", "surface.vtkhdf"),
                     error));
    close_frames(results);
    results->sim->frames = 0;
    return write_file(results->folder, "case.yaml", write_text, results->sim->case_text, error);
}

/* A file that cannot be looked at, or a link that leads nowhere, may yet be a good checkpoint. */
static bool is_absent(const char *folder, const char *name) {
    struct stat status;
    return lstat(make_path("%s/%s", folder, name).text, &status) != 0 && errno == ENOENT;
}

/* Going back to the previous checkpoint drops the frames since then, so nothing short of damage
 * may lead to it. The damaged one is renamed, so that it never takes the place of the good one. */
static wlspic_status restore_newest(Results *results, wlspic_error *error) {
    const Path newest = make_path("%s/" CHECKPOINT_FILE, results->folder);
    const Path previous = make_path("%s/" PREVIOUS_CHECKPOINT_FILE, results->folder);
    bool is_damaged;
    if (is_absent(results->folder, CHECKPOINT_FILE))
        return restore_state(results->sim, previous.text, &is_damaged, error);
    wlspic_error first;
    wlspic_status status = restore_state(results->sim, newest.text, &is_damaged, &first);
    if (status == WLSPIC_OK)
        return status;
    if (!is_damaged || is_absent(results->folder, PREVIOUS_CHECKPOINT_FILE))
        return fail(error, status, "%s", first.message);
    wlspic_error second;
    status = restore_state(results->sim, previous.text, &is_damaged, &second);
    if (status != WLSPIC_OK)
        return fail(error, status, "%.500s\n%.500s", first.message, second.message);
    add_warning(results->sim, "%.800s; going back to the one before it", first.message);
    if (rename(newest.text, make_path("%s/checkpoint.damaged.bin", results->folder).text) != 0)
        return file_failure(error, "rename", newest.text);
    return WLSPIC_OK;
}

wlspic_status resume_results(Results *results, wlspic_error *error) {
    Simulation *sim = results->sim;
    const char *folder = results->folder;
    if (is_absent(folder, CHECKPOINT_FILE) && is_absent(folder, PREVIOUS_CHECKPOINT_FILE)) {
        if (file_exists(folder, "case.yaml"))
            add_warning(sim, "%s has no checkpoint, so the run starts from the beginning", folder);
        return start_results(results, error);
    }
    TRY(restore_newest(results, error));
    TRY(check_frames(results, error));
    results->saved_step = sim->clock.step;
    /* No file may go on saying that the run has ended. */
    if (!sim->summary.ended_by && file_exists(folder, "final.csv"))
        TRY(keep_earlier(results, NAMES("summary.json", "final.csv", "case.yaml", "report.html"),
                         error));
    remove(make_path("%s/summary.json", folder).text);
    remove(make_path("%s/report.html", folder).text);
    TRY(trim_frames(results, error));
    return write_file(folder, "case.yaml", write_text, sim->case_text, error);
}

typedef struct {
    const char *folder;
    Archive archive;
} Saving;

static wlspic_status store_checkpoint(void *argument, wlspic_error *error) {
    Saving *saving = argument;
    wlspic_status status =
        replace_file(make_path("%s/" CHECKPOINT_FILE, saving->folder).text,
                     make_path("%s/" PREVIOUS_CHECKPOINT_FILE, saving->folder).text, write_archive,
                     &saving->archive, error);
    close_archive(&saving->archive);
    free(saving);
    return status;
}

wlspic_status write_checkpoint(Results *results, wlspic_error *error) {
    Simulation *sim = results->sim;
    if (results->saved_step == sim->clock.step || !sim->problem->analysis.takes_steps)
        return WLSPIC_OK;
    TRY(finish_job(&results->writer, error));
    Saving *saving = malloc(sizeof *saving);
    if (!saving)
        return out_of_memory(error);
    saving->folder = results->folder;
    wlspic_status status = save_state(sim, &saving->archive, error);
    if (status != WLSPIC_OK) {
        close_archive(&saving->archive);
        free(saving);
        return status;
    }
    results->saved_step = sim->clock.step;
    start_job(&results->writer, store_checkpoint, saving);
    return WLSPIC_OK;
}
