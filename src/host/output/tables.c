/* history.csv and final.csv, with digits enough to give every double back exactly. */
#include "columns.h"
#include "results.h"

static void write_names(FILE *file, const Columns *columns) {
    for (int i = 0; i < columns->count; i++)
        fprintf(file, "%s%c", columns->column[i]->name, i + 1 < columns->count ? ',' : '\n');
}

static void write_values(FILE *file, const Columns *columns, const void *record) {
    for (int i = 0; i < columns->count; i++) {
        const Column *column = columns->column[i];
        fprintf(file, "%.17g%c", column->value(record, column->index),
                i + 1 < columns->count ? ',' : '\n');
    }
}

wlspic_status extend_history(Results *results, wlspic_error *error) {
    const Simulation *sim = results->sim;
    Columns columns = history_columns(sim);
    Path path = make_path("%s/history.csv", results->folder);
    if (!results->history) {
        results->history = fopen(path.text, "w");
        if (!results->history)
            return file_failure(error, "write", path.text);
        write_names(results->history, &columns);
    }
    while (results->rows_written < sim->summary.history_rows)
        write_values(results->history, &columns, &sim->history[results->rows_written++]);
    if (fflush(results->history) != 0 || ferror(results->history))
        return file_failure(error, "write", path.text);
    return WLSPIC_OK;
}

static void write_particles(FILE *file, const void *content) {
    const Simulation *sim = content;
    Columns columns = particle_columns(sim);
    write_names(file, &columns);
    for (int64_t id = 0; id < sim->summary.particles; id++)
        if (!(sim->observations[id].tag & TAG_GONE))
            write_values(file, &columns, &sim->observations[id]);
}

wlspic_status write_final_csv(Results *results, wlspic_error *error) {
    TRY(observe_particles(results->sim, error));
    return write_file(results->folder, "final.csv", write_particles, results->sim, error);
}
