/* The CPU back end's memory and array primitives, and its choice of instruction set. */
#include "../backend.h"
#include "../physics/material_table.h"
#include "pages.h"

#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef const Kernels *KernelsOfVariant(void);
typedef const MaterialKernels *MaterialKernelsOfVariant(void);

typedef struct {
    const char *name;
    KernelsOfVariant *const *kernels;
    MaterialKernelsOfVariant *const *material_kernels; /* VARIANT_COUNT for each model */
    bool is_usable;
} InstructionSet;

/* These take the set from the macro SET. */
#define DECLARE_MODEL(model) VARIANTS(DECLARE_MATERIAL_KERNELS, JOIN(model##_, SET))
#define LIST_MODEL(model) VARIANTS(LIST_KERNELS, JOIN(model##_, SET))
#define DEFINE_TABLES                                                                     \
    VARIANTS(DECLARE_KERNELS, SET)                                                        \
    MATERIAL_MODELS(DECLARE_MODEL)                                                        \
    static KernelsOfVariant *const JOIN(SET, _kernels)[] = {VARIANTS(LIST_KERNELS, SET)}; \
    static MaterialKernelsOfVariant *const JOIN(SET, _materials)[] = {MATERIAL_MODELS(LIST_MODEL)};

#define SET baseline
DEFINE_TABLES
#undef SET
#ifdef HAVE_avx2
#define SET avx2
DEFINE_TABLES
#undef SET
#endif
#ifdef HAVE_avx512
#define SET avx512
DEFINE_TABLES
#undef SET
#endif

static bool has_avx2(void) {
#ifdef __x86_64__
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
#else
    return false;
#endif
}

/* The widest that is built and that the processor has, unless WLSPIC_VECTORS names a narrower. */
static InstructionSet instruction_set(void) {
    const InstructionSet sets[] = {
        {"baseline", baseline_kernels, baseline_materials, true},
#ifdef HAVE_avx2
        {"avx2", avx2_kernels, avx2_materials, has_avx2()},
#endif
#ifdef HAVE_avx512
        {"avx512", avx512_kernels, avx512_materials,
         __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
             __builtin_cpu_supports("avx512dq")},
#endif
    };
    const char *cap = getenv("WLSPIC_VECTORS");
    InstructionSet best = sets[0];
    /* The names of the vector sets sort by their width. */
    for (size_t i = 1; i < sizeof sets / sizeof *sets; i++)
        if (sets[i].is_usable &&
            (!cap || !*cap || (strcmp(cap, "baseline") != 0 && strcmp(sets[i].name, cap) <= 0)))
            best = sets[i];
    return best;
}

static const Kernels *cpu_kernels(int dimension, bool single) {
    return instruction_set().kernels[variant_index(dimension, single)]();
}

static const MaterialKernels *cpu_material_kernels(int model, int dimension, bool single) {
    return instruction_set()
        .material_kernels[model * VARIANT_COUNT + variant_index(dimension, single)]();
}

static void cpu_open(Device *device) {
    if (device->threads <= 0)
        device->threads = omp_get_max_threads();
    const InstructionSet set = instruction_set();
    const bool is_baseline = set.kernels == baseline_kernels;
    const char *note = is_baseline && has_avx2() ? ": this build has no vector code" : "";
#if defined(HAVE_avx2) || defined(HAVE_avx512)
    const char *cap = getenv("WLSPIC_VECTORS");
    if (is_baseline) {
        note = ": the fallback";
        device->warning =
            cap && *cap ? "the CPU is running its fallback code, which is much slower, as "
                          "WLSPIC_VECTORS allows none of this build's vector code"
                        : "the CPU is running its fallback code, which is much slower, as this "
                          "processor lacks the vector instructions that wlspic was built for; "
                          "build it on this machine, or with 'make PORTABLE=1'";
    }
#endif
    snprintf(device->description, sizeof device->description, "%d thread%s, %s%s", device->threads,
             device->threads == 1 ? "" : "s", set.name, note);
}

static void do_nothing(Device *device) {
    (void)device;
}

static void *cpu_allocate(Device *device, size_t bytes) {
    (void)device;
    return allocate_array(bytes);
}

static void cpu_release(Device *device, void *memory) {
    (void)device;
    free(memory);
}

/* Of a copy or a clearing, for one thread at a time. */
enum { PIECE_BYTES = 1 << 18 };

