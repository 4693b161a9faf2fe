/* Taking a checkpoint. */
#include "checkpoint.h"
#include "contents.h"
#include "earlier_defaults.h"
#include "host/driver/setup/devices.h"
#include "kept_geometry.h"

#include <stdlib.h>
#include <string.h>

static wlspic_status copy_start(const Trial *trial, Archive *archive, wlspic_error *error) {
    archive->data = malloc(trial->start_bytes);
    if (!archive->data)
        return out_of_memory(error);
    memcpy(archive->data, trial->start, trial->start_bytes);
    archive->size = archive->capacity = trial->start_bytes;
    return WLSPIC_OK;
}

wlspic_status save_state(Simulation *sim, Archive *archive, wlspic_error *error) {
    *archive = (Archive){0};
    TRY(simulation_status(sim, error));
    if (sim->trial.start)
        return copy_start(&sim->trial, archive, error);
    transfer(archive, REQUIRED_RECORD, "case", sim->fingerprint, strlen(sim->fingerprint) + 1);
    transfer(archive, REQUIRED_RECORD, "end", &(double){sim->problem->time.end}, sizeof(double));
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
    transfer_kept_geometry(sim, archive);
    transfer_strain_volumes(sim, archive);
    if (sim->fallback
            .state) /* or a run that goes on from here could not take the same steps back */
        transfer(archive, OPTIONAL_RECORD, "fallback", sim->fallback.state, sim->fallback.bytes);
    if (archive->status)
        return fail(error, WLSPIC_RESOURCE_FAILED, "cannot take a checkpoint: %s", archive->fault);
    return device_status(&sim->device, error);
}

wlspic_status begin_trial(Simulation *sim, wlspic_error *error) {
    Archive archive;
    const wlspic_status status = save_state(sim, &archive, error);
    if (status == WLSPIC_OK) {
        sim->trial =
            (Trial){archive.data, archive.size, sim->clock.time, sim->summary.warning_count};
        archive.data = NULL;
    }
    close_archive(&archive);
    return status;
}

void keep_trial(Simulation *sim) {
    free(sim->trial.start);
    sim->trial.start = NULL;
}

wlspic_status keep_fallback(Simulation *sim, wlspic_error *error) {
    if (sim->fallback.state)
        return WLSPIC_OK;
    Archive archive;
    const wlspic_status status = save_state(sim, &archive, error);
    if (status == WLSPIC_OK) {
        sim->fallback = (Fallback){archive.data, archive.size, sim->summary.warning_count};
        archive.data = NULL;
    }
    close_archive(&archive);
    return status;
}

wlspic_status wlspic_save(wlspic_simulation *simulation, const char *path, wlspic_error *error) {
    Archive archive;
    wlspic_status status = save_state(simulation, &archive, error);
    if (status == WLSPIC_OK)
        status = replace_file(path, NULL, write_archive, &archive, error);
    close_archive(&archive);
    return status;
}
