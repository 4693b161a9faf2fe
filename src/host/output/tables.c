/* history.csv and final.csv */
#include "host/driver/particles/observe.h"
#include "host/driver/setup/devices.h"
#include "particle_columns.h"
#include "results.h"

#include <errno.h>
#include <omp.h>
#include <stdlib.h>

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
    if (results->steps_taken_back != sim->summary.steps_taken_back)
        results->rows_written = 0;
    results->steps_taken_back = sim->summary.steps_taken_back;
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

enum { ROWS_AT_ONCE = 1024 };

typedef struct {
    const Simulation *sim;
    Columns columns;
    int threads;
    size_t room; /* for each thread's rows */
    char *text;
} ParticleTable;

static char *format_rows(const ParticleTable *table, int64_t first, char *to) {
    for (int64_t id = first; id < first + ROWS_AT_ONCE && id < table->sim->particle_ids; id++)
        if (!(observation_of(table->sim, id)->tag & TAG_GONE))
            to = format_values(to, &table->columns, observation_of(table->sim, id));
    return to;
}

/* One thread writes its rows while the others format theirs. */
static void write_particles(FILE *file, const void *content) {
    const ParticleTable *table = content;
    const int64_t count = table->sim->particle_ids;
    int cause = 0;
    write_names(file, &table->columns);
#pragma omp parallel for ordered schedule(static, 1) num_threads(table->threads)
    for (int64_t first = 0; first < count; first += ROWS_AT_ONCE) {
        char *text = table->text + omp_get_thread_num() * table->room;
        const size_t length = format_rows(table, first, text) - text;
#pragma omp ordered
        if (!cause && fwrite(text, 1, length, file) < length)
            cause = errno;
    }
    errno = cause; /* each thread has its own */
}

wlspic_status write_final_csv(Results *results, wlspic_error *error) {
    Simulation *sim = results->sim;
    TRY(observe_particles(sim, error));
    ParticleTable table = {
        .sim = sim, .columns = particle_columns(sim), .threads = host_threads(&sim->device)};
    table.room = (size_t)ROWS_AT_ONCE * table.columns.count * MOST_CHARACTERS;
    table.text = malloc(table.threads * table.room);
    const wlspic_status status =
        table.columns.column && table.text
            ? write_file(results->folder, "final.csv", write_particles, &table, error)
            : out_of_memory(error);
    free(table.text);
    free(table.columns.column);
    return status;
}
