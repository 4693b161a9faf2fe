/* The command line. It reaches the solver through wlspic.h alone. */
#ifndef CLI_CLI_H
#define CLI_CLI_H

#include "wlspic.h"

typedef enum {
    COMMAND_RUN,
    COMMAND_CHECK,
    COMMAND_CONVERGE,
    COMMAND_SWEEP,
    COMMAND_REPORT,
    COMMAND_INFO
} Command;

/* KEY=VALUE, split in place. */
typedef struct {
    const char *key;
    char *value;
} Assignment;

/* One --vary. */
typedef struct {
    const char *key;
    int count;
    const char **values;
} Factor;

typedef struct {
    Command command;
    const char *case_path; /* or the folder, for a command that takes one */
    const char *folder;
    wlspic_options options;
    bool quiet, resume;
    const char *preview;
    int set_count, factor_count;
    Assignment *sets;
    Factor *factors;

    const char *rows;
    int jobs;             /* 0 if not given */
    int task, task_count; /* 0 if not given */
    int device_count, *devices;
    bool slurm;
    int sbatch_count;
    const char **sbatch;
} Arguments;

extern const char *const backend_names[]; /* by wlspic_backend */

/* arguments.c. Returns -1 to go on, or the exit status once it has printed help or an error. */
int parse_arguments(int argc, char **argv, Arguments *arguments);
/* Of the --vary values. */
double count_combinations(const Arguments *arguments);
void free_arguments(Arguments *arguments);

/* commands.c. Each returns the exit status. */
int run_command(const Arguments *arguments);
int check_command(const Arguments *arguments);
int report_command(const Arguments *arguments);
int info_command(const Arguments *arguments);
/* converge.c */
int converge_command(const Arguments *arguments);

/* ../sweep/command.c */
int sweep_command(const Arguments *arguments);
/* Rewrites results.csv, if the folder is that of a sweep. */
wlspic_status refresh_sweep(const char *folder, wlspic_error *error);

#define RESULTS_SO_FAR "The results so far are in " /* starts the line after a run's error */

/* Prints the error, and returns the exit status for it. */
int report_error(wlspic_status status, const wlspic_error *error);
/* Loads the case and applies --set. The caller frees it whatever the status. */
wlspic_status load_case(const Arguments *arguments, wlspic_case **input, wlspic_error *error);
/* The -o folder, or results/ and the case's name with `suffix`. */
void choose_folder(const Arguments *arguments, const char *suffix, char *folder, size_t size);

/* progress.c: a bar on a terminal, or a line now and then in a log. */
typedef struct {
    wlspic_simulation *simulation;
    bool quiet, on_terminal, bar_is_showing, has_begun;
    int warnings_shown;
    double start, last_shown, last_fraction;
} Progress;

Progress start_progress(wlspic_simulation *simulation, bool quiet);
/* A wlspic_progress, whose `user` is the Progress. It also acts on signals. */
bool show_progress(const wlspic_summary *summary, void *user);
void show_warnings(Progress *progress, const wlspic_summary *summary);
void end_progress(Progress *progress);

/* signals.c */
/* From the start: SIGUSR1 asks for a checkpoint, and a limit on a file's size is a failed write. */
void catch_requests(void);
/* Whether a SIGUSR1 has come since the last call. */
bool take_checkpoint_request(void);
/* Once there are results to lose: SIGINT and SIGTERM end the work in good order. */
void catch_stops(void);
/* 0 if neither has come. */
int caught_signal(void);

#endif
