/* What the driver asks of a back end: memory, a few array primitives, and the stages. */
#ifndef KERNELS_BACKEND_H
#define KERNELS_BACKEND_H

#include "launch.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct Device Device;

/* The stages, compiled for one dimension and precision. */
typedef struct {
    void (*run)(Device *device, const State *state, Launch launch);
    size_t (*node_bytes)(NodeArray array);
    int particles_per_program_item;
    int site_values; /* how many its transfers store at each site of a lattice */
} Kernels;

/* Those that need a material model, compiled for one model, dimension and precision. */
typedef struct {
    void (*run)(Device *device, const State *state, Launch launch);
    const struct CpuMaterial *cpu; /* what the CPU's other stages call; see cpu/material.h */
} MaterialKernels;

/* One component of a particle array. */
typedef struct {
    void *to;
    const void *from;
    size_t element_bytes; /* 4 or 8 */
} ArrayRow;

/* Calls are ordered as they are made, but may return before they finish; `wait` and the transfers
 * wait. A call that fails sets Device.failure, and all later ones but `release` and `close` do
 * nothing, so the driver checks once after many. */
typedef struct {
    const char *name;
    void (*open)(Device *device);
    void (*close)(Device *device);
    const Kernels *(*kernels)(int dimension, bool single);
    /* `model` is a row of material_table.h. */
    const MaterialKernels *(*material_kernels)(int model, int dimension, bool single);
    void *(*allocate)(Device *device, size_t bytes);
    void (*release)(Device *device, void *memory);
    void (*upload)(Device *device, void *to, const void *from, size_t bytes);
    void (*download)(Device *device, void *to, const void *from, size_t bytes);
    void (*copy)(Device *device, void *to, const void *from, size_t bytes);
    void (*clear)(Device *device, void *memory, size_t bytes);
    /* Stable, by the low `bits` bits. Element 0 of each pair of arrays holds the input and then
     * the result; element 1 is work space. */
    void (*sort_pairs)(Device *device, uint64_t *keys[2], int32_t *values[2], int count, int bits);

    void (*exclusive_sum)(Device *device, int32_t *to, const int32_t *from, int count);
    /* to[i] = from[order[i]] in each of the rows. They may be permuted in place, for which `spare`
     * has room for `count` elements of 8 bytes. */
    void (*permute)(Device *device, const ArrayRow *rows, int row_count, const int32_t *order,
                    int count, void *spare);
    /* Does what `queue` asks for, `times` over. It may call `queue` just once and replay that
     * recording, also in later calls unless `changed` is set. `queue` must not wait or allocate. */
    void (*repeat)(Device *device, void (*queue)(void *), void *argument, int times, bool changed);
    void (*wait)(Device *device);
} Backend;

struct Device {
    const Backend *backend;
    int threads;        /* of the host; 0 asks for the default */
    bool deterministic; /* sums must have one order, even at some cost */
    int index;          /* of a GPU */
    size_t free_bytes; /* when it was opened, less what the stacks will take; 0 if its memory is the
                          host's */
    const MaterialKernels *const *models; /* by Material.model, and then NULL */
    void *context;
    char description[320];
    const char *warning;   /* if it will be much slower than it could be */
    char passed_over[400]; /* why the default choice of a back end was not a GPU */
    bool has_idle_gpu;     /* whether the machine may have one all the same */
    char failure[320];
    size_t bytes, peak_bytes; /* held in buffers */
};

/* Device memory that grows on demand and counts towards Device.bytes. */
typedef struct {
    void *data;
    size_t bytes;
} Buffer;

/* Returns room for at least `bytes`, or NULL on failure. Growing discards the contents. */
void *buffer_reserve(Device *device, Buffer *buffer, size_t bytes);
void buffer_release(Device *device, Buffer *buffer);

void run_for_each_model(Device *device, const State *state, Launch launch);

bool device_failed(const Device *device);
__attribute__((format(printf, 2, 3))) void device_fail(Device *device, const char *format, ...);

/* Every dimension and precision that is built, in the order of variant_index. That is -1 for those
 * which `make quick` leaves out. */
#ifdef ONLY_DIM
#define VARIANTS(ROW, prefix) ROW(prefix, ONLY_DIM, ONLY_PRECISION)
enum { VARIANT_COUNT = 1 };

static inline int variant_index(int dimension, bool single) {
    return dimension == ONLY_DIM && single == (ONLY_PRECISION == 32) ? 0 : -1;
}
#else
/* clang-format off */
#define VARIANTS(ROW, prefix)             \
    ROW(prefix, 1, 64) ROW(prefix, 1, 32) \
    ROW(prefix, 2, 64) ROW(prefix, 2, 32) \
    ROW(prefix, 3, 64) ROW(prefix, 3, 32)
/* clang-format on */
enum { VARIANT_COUNT = 6 };

static inline int variant_index(int dimension, bool single) {
    return 2 * (dimension - 1) + single;
}
#endif

/* Each variant's object file has one function, which returns its table. The prefix is cuda or an
 * instruction set, after the model's name if there is one. */
#define KERNELS_NAME(prefix, dimension, precision) kernels_##prefix##_##dimension##d_##precision
#define KERNELS_FUNCTION(Table, prefix, dimension, precision) \
    const Table *KERNELS_NAME(prefix, dimension, precision)(void)
#define DECLARE_KERNELS(...) KERNELS_FUNCTION(Kernels, __VA_ARGS__);
#define DECLARE_MATERIAL_KERNELS(...) KERNELS_FUNCTION(MaterialKernels, __VA_ARGS__);
#define LIST_KERNELS(...) KERNELS_NAME(__VA_ARGS__),

const Backend *cpu_backend(void);

/* These two are only linked into a build with CUDA. */
const Backend *cuda_backend(void);
/* 0 if there is no usable device; `reason` then says why, and `has_driver` whether there is a
 * driver that has a GPU, or is too old to tell. */
int cuda_device_count(const char **reason, bool *has_driver);

#ifdef __cplusplus
}
#endif

#endif
