/* Tables as spreadsheets and scripts save them. */
#ifndef FORMATS_CSV_H
#define FORMATS_CSV_H

#include "text.h"

#include <stdio.h>

typedef struct {
    int line, count;
    char **cell;
} CsvRow;

typedef struct {
    Guard *guard;
    const char *path;
    int columns, rows;
    const char **names; /* ended by NULL; empty if there is no header */
    CsvRow *row;
} Csv;

/* Cells are parted by semicolons, tabs, commas or spaces. Titles, empty rows and rows that start
 * with # are passed over. There is at least one row. */
Csv read_csv(Guard *guard, const char *path, Location named_at);

/* Likewise, for a table with a header and any text in its cells. Spaces do not part them. */
Csv read_csv_of_words(Guard *guard, const char *path, Location named_at);

/* By its name, in any letter case if none has just this one, with or without a unit in brackets
 * after it. -1 if there is none. */
int find_csv_column(const Csv *csv, const char *name);
const char *csv_cell(const Csv *csv, int row, int column);
double csv_number(const Csv *csv, int row, int column);
Location csv_place(const Csv *csv, int row);

/* With the comma before it. Text that a spreadsheet would take for a formula gets a ' in front. */
void write_csv_cell(FILE *file, const char *text);

#endif
