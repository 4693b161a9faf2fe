/* The files of a run's output folder. */
#ifndef OUTPUT_RESULTS_H
#define OUTPUT_RESULTS_H

#include "host/driver/simulation.h"
#include "host/support/background.h"
#include "host/support/files.h"

#define CHECKPOINT_FILE "checkpoint.bin"
#define PREVIOUS_CHECKPOINT_FILE "checkpoint.previous.bin"

typedef struct {
    Simulation *sim;
    const char *folder;
    int lock;
    int64_t rows_written;
    int64_t steps_taken_back; /* when they were */
    /* Frames and checkpoints are written by this, in turn. So a checkpoint on the disk counts no
     * frame that is not. */
    Background writer;
    Observations frame; /* the newest frame's particles; the next frame takes their memory over */
    int64_t saved_step; /* that of the newest checkpoint, or -1 */
} Results;

/* folder.c: these make the folder ready, for a run that is new or that goes on from a checkpoint.
 */
wlspic_status start_results(Results *results, wlspic_error *error);
wlspic_status resume_results(Results *results, wlspic_error *error);
/* Takes a checkpoint, which is written while stepping goes on. */
wlspic_status write_checkpoint(Results *results, wlspic_error *error);

/* tables.c */
/* Writes history.csv anew at the first call, or if steps have been taken back. Otherwise it appends
 * the rows that it lacks. */
wlspic_status extend_history(Results *results, wlspic_error *error);
wlspic_status write_final_csv(Results *results, wlspic_error *error);

/* frames.c */
/* Takes a frame, which is written while stepping goes on. */
wlspic_status write_frame(Results *results, wlspic_error *error);
/* Removes what only a run under way needs. */
void close_frames(Results *results);
/* Refuses to go on with a series in another form. */
wlspic_status check_frames(const Results *results, wlspic_error *error);
/* Drops the frames that came after those that the simulation knows of. */
wlspic_status trim_frames(const Results *results, wlspic_error *error);

/* summary.c */
wlspic_status write_summary(const Results *results, wlspic_status outcome, const char *message,
                            wlspic_error *error);

#endif
