/* `tables`: functions that a CSV file or a list gives by their values. */
#include "host/formats/csv.h"
#include "sections.h"

enum { MAX_ROWS = 1000000 };

/* The column that `key` names or numbers, from 1. A file of two columns needs neither. */
static int choose_column(Reader *reader, const Node *table, const char *key, const Csv *csv,
                         int fallback) {
    const Node *node = find_key(table, key);
    if (!node && csv->columns != 2)
        reject_value(reader, table, "needs the key '%s' to choose among the %d columns of %s", key,
                     csv->columns, csv->path);
    if (!node)
        return fallback;
    expect_kind(reader, node, NODE_SCALAR);
    int column = find_csv_column(csv, node->text);
    if (column >= 0)
        return column;
    if (csv->names[0] && !(*node->text >= '0' && *node->text <= '9'))
        reject_value(reader, node, "is no column of %s; %s", csv->path,
                     suggest_name(csv->names, node->text).text);
    return read_integer(reader, node, 1, csv->columns, 0) - 1;
}

static void set_row(Guard *guard, Instruction *data, int row, const double pair[2],
                    Location where) {
    data += (size_t)2 * row;
    if (row > 0 && !(pair[0] > data[-2].constant))
        reject(guard, where, "a table's arguments must ascend, but %g follows %g", pair[0],
               data[-2].constant);
    data[0].constant = pair[0];
    data[1].constant = pair[1];
}

static Instruction *allocate_rows(const Reader *reader, const Node *node, int rows) {
    if (rows < 2 || rows > MAX_ROWS)
        reject_value(reader, node, "must have from 2 to %d rows, not %d", MAX_ROWS, rows);
    return allocate(reader->guard, (size_t)2 * rows, sizeof(Instruction));
}

static Table read_file_table(Reader *reader, const Node *node) {
    const Node *file =
        require_key(reader, expect_keys(reader, node, NAMES("file", "x", "y")), "file");
    Csv csv = read_csv(reader->guard, read_path(reader, file), file->where);
    Instruction *data = allocate_rows(reader, file, csv.rows);
    const int x = choose_column(reader, node, "x", &csv, 0);
    const int y = choose_column(reader, node, "y", &csv, 1);
    for (int row = 0; row < csv.rows; row++) {
        const double pair[2] = {csv_number(&csv, row, x), csv_number(&csv, row, y)};
        set_row(reader->guard, data, row, pair, csv_place(&csv, row));
    }
    return (Table){csv.rows, data};
}

static Table read_listed_table(Reader *reader, const Node *node) {
    Instruction *data = allocate_rows(reader, node, node->count);
    for (int row = 0; row < node->count; row++) {
        const Node *item = node->items[row];
        if (item->kind != NODE_LIST || item->count != 2)
            reject_value(reader, item, "must be a list of 2: an argument and a value");
        const double pair[2] = {read_number(reader, item->items[0]),
                                read_number(reader, item->items[1])};
        set_row(reader->guard, data, row, pair, item->where);
    }
    return (Table){node->count, data};
}

void read_tables(Reader *reader, const Node *node) {
    if (!node)
        return;
    expect_kind(reader, node, NODE_MAP);
    const char **names = allocate(reader->guard, node->count + 1, sizeof *names);
    Table *tables = allocate(reader->guard, node->count, sizeof *tables);
    reader->scope.table_names = names;
    reader->scope.tables = tables;
    for (int i = 0; i < node->count; i++) {
        const Node *item = node->items[i];
        if (!is_free_name(item->key) || is_function_name(item->key))
            reject(reader->guard, item->key_where,
                   "'%.100s' cannot name a table: use letters, digits and _, and not the name of a "
                   "variable or function",
                   item->key);
        tables[i] = item->kind == NODE_LIST ? read_listed_table(reader, item)
                                            : read_file_table(reader, item);
        names[i] = item->key;
    }
}
