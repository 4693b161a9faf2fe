/* Choosing a back end. */
#ifndef DRIVER_DEVICES_H
#define DRIVER_DEVICES_H

#include "host/support/error.h"
#include "kernels/backend.h"

/* Checks a caller's settings, which may be NULL or of another release, and gives today's struct. */
wlspic_status read_settings(const wlspic_settings *given, wlspic_settings *settings,
                            wlspic_error *error);
wlspic_status open_device(wlspic_settings chosen, Device *device, wlspic_error *error);
/* Refuses a dimension or precision that this build lacks. */
wlspic_status check_variant(int dimension, bool single, wlspic_error *error);
wlspic_status device_status(const Device *device, wlspic_error *error);

/* For the work that stays on the host, whatever the back end. */
int host_threads(const Device *device);

#endif
