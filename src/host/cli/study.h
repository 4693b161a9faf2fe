/* A convergence study: one run for each combination of the --vary values. */
#ifndef CLI_STUDY_H
#define CLI_STUDY_H

#include "cli.h"

#include <stdio.h>

enum { MAX_FACTORS = 8, MAX_TRIALS = 4096 };

/* Displacement and stress, each as maximum and L2. */
enum { NORMS = 4 };
extern const char *const norm_names[NORMS];

typedef struct {
    int level[MAX_FACTORS];
    const char *method;
    const char *status; /* NULL until it has run */
    double cell_size, dt, seconds;
    long long particles, steps;
    double error[NORMS]; /* NaN unless it completed */
    double order[NORMS]; /* against the completed trial before it on its line, or NaN */
} Trial;

/* Trials are ordered line by line: the refined factor changes fastest. */
typedef struct {
    const char *title;
    int factor_count;
    const Factor *factors;
    int refined;
    bool in_time; /* whether that factor changes the step, and not the cell size */
    int trial_count;
    Trial *trials;
} Study;

static inline int line_length(const Study *study) {
    return study->factors[study->refined].count;
}

static inline double trial_size(const Study *study, const Trial *trial) {
    return study->in_time ? trial->dt : trial->cell_size;
}

/* study_table.c */
/* The method, and the values of any other factors that are not refined. */
void name_line(const Study *study, const Trial *trial, char *name, size_t size);
void print_study_heading(const Study *study, const Trial *trial);
void print_study_row(const Study *study, const Trial *trial);
/* These two suit write_file, with the Study as the content. */
void write_study_csv(FILE *file, const void *content);
/* study_plot.c */
void write_study_svg(FILE *file, const void *content);

#endif
