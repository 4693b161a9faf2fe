/* The CUDA back end's device, stream and memory. */
#include "../physics/material_table.h"
#include "context.cuh"

#include <nvtx3/nvToolsExt.h>
#include <stdio.h>
#include <stdlib.h>

#define DECLARE_MODEL(model) VARIANTS(DECLARE_MATERIAL_KERNELS, model##_cuda)
#define LIST_MODEL(model) VARIANTS(LIST_KERNELS, model##_cuda)

extern "C" {
VARIANTS(DECLARE_KERNELS, cuda)
MATERIAL_MODELS(DECLARE_MODEL)
}

static const Kernels *cuda_kernels(int dimension, bool single) {
    static const Kernels *(*const table[])(void) = {VARIANTS(LIST_KERNELS, cuda)};
    return table[variant_index(dimension, single)]();
}

static const MaterialKernels *cuda_material_kernels(int model, int dimension, bool single) {
    static const MaterialKernels *(*const table[])(void) = {MATERIAL_MODELS(LIST_MODEL)};
    return table[model * VARIANT_COUNT + variant_index(dimension, single)]();
}

int cuda_device_count(const char **reason) {
    int count = 0;
    cudaError_t error = cudaGetDeviceCount(&count);
    if (error == cudaErrorInsufficientDriver)
        *reason = "no NVIDIA driver was found, or it is older than this build's CUDA";
    else
        *reason = error == cudaSuccess ? "no GPU was found" : cudaGetErrorString(error);
    return error == cudaSuccess ? count : 0;
}

/* Machine code suits any later GPU of its own generation. MACHINE_CODE lists it, as in 80_90. */
static bool has_machine_code(int major, int minor) {
    for (const char *list = TEXT(MACHINE_CODE); *list;) {
        char *end;
        const long built = strtol(list, &end, 10);
        if (built / 10 == major && built % 10 <= minor)
            return true;
        list = *end ? end + 1 : end;
    }
    return false;
}

static void cuda_open(Device *device) {
    Context *context = (Context *)calloc(1, sizeof *context);
    device->context = context;
    if (!context) {
        device_fail(device, "out of memory");
        return;
    }
    cudaGetLastError(); /* one that the calling program left would be blamed on a launch */
    if (!select_device(device))
        return;
    cudaDeviceProp properties = {};
    check(device, cudaGetDeviceProperties(&properties, device->index),
          "reading the device's properties");
    snprintf(device->description, sizeof device->description, "%s, sm_%d%d, %.1f GB%s",
             properties.name, properties.major, properties.minor,
             (double)properties.totalGlobalMem / 1e9,
             has_machine_code(properties.major, properties.minor)
                 ? ""
                 : ", by the fallback: the driver compiles its PTX");
    if (10 * properties.major + properties.minor < OLDEST_ARCHITECTURE)
        device_fail(device, "%s, sm_%d%d, is older than this build's sm_%d; use --backend cpu",
                    properties.name, properties.major, properties.minor, OLDEST_ARCHITECTURE);
    size_t total_bytes;
    check(device, cudaMemGetInfo(&device->free_bytes, &total_bytes), "reading the free memory");
    check(device, cudaStreamCreateWithFlags(&context->stream, cudaStreamNonBlocking),
          "creating a stream");
}

static void cuda_close(Device *device) {
    Context *context = context_of(device);
    if (!context)
        return;
    cudaSetDevice(device->index);
    for (int work = 0; work < WORK_BUFFERS; work++)
        buffer_release(device, &context->work[work]);
    if (context->step)
        cudaGraphExecDestroy(context->step);
    if (context->stream)
        cudaStreamDestroy(context->stream);
    free(context);
    device->context = NULL;
}

void run_in_range(const char *name, void (*run)(Device *, const State *, Launch), Device *device,
                  const State *s, Launch launch) {
    if (!select_device(device))
        return;
    nvtxRangePushA(name);
    run(device, s, launch);
    nvtxRangePop();
}

static void *cuda_allocate(Device *device, size_t bytes) {
    void *memory = NULL;
    if (!select_device(device))
        return NULL;
    cudaError_t error = cudaMalloc(&memory, bytes);
    if (error == cudaErrorMemoryAllocation)
        cudaGetLastError(); /* the caller words this one */
    else
        check(device, error, "allocating");
    return error == cudaSuccess ? memory : NULL;
}

