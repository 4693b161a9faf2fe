#include "devices.h"

#include <omp.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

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

int cuda_device_count(const char **reason, bool *has_driver) {
    *reason = "this build has no CUDA, as nvcc was not used";
    *has_driver = access("/dev/nvidiactl", F_OK) == 0;
    return 0;
}
#endif

int wlspic_cuda_device_count(const char **reason) {
    const char *unwanted;
    bool has_driver;
    return cuda_device_count(reason ? reason : &unwanted, &has_driver);
}

wlspic_status check_variant(int dimension, bool single, wlspic_error *error) {
    if (variant_index(dimension, single) >= 0)
        return WLSPIC_OK;
    return fail(error, WLSPIC_RESOURCE_FAILED,
                "this is a build of one variant, which lacks %dD in %s precision; use 'make', or "
                "'make quick VARIANT=%d-%d'",
                dimension, single ? "single" : "double", dimension, single ? 32 : 64);
}

wlspic_status device_status(const Device *device, wlspic_error *error) {
    return device_failed(device) ? fail(error, WLSPIC_RESOURCE_FAILED, "%s", device->failure)
                                 : WLSPIC_OK;
}

int host_threads(const Device *device) {
    return device->threads > 0 ? device->threads : omp_get_max_threads();
}

/* Padding could hold anything in an old program, so no later member could safely take its place. */
_Static_assert(sizeof(wlspic_settings) ==
                   offsetof(wlspic_settings, deterministic) + sizeof(int32_t),
               "wlspic_settings must end with its last member");

wlspic_status read_settings(const wlspic_settings *given, wlspic_settings *settings,
                            wlspic_error *error) {
    enum { FIRST_SIZE = 24, LARGEST_SIZE = 4096 }; /* any larger was never set */
    *settings = (wlspic_settings)WLSPIC_SETTINGS_INIT;
    if (!given)
        return WLSPIC_OK;
    if (given->size < FIRST_SIZE || given->size > LARGEST_SIZE)
        return fail(error, WLSPIC_BAD_INPUT,
                    "the settings give their size as %llu; start them from WLSPIC_SETTINGS_INIT",
                    (unsigned long long)given->size);
    for (size_t byte = sizeof *settings; byte < given->size; byte++)
        if (((const char *)given)[byte] != 0)
            return fail(error, WLSPIC_BAD_INPUT,
                        "the settings use a member that this library, version %s, does not have",
                        WLSPIC_VERSION);
    memcpy(settings, given, given->size < sizeof *settings ? given->size : sizeof *settings);
    if ((unsigned)settings->backend > WLSPIC_BACKEND_CUDA)
        return fail(error, WLSPIC_BAD_INPUT, "there is no back end %d", (int)settings->backend);
    if (settings->threads < 0 || settings->threads > MAX_THREADS)
        return fail(error, WLSPIC_BAD_INPUT, "the number of threads must be from 1 to %d, not %d",
                    MAX_THREADS, settings->threads);
    return WLSPIC_OK;
}

static void open_backend(const Backend *backend, wlspic_settings chosen, Device *device) {
    *device = (Device){.backend = backend,
                       .threads = chosen.threads,
                       .deterministic = chosen.deterministic,
                       .index = chosen.device};
    backend->open(device);
}

/* Where there may be a GPU, that deserves a warning. */
static void fall_back(wlspic_settings chosen, const char *reason, bool has_driver, Device *device) {
    open_backend(cpu_backend(), chosen, device);
    snprintf(device->passed_over, sizeof device->passed_over, "%s", reason);
    device->has_idle_gpu = has_driver;
}

wlspic_status open_device(wlspic_settings chosen, Device *device, wlspic_error *error) {
    const char *reason = "";
    bool has_driver = false;
    int gpus = chosen.backend == WLSPIC_BACKEND_CPU ? 0 : cuda_device_count(&reason, &has_driver);
    if (chosen.backend == WLSPIC_BACKEND_CUDA && gpus == 0)
        return fail(error, WLSPIC_RESOURCE_FAILED, "the CUDA back end is not available: %s",
                    reason);
    if (chosen.backend != WLSPIC_BACKEND_CPU && chosen.device != 0 &&
        (chosen.device < 0 || chosen.device >= gpus))
        return fail(error, WLSPIC_RESOURCE_FAILED,
                    "there is no CUDA device %d: %d were found, numbered from 0", chosen.device,
                    gpus);
    if (gpus == 0) {
        fall_back(chosen, reason, has_driver, device);
        return device_status(device, error);
    }
    open_backend(cuda_backend(), chosen, device);
    if (device_failed(device) && chosen.backend == WLSPIC_BACKEND_AUTO) {
        Device gpu = *device;
        gpu.backend->close(&gpu);
        fall_back(chosen, gpu.failure, true, device);
    }
    return device_status(device, error);
}

wlspic_status wlspic_describe_device_with(const wlspic_settings *settings, char *text, size_t size,
                                          wlspic_error *error) {
    Device device = {0};
    wlspic_settings chosen;
    wlspic_status status = read_settings(settings, &chosen, error);
    if (status == WLSPIC_OK)
        status = open_device(chosen, &device, error);
    snprintf(text, size, "%s", device.description);
    if (device.backend)
        device.backend->close(&device);
    return status;
}
