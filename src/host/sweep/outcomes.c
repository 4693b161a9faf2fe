/* What has become of each member, and results.csv. */
#include "host/formats/csv.h"
#include "host/support/names.h"
#include "sweep.h"

#include <math.h>
#include <string.h>

static json_t *load_summary(const Sweep *sweep, int member) {
    return json_load_file(member_path(sweep, "runs", member, "/summary.json").text, 0, NULL);
}

/* A simulation that has failed is a result. A lack of memory or a crash may not come again. */
Outcome find_outcome(const Sweep *sweep, int member) {
    json_t *summary = load_summary(sweep, member);
    const json_int_t code = json_integer_value(json_object_get(summary, "status_code"));
    wlspic_error message;
    fail(&message, WLSPIC_OK, "%s", json_text(summary, "message"));
    Outcome outcome = {
        .status = code == WLSPIC_INTERRUPTED ? "interrupted" : (code ? "failed" : "completed"),
        .is_doubtful = code == WLSPIC_OK && strcmp(json_text(summary, "quality"), "doubtful") == 0,
        .is_final = summary && (code == WLSPIC_OK || code == WLSPIC_SIMULATION_FAILED)};
    if (!summary)
        outcome.status = "pending";
    json_decref(summary);
    const char *mishap =
        outcome.is_final
            ? NULL
            : read_text(sweep->guard, member_path(sweep, "logs", member, ".failure").text);
    outcome.status = mishap ? "failed" : outcome.status;
    outcome.message = mishap ? mishap : print_text(sweep->guard, "%s", message.message);
    return outcome;
}

bool is_missing(const Sweep *sweep, int member) {
    return is_wanted(sweep, member) && !find_outcome(sweep, member).is_final;
}

typedef struct {
    const Sweep *sweep;
    json_t *columns; /* as its keys, in order */
    json_t *rows;    /* an object for each member */
    int member;      /* whose row is the last */
} Table;

static void set_cell(const Table *table, const char *prefix, const char *name, json_t *value) {
    const Path column = make_path("%s%s", prefix, name);
    if (json_object_set_new(json_array_get(table->rows, table->member), column.text, value) == 0)
        json_object_set_new(table->columns, column.text, json_null());
}

static void add_summary(const Table *table) {
    json_t *summary = load_summary(table->sweep, table->member);
    for (const char *const *name =
             NAMES("particles", "steps", "time", "step_seconds", "backend", "device_index",
                   "energy_ratio", "energy_imbalance", "max_displacement_error",
                   "l2_displacement_error", "max_stress_error", "l2_stress_error");
         *name; name++)
        set_cell(table, "", *name, json_incref(json_object_get(summary, *name)));
    if (summary)
        set_cell(table, "", "warnings",
                 json_integer((json_int_t)json_array_size(json_object_get(summary, "warnings"))));
    set_cell(table, "", "quality", json_incref(json_object_get(summary, "quality")));
    const json_t *doubts = json_object_get(summary, "doubts");
    const char *text = "";
    for (size_t i = 0; i < json_array_size(doubts); i++)
        text = print_text(table->sweep->guard, "%s%s%s", text, i ? " " : "",
                          json_is_string(json_array_get(doubts, i))
                              ? json_string_value(json_array_get(doubts, i))
                              : "");
    if (doubts)
        set_cell(table, "", "doubts", lenient_string(text));
    json_decref(summary);
}

static double cell_or_nan(const Csv *csv, int row, int column) {
    double value;
    return parse_number(csv_cell(csv, row, column), &value) ? value : NAN;
}

/* The last row of the history and, for forces and stresses, the value furthest from zero. */
static void add_history(Guard *guard, void *argument) {
    const Table *table = argument;
    const Path path = member_path(table->sweep, "runs", table->member, "/history.csv");
    const Csv csv = read_csv_of_words(guard, path.text, (Location){0});
    for (int c = 0; c < csv.columns; c++) {
        const char *name = csv.names[c];
        if (find_name(NAMES("step", "time", "dt"), name) >= 0)
            continue;
        set_cell(table, "final_", name, json_real(cell_or_nan(&csv, csv.rows - 1, c)));
        if (!strstr(name, "_force_") && !strstr(name, "_von_mises"))
            continue;
        double peak = 0;
        for (int row = 0; row < csv.rows; row++)
            peak = fabs(cell_or_nan(&csv, row, c)) > fabs(peak) ? cell_or_nan(&csv, row, c) : peak;
        set_cell(table, "peak_", name, json_real(peak));
    }
}

static void write_value(FILE *file, const json_t *value) {
    if (json_is_number(value))
        fprintf(file, ",%.17g", json_number_value(value));
    else
        write_csv_cell(file, json_is_string(value) ? json_string_value(value) : "");
}

/* With no row, the header. */
static void write_row(FILE *file, const Table *table, const json_t *row, const json_t *values) {
    for (size_t k = 0; k < json_array_size(values); k++)
        write_value(file, json_array_get(values, k));
    write_csv_cell(file, row ? json_text(row, "status") : "status");
    for (void *column = json_object_iter(table->columns); column;
         column = json_object_iter_next(table->columns, column))
        if (row)
            write_value(file, json_object_get(row, json_object_iter_key(column)));
        else
            write_csv_cell(file, json_object_iter_key(column));
    write_csv_cell(file, row ? json_text(row, "message") : "message");
    fputc('\n', file);
}

static void write_table(FILE *file, const void *content) {
    const Table *table = content;
    fputs("run", file);
    write_row(file, table, NULL, table->sweep->keys);
    for (int m = 0; m < member_count(table->sweep); m++) {
        fputs(base_name(member_path(table->sweep, "runs", m, "").text), file);
        write_row(file, table, json_array_get(table->rows, m),
                  json_object_get(member_at(table->sweep, m), "values"));
    }
}

/* Only a completed run has final values. One whose history has been deleted keeps its row. */
void write_results(const Sweep *sweep) {
    Table table = {sweep, keep_json(sweep, json_object()), keep_json(sweep, json_array()), 0};
    for (; table.member < member_count(sweep); table.member++) {
        const Outcome outcome = find_outcome(sweep, table.member);
        json_array_append(table.rows,
                          keep_json(sweep, json_pack("{ss so}", "status", outcome.status, "message",
                                                     lenient_string(outcome.message))));
        add_summary(&table);
        Arena arena = {0};
        if (strcmp(outcome.status, "completed") == 0)
            guarded_call(&arena, NULL, add_history, &table);
        arena_free(&arena);
    }
    require_success(sweep->guard, write_file(sweep->folder, "results.csv", write_table, &table,
                                             sweep->guard->error));
}