static void cuda_release(Device *device, void *memory) {
    cudaSetDevice(device->index);
    cudaStreamSynchronize(context_of(device)->stream); /* queued work may still use it */
    cudaFree(memory);
}

static void cuda_wait(Device *device) {
    if (select_device(device))
        check(device, cudaStreamSynchronize(context_of(device)->stream), "a kernel or a copy");
}

/* The host's side of a transfer is pageable and may be reused at once, so those wait. */
static void transfer(Device *device, void *to, const void *from, size_t bytes,
                     cudaMemcpyKind kind) {
    if (bytes == 0 || !select_device(device))
        return;
    cudaStream_t stream = context_of(device)->stream;
    check(device, cudaMemcpyAsync(to, from, bytes, kind, stream), "a copy");
    if (kind != cudaMemcpyDeviceToDevice)
        cuda_wait(device);
}

static void cuda_upload(Device *device, void *to, const void *from, size_t bytes) {
    transfer(device, to, from, bytes, cudaMemcpyHostToDevice);
}

static void cuda_download(Device *device, void *to, const void *from, size_t bytes) {
    transfer(device, to, from, bytes, cudaMemcpyDeviceToHost);
}

static void cuda_copy(Device *device, void *to, const void *from, size_t bytes) {
    transfer(device, to, from, bytes, cudaMemcpyDeviceToDevice);
}

static void cuda_clear(Device *device, void *memory, size_t bytes) {
    if (bytes > 0 && select_device(device))
        check(device, cudaMemsetAsync(memory, 0, bytes, context_of(device)->stream), "clearing");
}

static __global__ void permute(void *to, const void *from, const int32_t *order, int count,
                               bool wide) {
    int i = thread_item();
    if (i >= count)
        return;
    if (wide)
        ((uint64_t *)to)[i] = ((const uint64_t *)from)[order[i]];
    else
        ((uint32_t *)to)[i] = ((const uint32_t *)from)[order[i]];
}

static void cuda_permute(Device *device, void *to, const void *from, const int32_t *order,
                         int count, size_t element_bytes) {
    if (!select_device(device))
        return;
    nvtxRangePushA("permute");
    LAUNCH(device, permute, count, to, from, order, count, element_bytes == sizeof(uint64_t));
    nvtxRangePop();
}

static void record_step(Device *device, void (*queue)(void *), void *argument) {
    Context *context = context_of(device);
    if (context->step)
        cudaGraphExecDestroy(context->step);
    context->step = NULL;
    check(device, cudaStreamBeginCapture(context->stream, cudaStreamCaptureModeThreadLocal),
          "starting a graph");
    if (device_failed(device))
        return;
    queue(argument);
    cudaGraph_t graph = NULL;
    check(device, cudaStreamEndCapture(context->stream, &graph), "recording a graph");
    if (!graph)
        return;
    check(device, cudaGraphInstantiateWithFlags(&context->step, graph, 0), "building a graph");
    cudaGraphDestroy(graph);
}

/* A step is a dozen short kernels, so launching them one by one would leave a GPU waiting. With
 * WLSPIC_CUDA_GRAPH=0 they are launched so anyway, each inside its NVTX range, for a profiler. */
static void cuda_repeat(Device *device, void (*queue)(void *), void *argument, int times,
                        bool changed) {
    const char *setting = getenv("WLSPIC_CUDA_GRAPH");
    const bool use_graph = !setting || *setting != '0';
    if (!select_device(device))
        return;
    Context *context = context_of(device);
    if (use_graph && (changed || !context->step))
        record_step(device, queue, argument);
    nvtxRangePushA("steps");
    while (times-- > 0 && !device_failed(device)) {
        if (use_graph)
            check(device, cudaGraphLaunch(context->step, context->stream), "launching a graph");
        else
            queue(argument);
    }
    nvtxRangePop();
}

const Backend *cuda_backend(void) {
    static const Backend backend = {
        "cuda",        cuda_open,       cuda_close,  cuda_kernels,       cuda_material_kernels,
        cuda_allocate, cuda_release,    cuda_upload, cuda_download,      cuda_copy,
        cuda_clear,    cuda_sort_pairs, cuda_unique, cuda_exclusive_sum, cuda_permute,
        cuda_repeat,   cuda_wait};
    return &backend;
}
