/* wlspic sweep. Each member is an ordinary `wlspic run --resume` of its own case file, in a process
 * of its own, so all that is known of it is in the sweep's folder. docs/sweeps.md describes that.
 */
#ifndef SWEEP_SWEEP_H
#define SWEEP_SWEEP_H

#include "host/invocation/invocation.h"
#include "host/support/guard.h"
#include "host/support/json.h"

/* Raise it if sweep.json changes its meaning, and go on reading the older formats. */
enum { SWEEP_FORMAT = 1, MAX_MEMBERS = 100000 };

typedef struct {
    Guard *guard;
    const Arguments *arguments;
    const char *folder;
    int lock;
    json_t *scraps; /* owns all other JSON, so that the guard may escape at any time */
    json_t *manifest, *keys, *members;
    wlspic_case *input; /* of the member being planned */
} Sweep;

/* manifest.c */
json_t *keep_json(const Sweep *sweep, json_t *value);
/* Reads sweep.json, or starts one in memory if the folder has none. */
void read_manifest(Sweep *sweep);
void write_manifest(const Sweep *sweep);
int member_count(const Sweep *sweep);
json_t *member_at(const Sweep *sweep, int member);
/* Whether the last command that gave values asked for it and, with --task, it is this task's. */
bool is_wanted(const Sweep *sweep, int member);
/* folder/0017suffix, within the sweep's folder. */
Path member_path(const Sweep *sweep, const char *folder, int member, const char *suffix);
/* "key=value, key=value" */
const char *describe_member(const Sweep *sweep, int member);

/* plan.c: adds the members that the arguments ask for. It validates all before it writes any. */
void plan_members(Sweep *sweep);
/* Creates and locks the folder, reads its manifest, and refuses one that Slurm is still working on.
 */
void claim_folder(Sweep *sweep);

/* outcomes.c */
typedef struct {
    const char *status; /* completed, failed, interrupted or pending */
    const char *message;
    bool is_doubtful; /* though it completed */
    bool is_final;    /* it would end the same way again */
} Outcome;

Outcome find_outcome(const Sweep *sweep, int member);
/* Whether it is wanted, and not final. */
bool is_missing(const Sweep *sweep, int member);
void write_results(const Sweep *sweep);

/* workers.c: runs those that are missing, until all have had their turn or a signal comes. */
void run_members(const Sweep *sweep);
const char *own_program(Guard *guard);

/* slurm.c */
void submit_members(const Sweep *sweep);
bool is_queued(const Sweep *sweep, const char *job);

#endif
