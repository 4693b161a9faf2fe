/* wlspic sweep, from its arguments to its exit status. */
#include "command.h"

#include "sweep.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool is_folder(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

static void open_stored_sweep(Sweep *sweep) {
    const Arguments *arguments = sweep->arguments;
    const Location where = {sweep->folder = arguments->case_path, 0, 0};
    if (!file_exists(sweep->folder, "sweep.json"))
        reject(sweep->guard, where, "this is neither a case file nor the folder of a sweep");
    if (arguments->folder || arguments->rows || arguments->factor_count || arguments->set_count)
        reject(sweep->guard, where,
               "this sweep has its cases; to change them, give the case file and -o");
    if (arguments->task_count) /* tasks run side by side, each locking only its own run */
        read_manifest(sweep);
    else
        claim_folder(sweep);
}

static void open_new_sweep(Sweep *sweep) {
    char *folder = allocate(sweep->guard, PATH_MAX, 1);
    choose_folder(sweep->arguments, "-sweep", folder, PATH_MAX);
    sweep->folder = folder;
    if (sweep->arguments->task_count)
        reject(sweep->guard, (Location){0},
               "wlspic: --task takes the folder of a sweep, not a case");
    plan_members(sweep);
}

static void write_results_and_report(const Sweep *sweep) {
    write_results(sweep);
    require_success(sweep->guard, wlspic_write_report(sweep->folder, sweep->guard->error));
}

typedef struct {
    int wanted, failed, missing, doubtful;
} Tally;

static Tally tally_members(const Sweep *sweep) {
    Tally tally = {0};
    for (int m = 0; m < member_count(sweep); m++) {
        if (!is_wanted(sweep, m))
            continue;
        const Outcome outcome = find_outcome(sweep, m);
        tally.wanted++;
        tally.doubtful += outcome.is_doubtful;
        tally.missing += !outcome.is_final;
        tally.failed += outcome.is_final && strcmp(outcome.status, "failed") == 0;
    }
    return tally;
}

static wlspic_status judge(Tally tally, bool is_strict, wlspic_error *error) {
    if (tally.missing > 0)
        return fail(error, caught_signal() ? WLSPIC_INTERRUPTED : WLSPIC_RESOURCE_FAILED,
                    "%d of the %d runs are unfinished; the same command goes on with them",
                    tally.missing, tally.wanted);
    if (is_strict && tally.doubtful > 0 && tally.failed == 0)
        return fail(error, WLSPIC_SIMULATION_FAILED,
                    "%d of the %d runs are doubtful; results.csv says why", tally.doubtful,
                    tally.wanted);
    return tally.failed ? fail(error, WLSPIC_SIMULATION_FAILED, "%d of the %d runs failed",
                               tally.failed, tally.wanted)
                        : WLSPIC_OK;
}

static void do_sweep(Guard *guard, void *argument) {
    Sweep *sweep = argument;
    const Arguments *arguments = sweep->arguments;
    sweep->guard = guard;
    (is_folder(arguments->case_path) ? open_stored_sweep : open_new_sweep)(sweep);
    const char *named = sweep->folder;
    /* Absolute, for other processes and other machines. */
    sweep->folder = require_memory(guard, realpath(named, allocate(guard, PATH_MAX, 1)));
    const bool has_work = tally_members(sweep).missing > 0;
    if (has_work && !arguments->slurm)
        run_members(sweep);
    if (!arguments->task_count)
        write_results_and_report(sweep);
    if (has_work && arguments->slurm)
        submit_members(sweep);
    if (!arguments->quiet && !arguments->task_count)
        printf("results    %s/results.csv and report.html\n", named);
    if (!has_work || !arguments->slurm)
        require_success(guard, judge(tally_members(sweep), arguments->strict, guard->error));
}

static void do_refresh(Guard *guard, void *argument) {
    Sweep *sweep = argument;
    sweep->guard = guard;
    read_manifest(sweep);
    write_results(sweep);
}

static wlspic_status with_sweep(Sweep sweep, void (*work)(Guard *, void *), wlspic_error *error) {
    Arena arena = {0};
    sweep.lock = -1;
    sweep.scraps = json_array();
    wlspic_status status = guarded_call(&arena, error, work, &sweep);
    if (sweep.lock >= 0)
        close(sweep.lock);
    wlspic_case_free(sweep.input);
    json_decref(sweep.scraps);
    arena_free(&arena);
    return status;
}

int sweep_command(const Arguments *arguments) {
    wlspic_error error;
    wlspic_status status = with_sweep((Sweep){.arguments = arguments}, do_sweep, &error);
    return status == WLSPIC_OK ? 0 : report_error(status, &error);
}

wlspic_status refresh_sweep(const char *folder, wlspic_error *error) {
    return file_exists(folder, "sweep.json")
               ? with_sweep((Sweep){.folder = folder}, do_refresh, error)
               : WLSPIC_OK;
}
