/* history.csv and final.csv, with digits enough to give every double back exactly. */
#include "columns.h"
#include "results.h"

#include <stdlib.h>

static void write_names(FILE *file, const Columns *columns) {
    for (int i = 0; i < columns->count; i++)
        fprintf(file, "%s%c", columns->column[i].name, i + 1 < columns->count ? ',' : '\n');
}

static void write_values(FILE *file, const Columns *columns, const void *record) {
    for (int i = 0; i < columns->count; i++) {
        const Column *column = &columns->column[i];
        fprintf(file, "%.17g%c", column->value(record, column->index),
                i + 1 < columns->count ? ',' : '\n');
    }
}

static wlspic_status write_rows(Results *results, const Columns *columns, wlspic_error *error) {
    const Simulation *sim = results->sim;
    Path path = make_path("%s/history.csv", results->folder);
    if (!results->history) {
        results->history = fopen(path.text, "w");
        if (!results->history)
            return file_failure(error, "write", path.text);
        write_names(results->history, columns);
    }
    while (results->rows_written < sim->summary.history_rows)
        write_values(results->history, columns, &(RowOf){sim, results->rows_written++});
    if (fflush(results->history) != 0 || ferror(results->history))
        return file_failure(error, "write", path.text);
    return WLSPIC_OK;
}

wlspic_status extend_history(Results *results, wlspic_error *error) {
    Columns columns = history_columns(results->sim);
    wlspic_status status =
        columns.column ? write_rows(results, &columns, error) : out_of_memory(error);
    free(columns.column);
    return status;
}

typedef struct {
    const Simulation *sim;
    Columns columns;
} ParticleTable;

static void write_particles(FILE *file, const void *content) {
    const Simulation *sim = ((const ParticleTable *)content)->sim;
    Columns columns = ((const ParticleTable *)content)->columns;
    write_names(file, &columns);
    for (int64_t id = 0; id < sim->summary.particles; id++)
        if (!(sim->observations[id].tag & TAG_GONE))
            write_values(file, &columns, &sim->observations[id]);
}

wlspic_status write_final_csv(Results *results, wlspic_error *error) {
    TRY(observe_particles(results->sim, error));
    ParticleTable table = {results->sim, particle_columns(results->sim)};
    if (!table.columns.column)
        return out_of_memory(error);
    wlspic_status status = write_file(results->folder, "final.csv", write_particles, &table, error);
    free(table.columns.column);
    return status;
}
