/* Failure, memory accounting and the loop over models, common to all back ends. */
#include "backend.h"

#include <stdarg.h>
#include <stdio.h>

bool device_failed(const Device *device) {
    return device->failure[0] != '\0';
}

void device_fail(Device *device, const char *format, ...) {
    if (device_failed(device))
        return;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(device->failure, sizeof device->failure, format, arguments);
    va_end(arguments);
}

void run_for_each_model(Device *device, const State *state, Launch launch) {
    for (launch.model = 0; device->models[launch.model]; launch.model++)
        device->models[launch.model]->run(device, state, launch);
}

void *buffer_reserve(Device *device, Buffer *buffer, size_t bytes) {
    if (buffer->data && bytes <= buffer->bytes)
        return buffer->data;
    if (buffer->data)
        bytes += bytes / 8; /* what grew once will grow again */
    buffer_release(device, buffer);
    if (device_failed(device))
        return NULL;
    buffer->data = device->backend->allocate(device, bytes ? bytes : 1);
    if (!buffer->data) {
        device_fail(device, "out of memory on the %s back end: %.1f MB more wanted, %.1f MB held",
                    device->backend->name, (double)bytes / 1e6, (double)device->bytes / 1e6);
        return NULL;
    }
    buffer->bytes = bytes;
    device->bytes += bytes;
    if (device->bytes > device->peak_bytes)
        device->peak_bytes = device->bytes;
    return buffer->data;
}

void buffer_release(Device *device, Buffer *buffer) {
    if (buffer->data)
        device->backend->release(device, buffer->data);
    device->bytes -= buffer->bytes;
    *buffer = (Buffer){0};
}
