/* history.csv and final.csv, with digits enough to give every double back exactly. */
#include "columns.h"
#include "host/driver/observe.h"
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

typedef struct {
    const Simulation *sim;
    Columns columns;
    int64_t first_row;
} Listing;

static void write_history(FILE *file, const void *content) {
    const Listing *listing = content;
    if (listing->first_row == 0)
        write_names(file, &listing->columns);
    for (RowOf of = {listing->sim, listing->first_row}; of.row < of.sim->summary.history_rows;
         of.row++)
        write_values(file, &listing->columns, &of);
}

wlspic_status extend_history(Results *results, wlspic_error *error) {
    const Simulation *sim = results->sim;
    if (results->rows_written == sim->summary.history_rows)
        return WLSPIC_OK;
    Listing listing = {sim, history_columns(sim), results->rows_written};
    if (!listing.columns.column)
        return out_of_memory(error);
    wlspic_status status = (listing.first_row == 0 ? write_file : append_file)(
        results->folder, "history.csv", write_history, &listing, error);
    free(listing.columns.column);
    if (status == WLSPIC_OK)
        results->rows_written = sim->summary.history_rows;
    return status;
}

static void write_particles(FILE *file, const void *content) {
    const Simulation *sim = ((const Listing *)content)->sim;
    Columns columns = ((const Listing *)content)->columns;
    write_names(file, &columns);
    for (int64_t id = 0; id < particle_ids(sim); id++)
        if (!(observation_of(sim, id)->tag & TAG_GONE))
            write_values(file, &columns, observation_of(sim, id));
}

wlspic_status write_final_csv(Results *results, wlspic_error *error) {
    TRY(observe_particles(results->sim, error));
    Listing table = {results->sim, particle_columns(results->sim), 0};
    if (!table.columns.column)
        return out_of_memory(error);
    wlspic_status status = write_file(results->folder, "final.csv", write_particles, &table, error);
    free(table.columns.column);
    return status;
}
