#include "devices.h"

#include <stdio.h>

enum { MAX_THREADS = 1024 };

const char *wlspic_version(void) {
    return WLSPIC_VERSION;
}

#ifdef HAVE_CUDA
bool wlspic_has_cuda(void) {
    return true;
}
#else
bool wlspic_has_cuda(void) {
    return false;
}

const Backend *cuda_backend(void) {
    return NULL;
}

int cuda_device_count(const char **reason) {
    *reason = "this build has no CUDA, as nvcc was not used";
    return 0;
}
#endif

int wlspic_cuda_device_count(const char **reason) {
    const char *unwanted;
    return cuda_device_count(reason ? reason : &unwanted);
}

wlspic_status device_status(const Device *device, wlspic_error *error) {
    return device_failed(device) ? fail(error, WLSPIC_RESOURCE_FAILED, "%s", device->failure)
                                 : WLSPIC_OK;
}

wlspic_status open_device(const wlspic_options *options, Device *device, wlspic_error *error) {
    wlspic_options chosen = options ? *options : (wlspic_options){0};
    if (chosen.threads < 0 || chosen.threads > MAX_THREADS)
        return fail(error, WLSPIC_BAD_INPUT, "the number of threads must be from 1 to %d, not %d",
                    MAX_THREADS, chosen.threads);
    const char *reason = "";
    int gpus = chosen.backend == WLSPIC_BACKEND_CPU ? 0 : cuda_device_count(&reason);
    if (chosen.backend == WLSPIC_BACKEND_CUDA && gpus == 0)
        return fail(error, WLSPIC_RESOURCE_FAILED, "the CUDA back end is not available: %s",
                    reason);
    if (chosen.backend != WLSPIC_BACKEND_CPU && chosen.device != 0 &&
        (chosen.device < 0 || chosen.device >= gpus))
        return fail(error, WLSPIC_RESOURCE_FAILED,
                    "there is no CUDA device %d: %d were found, numbered from 0", chosen.device,
                    gpus);
    *device = (Device){.backend = gpus ? cuda_backend() : cpu_backend(),
                       .threads = chosen.threads,
                       .deterministic = chosen.deterministic,
                       .index = chosen.device};
    device->backend->open(device);
    return device_status(device, error);
}

wlspic_status wlspic_describe_device(const wlspic_options *options, char *text, size_t size,
                                     wlspic_error *error) {
    Device device = {0};
    wlspic_status status = open_device(options, &device, error);
    snprintf(text, size, "%s", device.description);
    if (device.backend)
        device.backend->close(&device);
    return status;
}
