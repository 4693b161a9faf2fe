/* The command line. It reaches the solver through wlspic.h alone. */
#ifndef CLI_CLI_H
#define CLI_CLI_H

#include "wlspic.h"

typedef enum { COMMAND_RUN, COMMAND_CHECK, COMMAND_CONVERGE, COMMAND_INFO } Command;

/* KEY=VALUE, split in place. */
typedef struct {
    const char *key;
    char *value;
} Assignment;

typedef struct {
    Command command;
    const char *case_path;
    const char *folder;
    wlspic_options options;
    bool quiet;
    int set_count, vary_count;
    Assignment *sets, *varies;
} Arguments;

/* arguments.c. Returns -1 to go on, or the exit status once it has printed help or an error. */
int parse_arguments(int argc, char **argv, Arguments *arguments);
void free_arguments(Arguments *arguments);

/* commands.c. Each returns the exit status. */
int run_command(const Arguments *arguments);
int check_command(const Arguments *arguments);
int info_command(const Arguments *arguments);
/* converge.c */
int converge_command(const Arguments *arguments);

/* Prints the error, and returns the exit status for it. */
int report_error(wlspic_status status, const wlspic_error *error);
/* Loads the case and applies --set. The caller frees it whatever the status. */
wlspic_status load_case(const Arguments *arguments, wlspic_case **input, wlspic_error *error);
/* The -o folder, or results/ and the case's name with `suffix`. */
void choose_folder(const Arguments *arguments, const char *suffix, char *folder, size_t size);

/* progress.c: a bar on a terminal, or a line now and then in a log. */
typedef struct {
    bool quiet, on_terminal, bar_is_showing;
    int warnings_shown;
    double start, last_shown, last_fraction;
} Progress;

/* From here on SIGINT and SIGTERM end the run in good order. */
Progress start_progress(bool quiet);
/* A wlspic_progress, whose `user` is the Progress. */
bool show_progress(const wlspic_summary *summary, void *user);
void show_warnings(Progress *progress, const wlspic_summary *summary);
void end_progress(Progress *progress);
/* 0 if none has come. */
int caught_signal(void);

#endif
