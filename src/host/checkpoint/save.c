/* Taking a checkpoint. */
#include "checkpoint.h"
#include "contents.h"
#include "earlier_defaults.h"
#include "host/driver/setup/devices.h"

#include <stdlib.h>
#include <string.h>

static wlspic_status copy_start(const Attempt *attempt, Archive *archive, wlspic_error *error) {
    archive->data = malloc(attempt->start_bytes);
    if (!archive->data)
        return out_of_memory(error);
    memcpy(archive->data, attempt->start, attempt->start_bytes);
    archive->size = archive->capacity = attempt->start_bytes;
    return WLSPIC_OK;
}

wlspic_status save_state(Simulation *sim, Archive *archive, wlspic_error *error) {
    *archive = (Archive){0};
    TRY(simulation_status(sim, error));
    if (sim->attempt.start)
        return copy_start(&sim->attempt, archive, error);
    transfer(archive, REQUIRED_RECORD, "case", sim->fingerprint, strlen(sim->fingerprint) + 1);
    transfer(archive, REQUIRED_RECORD, "end", &sim->problem.end, sizeof sim->problem.end);
    transfer(archive, REQUIRED_RECORD, "seeded", &sim->summary.particles,
             sizeof sim->summary.particles);
    transfer_defaults(sim, archive);
    transfer_parts(sim, archive);
    transfer_hand_overs(archive, &sim->hand_overs, &(int64_t){sim->summary.hand_overs});
    transfer_progress(sim, archive);
    const size_t block_bytes = sim->state.grid.blocks * sizeof(uint64_t);
    void *blocks = archive_record(archive, REQUIRED_RECORD, "blocks", block_bytes);
    if (blocks)
        sim->device.backend->download(&sim->device, blocks, sim->state.grid.key, block_bytes);
    transfer_device(sim, archive);
    if (archive->status)
        return fail(error, WLSPIC_RESOURCE_FAILED, "cannot take a checkpoint: %s", archive->fault);
    return device_status(&sim->device, error);
}

wlspic_status wlspic_save(wlspic_simulation *simulation, const char *path, wlspic_error *error) {
    Archive archive;
    wlspic_status status = save_state(simulation, &archive, error);
    if (status == WLSPIC_OK)
        status = replace_file(path, NULL, write_archive, &archive, error);
    close_archive(&archive);
    return status;
}
