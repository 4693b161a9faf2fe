/* Choosing a back end. */
#ifndef DRIVER_DEVICES_H
#define DRIVER_DEVICES_H

#include "host/support/error.h"
#include "kernels/backend.h"

wlspic_status open_device(const wlspic_options *options, Device *device, wlspic_error *error);
wlspic_status device_status(const Device *device, wlspic_error *error);

#endif