static size_t piece_at(size_t first, size_t bytes) {
    return bytes - first < PIECE_BYTES ? bytes - first : PIECE_BYTES;
}

static void cpu_copy(Device *device, void *to, const void *from, size_t bytes) {
    if (device_failed(device))
        return;
#pragma omp parallel for num_threads(device->threads) if (bytes > PIECE_BYTES)
    for (size_t first = 0; first < bytes; first += PIECE_BYTES)
        memcpy((char *)to + first, (const char *)from + first, piece_at(first, bytes));
}

static void cpu_clear(Device *device, void *memory, size_t bytes) {
    if (device_failed(device))
        return;
#pragma omp parallel for num_threads(device->threads) if (bytes > PIECE_BYTES)
    for (size_t first = 0; first < bytes; first += PIECE_BYTES)
        memset((char *)memory + first, 0, piece_at(first, bytes));
}

/* A radix sort, least significant digit first. */
static void cpu_sort_pairs(Device *device, uint64_t *keys[2], int32_t *values[2], int count,
                           int bits) {
    enum { DIGIT_BITS = 11, DIGITS = 1 << DIGIT_BITS };
    int from = 0;
    for (int shift = 0; shift < bits && !device_failed(device); shift += DIGIT_BITS) {
        int next[DIGITS + 1] = {0};
        for (int i = 0; i < count; i++)
            next[(keys[from][i] >> shift) % DIGITS + 1]++;
        for (int digit = 0; digit < DIGITS; digit++)
            next[digit + 1] += next[digit];
        for (int i = 0; i < count; i++) {
            int slot = next[(keys[from][i] >> shift) % DIGITS]++;
            keys[1 - from][slot] = keys[from][i];
            values[1 - from][slot] = values[from][i];
        }
        from = 1 - from;
    }
    if (from == 1) {
        cpu_copy(device, keys[0], keys[1], count * sizeof **keys);
        cpu_copy(device, values[0], values[1], count * sizeof **values);
    }
}

static void cpu_exclusive_sum(Device *device, int32_t *to, const int32_t *from, int count) {
    if (device_failed(device))
        return;
    int32_t sum = 0;
    for (int i = 0; i < count; i++) {
        to[i] = sum;
        sum += from[i];
    }
}

/* One row at a time, so the particles need no second copy. */
static void cpu_permute(Device *device, const ArrayRow *rows, int row_count, const int32_t *order,
                        int count, void *spare) {
    enum { PIECE = 4096 };
    if (device_failed(device))
        return;
#pragma omp parallel num_threads(device->threads) if (count > PIECE)
    for (const ArrayRow *row = rows; row < rows + row_count; row++) {
        const size_t bytes = row->element_bytes;
        void *to = row->to == row->from ? spare : row->to;
#pragma omp for schedule(static)
        for (int i = 0; i < count; i++) {
            if (bytes == sizeof(uint64_t))
                memcpy((uint64_t *)to + i, (const uint64_t *)row->from + order[i],
                       sizeof(uint64_t));
            else
                memcpy((uint32_t *)to + i, (const uint32_t *)row->from + order[i],
                       sizeof(uint32_t));
        }
#pragma omp for schedule(static)
        for (int i = 0; i < (to == spare ? count : 0); i += PIECE)
            memcpy((char *)row->to + i * bytes, (char *)spare + i * bytes,
                   (count - i < PIECE ? count - i : PIECE) * bytes);
    }
}

static void cpu_repeat(Device *device, void (*queue)(void *), void *argument, int times,
                       bool changed) {
    (void)device, (void)changed;
    while (times-- > 0)
        queue(argument);
}

const Backend *cpu_backend(void) {
    static const Backend backend = {
        .name = "cpu",
        .open = cpu_open,
        .close = do_nothing,
        .kernels = cpu_kernels,
        .material_kernels = cpu_material_kernels,
        .allocate = cpu_allocate,
        .release = cpu_release,
        .upload = cpu_copy,
        .download = cpu_copy,
        .copy = cpu_copy,
        .clear = cpu_clear,
        .sort_pairs = cpu_sort_pairs,
        .exclusive_sum = cpu_exclusive_sum,
        .permute = cpu_permute,
        .repeat = cpu_repeat,
        .wait = do_nothing,
    };
    return &backend;
}
