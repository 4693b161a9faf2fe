/* The named columns of final.csv and history.csv, which the C API also reads by. */
#ifndef DRIVER_COLUMNS_H
#define DRIVER_COLUMNS_H

#include "../simulation.h"
#include "host/formats/digits.h"

typedef double ColumnValue(const void *record, int index);

typedef struct {
    char name[128];
    ColumnValue *value;
    int index;
} Column;

typedef struct {
    int count;
    Column *column; /* malloc'ed; NULL if memory ran out */
} Columns;

typedef struct {
    const Simulation *sim;
    int64_t row;
} RowOf;

/* Their record is a RowOf. */
Columns history_columns(const Simulation *sim);

double von_mises(const double stress[6]);

/* ---- For building lists of columns ---- */

PRINTF_LIKE(4)
void add_column(Columns *columns, ColumnValue *value, int index, const char *format, ...);
/* For each axis, or each component of a stress, with successive indices. `name` ends in its
 * letters. */
void add_vector(Columns *columns, int dimension, ColumnValue *value, int index, const char *name);
void add_stress(Columns *columns, int dimension, ColumnValue *value, int index, const char *name);
/* The reported ones, whose rows start at `index`. */
void add_state_variables(Columns *columns, int dimension, ColumnValue *value, int index,
                         const MaterialTables *materials);
/* A line of a CSV file, with digits enough to give every double back exactly. */
void write_names(FILE *file, const Columns *columns);
void write_values(FILE *file, const Columns *columns, const void *record);
/* The same into memory, with room for MOST_CHARACTERS a column. It returns the end. */
char *format_values(char *to, const Columns *columns, const void *record);
/* For the calls that copy a column of this length out. It sets `*count`, which may be NULL. */
wlspic_status check_capacity(const char *name, size_t length, const double *values, size_t capacity,
                             size_t *count, wlspic_error *error);
/* Frees the list. */
wlspic_status pick_column(Columns columns, const char *name, Column *found, wlspic_error *error);

#endif
