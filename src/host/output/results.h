/* The files of a run's output folder. */
#ifndef OUTPUT_RESULTS_H
#define OUTPUT_RESULTS_H

#include "host/driver/simulation.h"
#include "host/support/files.h"

typedef struct {
    Simulation *sim;
    const char *folder;
    FILE *history;
    int64_t rows_written;
    int frames;
    double *frame_times;
} Results;

/* tables.c */
/* Appends the rows that history.csv lacks, and flushes them. */
wlspic_status extend_history(Results *results, wlspic_error *error);
wlspic_status write_final_csv(Results *results, wlspic_error *error);

/* frames.c */
wlspic_status write_frame(Results *results, wlspic_error *error);

/* summary.c */
wlspic_status write_summary(const Results *results, const char *status, const char *message,
                            wlspic_error *error);

#endif
