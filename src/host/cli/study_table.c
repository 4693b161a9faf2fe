/* A study's results as text and as CSV. */
#include "host/formats/csv.h"
#include "study.h"

#include <math.h>
#include <string.h>

const char *const norm_names[NORMS] = {"max_displacement", "l2_displacement", "max_stress",
                                       "l2_stress"};

static bool is_method(const Factor *factor) {
    return strcmp(factor->key, "method") == 0;
}

void name_line(const Study *study, const Trial *trial, char *name, size_t size) {
    snprintf(name, size, "%s", trial->method);
    for (int f = 0; f < study->factor_count; f++) {
        const Factor *factor = &study->factors[f];
        const char *dot = strrchr(factor->key, '.');
        size_t used = strlen(name);
        if (f != study->refined && !is_method(factor))
            snprintf(name + used, size - used, ", %s=%s", dot ? dot + 1 : factor->key,
                     factor->values[trial->level[f]]);
    }
}

void print_study_heading(const Study *study, const Trial *trial) {
    char name[256];
    name_line(study, trial, name, sizeof name);
    printf("\n%s\n%-10s", name, study->in_time ? "step" : "cell size");
    for (int n = 0; n < NORMS; n++)
        printf(" %16s order", norm_names[n]);
    putchar('\n');
}

void print_study_row(const Study *study, const Trial *trial) {
    printf("%-10.4g", trial_size(study, trial));
    for (int n = 0; n < NORMS && !isnan(trial->error[0]); n++) {
        printf(" %16.3e", trial->error[n]);
        if (isfinite(trial->order[n]))
            printf(" %5.2f", trial->order[n]);
        else
            printf(" %5s", "");
    }
    if (isnan(trial->error[0]))
        printf(" %s at step %lld", trial->status, trial->steps);
    putchar('\n');
}

static void write_number_cell(FILE *file, double value) {
    fputc(',', file);
    if (isfinite(value))
        fprintf(file, "%.10g", value);
}

static void write_trial(FILE *file, const Study *study, const Trial *trial) {
    fputs(trial->method, file);
    for (int f = 0; f < study->factor_count; f++)
        if (!is_method(&study->factors[f]))
            write_csv_cell(file, study->factors[f].values[trial->level[f]]);
    fprintf(file, ",%s,%.10g,%.10g,%lld,%lld,%.6g", trial->status, trial->cell_size, trial->dt,
            trial->particles, trial->steps, trial->seconds);
    for (int n = 0; n < NORMS; n++) {
        write_number_cell(file, trial->error[n]);
        write_number_cell(file, trial->order[n]);
    }
    fputc('\n', file);
}

void write_study_csv(FILE *file, const void *content) {
    const Study *study = content;
    fputs("method", file);
    for (int f = 0; f < study->factor_count; f++)
        if (!is_method(&study->factors[f]))
            write_csv_cell(file, study->factors[f].key);
    fputs(",status,cell_size,dt,particles,steps,step_seconds", file);
    for (int n = 0; n < NORMS; n++)
        fprintf(file, ",%s_error,%s_order", norm_names[n], norm_names[n]);
    fputc('\n', file);
    for (int t = 0; t < study->trial_count && study->trials[t].status; t++)
        write_trial(file, study, &study->trials[t]);
}
