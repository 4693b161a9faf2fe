#include "columns.h"

#include "host/support/names.h"

#include <stdio.h>
#include <stdlib.h>

double von_mises(const double stress[6]) {
    double sum = 0;
    for (int k = 0; k < 3; k++)
        sum += pow(stress[k] - stress[(k + 1) % 3], 2) / 2 + 3 * stress[3 + k] * stress[3 + k];
    return sqrt(sum);
}

void add_column(Columns *columns, ColumnValue *value, int index, const char *format, ...) {
    if (columns->count > 0 && !columns->column)
        return;
    Column *array = grow_array(columns->column, columns->count, sizeof *array);
    if (!array)
        free(columns->column);
    columns->column = array;
    columns->count++;
    if (!array)
        return;
    Column *column = &array[columns->count - 1];
    *column = (Column){.value = value, .index = index};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(column->name, sizeof column->name, format, arguments);
    va_end(arguments);
}

void add_vector(Columns *columns, int dimension, ColumnValue *value, int index, const char *name) {
    for (int k = 0; k < dimension; k++)
        add_column(columns, value, index + k, "%s%c", name, 'x' + k);
}

void add_stress(Columns *columns, int dimension, ColumnValue *value, int index, const char *name) {
    static const char *const parts[] = {"xx", "yy", "zz", "xy", "yz", "xz"};
    for (int k = 0; k < 6 && k < 3 + dimension * (dimension - 1) / 2; k++)
        add_column(columns, value, index + k, "%s%s", name, parts[k]);
}

void add_state_variables(Columns *columns, int dimension, ColumnValue *value, int index,
                         const MaterialTables *materials) {
    for (int v = 0; v < materials->variable_count && materials->variables[v].declared.is_reported;
         v++) {
        const StateVariable *variable = &materials->variables[v];
        const char *name = variable->declared.name;
        const int slot = index + variable->first_row;
        if (variable->declared.type == STATE_real)
            add_column(columns, value, slot, "%s", name);
        else if (variable->declared.type == STATE_Symmetric)
            add_stress(columns, dimension, value, slot, make_path("%s_", name).text);
        else
            for (int c = 0; c < variable->rows; c++)
                add_column(columns, value, slot + c, "%s_%c%c", name, 'x' + c / 3, 'x' + c % 3);
    }
}

void write_names(FILE *file, const Columns *columns) {
    for (int i = 0; i < columns->count; i++)
        fprintf(file, "%s%c", columns->column[i].name, i + 1 < columns->count ? ',' : '\n');
}

static char *format_value(char *to, const Columns *columns, int i, const void *record) {
    to = write_digits(to, columns->column[i].value(record, columns->column[i].index));
    *to = i + 1 < columns->count ? ',' : '\n';
    return to + 1;
}

void write_values(FILE *file, const Columns *columns, const void *record) {
    char text[MOST_CHARACTERS];
    for (int i = 0; i < columns->count; i++)
        fwrite(text, 1, format_value(text, columns, i, record) - text, file);
}

char *format_values(char *to, const Columns *columns, const void *record) {
    for (int i = 0; i < columns->count; i++)
        to = format_value(to, columns, i, record);
    return to;
}

wlspic_status check_capacity(const char *name, size_t length, const double *values, size_t capacity,
                             size_t *count, wlspic_error *error) {
    if (count)
        *count = length;
    if (values && capacity < length)
        return fail(error, WLSPIC_BAD_INPUT,
                    "the column '%s' has %zu values, but there is room for only %zu", name, length,
                    capacity);
    return WLSPIC_OK;
}

wlspic_status pick_column(Columns columns, const char *name, Column *found, wlspic_error *error) {
    const char **names = columns.column ? calloc(columns.count + 1, sizeof *names) : NULL;
    for (int i = 0; names && i < columns.count; i++)
        names[i] = columns.column[i].name;
    int index = names ? find_name(names, name) : -1;
    if (index >= 0)
        *found = columns.column[index];
    else if (names)
        fail(error, WLSPIC_BAD_INPUT, "there is no column '%s'; %s", name,
             suggest_name(names, name).text);
    else
        out_of_memory(error);
    wlspic_status refusal = names ? WLSPIC_BAD_INPUT : WLSPIC_RESOURCE_FAILED;
    free(names);
    free(columns.column);
    return index >= 0 ? WLSPIC_OK : refusal;
}
