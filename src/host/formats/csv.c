#include "csv.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

/* From the last line of data, since a title may have any of them. */
static char find_separator(const char *text) {
    const char *end = text + strlen(text);
    const char *line = end;
    while (line > text) {
        for (end = line; line > text && !strchr("\r\n", line[-1]);)
            line--;
        if (*line != '#' && strcspn(line, "0123456789") < (size_t)(end - line))
            break;
        line -= line > text;
    }
    for (const char *separator = ";\t,"; *separator; separator++)
        if (memchr(line, *separator, end - line))
            return *separator;
    return ' ';
}

/* Unquotes and trims one cell in place, and returns the character that ended it. */
static char cut_cell(char **next, char separator, char **cell) {
    char *from = *next + strspn(*next, separator == '\t' ? " " : " \t");
    char *to = *cell = from;
    for (bool quoted = false; *from && !strchr("\r\n", *from) && (quoted || *from != separator);
         from++)
        if (*from != '"' || (quoted && from[1] == '"' && from++))
            *to++ = *from;
        else
            quoted = !quoted;
    char end = *from;
    *next = from + (end != '\0') + (end == '\r' && from[1] == '\n');
    while (to > *cell && (to[-1] == ' ' || to[-1] == '\t'))
        to--;
    *to = '\0';
    return end;
}

/* Empty cells at its end are dropped. */
static CsvRow cut_row(Guard *guard, char **next, char separator, int line) {
    CsvRow row = {.line = line};
    char end = separator;
    for (int count = 0; end == separator; count++) {
        row.cell = grow(guard, row.cell, count, sizeof *row.cell);
        end = cut_cell(next, separator, &row.cell[count]);
        row.count = *row.cell[count] ? count + 1 : row.count;
    }
    return row;
}

/* A comma that is left in a cell is a decimal one. */
static bool cell_value(const char *cell, double *value) {
    char copy[96];
    snprintf(copy, sizeof copy, "%s", cell);
    if (strchr(copy, ','))
        *strchr(copy, ',') = '.';
    return parse_number(copy, value);
}

/* A spreadsheet's #N/A or #DIV/0! is a missing value, and must not be passed over. */
static bool is_comment(const CsvRow *row) {
    const char *cell = row->cell[0];
    return *cell == '#' && strcmp(cell, "#N/A") != 0 &&
           (strchr(cell, ' ') || !strchr("!?", cell[strlen(cell) - 1]));
}

/* A row with a slip in it must not pass for a title. */
static bool holds_data(const CsvRow *row, int columns) {
    int numbers = 0;
    double value;
    for (int i = 0; i < row->count; i++)
        numbers += cell_value(row->cell[i], &value);
    return numbers == row->count || (numbers > 0 && row->count == columns);
}

static void read_header(Csv *csv, const CsvRow *above) {
    bool is_header = above && (above->count > 1 || csv->row[0].count == 1);
    int marks = is_header && strcmp(above->cell[0], "#") == 0 && above->count > csv->row[0].count;
    char *const *cell = is_header ? above->cell + marks : NULL;
    csv->columns = is_header ? above->count - marks : csv->row[0].count;
    csv->names = allocate(csv->guard, csv->columns + 1, sizeof *csv->names);
    for (int i = 0; is_header && i < csv->columns; i++)
        csv->names[i] = cell[i] + strspn(cell[i], "# ");
    for (int row = 0; row < csv->rows; row++)
        if (csv->row[row].count > csv->columns)
            reject(csv->guard, csv_place(csv, row),
                   "this row has %d cells, but the table has %d columns; decimal commas need "
                   "semicolons between the cells",
                   csv->row[row].count, csv->columns);
}

Csv read_csv(Guard *guard, const char *path, Location named_at) {
    char *text = as_text(load_file(guard, path, named_at));
    if (!text)
        reject(guard, named_at, "%s is not a text file; save it as CSV", path);
    const char separator = find_separator(text);
    Csv csv = {.guard = guard, .path = path};
    int first = -1;
    for (int line = 1; *text; line++) {
        CsvRow row = cut_row(guard, &text, separator, line);
        if (row.count == 0 || (first >= 0 && is_comment(&row)))
            continue;
        csv.row = grow(guard, csv.row, csv.rows, sizeof row);
        int above = csv.rows > 0 ? csv.row[csv.rows - 1].count : 0;
        if (first < 0 && !is_comment(&row) && holds_data(&row, above))
            first = csv.rows;
        csv.row[csv.rows++] = row;
    }
    if (first < 0)
        reject(guard, named_at, "%s has no row of numbers", path);
    csv.row += first;
    csv.rows -= first;
    /* Of two full rows of words, the lower gives units. */
    bool has_units = first > 1 && csv.row[-1].count > 1 && csv.row[-2].count == csv.row[-1].count &&
                     !is_comment(&csv.row[-2]);
    read_header(&csv, first > 0 ? csv.row - 1 - has_units : NULL);
    return csv;
}

int find_csv_column(const Csv *csv, const char *name) {
    const size_t length = strlen(name);
    int found = -1;
    for (int i = 0; csv->names[i]; i++) {
        if (strcmp(csv->names[i], name) == 0)
            return i;
        if (found >= 0 || strncasecmp(csv->names[i], name, length) != 0)
            continue;
        const char *rest = csv->names[i] + length;
        if (strchr("([", rest[strspn(rest, " ")])) /* or the end */
            found = i;
    }
    return found;
}

double csv_number(const Csv *csv, int row, int column) {
    const char *cell = column < csv->row[row].count ? csv->row[row].cell[column] : "";
    double value;
    if (!cell_value(cell, &value))
        reject(csv->guard, csv_place(csv, row), "column %d must hold a number, not '%.40s'",
               column + 1, cell);
    return value;
}

Location csv_place(const Csv *csv, int row) {
    return (Location){csv->path, csv->row[row].line, 1};
}
