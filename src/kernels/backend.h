/* What the driver asks of a back end: memory, a few array primitives, and the stages. */
#ifndef KERNELS_BACKEND_H
#define KERNELS_BACKEND_H

#include "state.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Stages are functions in stages/ of one item: a particle, a node, a block. Back ends only loop.
 *   EACH       has independent items;
 *   PARTIAL    likewise, and is told which parts of the update are wanted;
 *   REDUCING   also updates the clock's Extremes;
 *   COMBINING  has several steps, sums over items, or shares their work or data among threads,
 *              which each back end arranges its own way. */
#define STAGES(EACH, PARTIAL, REDUCING, COMBINING) \
    EACH(remove_surface)                           \
    EACH(count_surface_pieces)                     \
    EACH(count_halves)                             \
    EACH(order_children)                           \
    EACH(split_particle)                           \
    EACH(sum_removed)                              \
    PARTIAL(book_change)                           \
    EACH(key_particle)                             \
    EACH(want_blocks)                              \
    EACH(link_block)                               \
    EACH(find_home_block)                          \
    COMBINING(start_particles)                     \
    COMBINING(evaluate_at_places)                  \
    COMBINING(evaluate_at_time)                    \
    COMBINING(evaluate_fields)                     \
    COMBINING(evaluate_surface_fields)             \
    COMBINING(apply_conditions)                    \
    REDUCING(start_rigid)                          \
    COMBINING(steer_body)                          \
    EACH(move_free_body)                           \
    REDUCING(move_rigid)                           \
    EACH(clear_touches)                            \
    EACH(count_touch)                              \
    EACH(knock_particle)                           \
    EACH(kick_rigid_body)                          \
    EACH(damp_particle)                            \
    EACH(relax_particle)                           \
    EACH(relax_body)                               \
    EACH(note_face_velocity)                       \
    EACH(crumble_particle)                         \
    EACH(watch_particle)                           \
    EACH(start_clock)                              \
    EACH(resize_step)                              \
    EACH(advance_clock)                            \
    COMBINING(wls_clear)                           \
    COMBINING(wls_scatter)                         \
    EACH(wls_fit)                                  \
    EACH(wls_extend)                               \
    COMBINING(wls_quadrature)                      \
    EACH(wls_assemble)                             \
    PARTIAL(wls_update_node)                       \
    PARTIAL(wls_find_slopes)                       \
    COMBINING(wls_gather)                          \
    EACH(adjoint_clear_grips)                      \
    COMBINING(grip_scatter)                        \
    COMBINING(adjoint_weigh)                       \
    COMBINING(adjoint_fit)                         \
    COMBINING(adjoint_quadrature)                  \
    PARTIAL(adjoint_assemble)                      \
    EACH(adjoint_update_node)                      \
    COMBINING(adjoint_spread_force)                \
    COMBINING(adjoint_unpool_force)                \
    EACH(adjoint_sum_holds)                        \
    EACH(adjoint_clear_momentum)                   \
    COMBINING(momentum_scatter)                    \
    COMBINING(adjoint_fit_velocity)                \
    COMBINING(adjoint_move_node)                   \
    COMBINING(adjoint_find_slip)                   \
    COMBINING(adjoint_fit_strain)                  \
    COMBINING(adjoint_unpool_strain)               \
    EACH(adjoint_refit_gradient)                   \
    COMBINING(adjoint_gather)                      \
    COMBINING(ring_quadrature)                     \
    COMBINING(ring_fit_strain)                     \
    EACH(find_wls_hoop)                            \
    PARTIAL(find_gimp_hoop)                        \
    EACH(gimp_clear)                               \
    COMBINING(gimp_scatter)                        \
    PARTIAL(gimp_update_node)                      \
    EACH(clear_dilatation)                         \
    COMBINING(dilatation_scatter)                  \
    EACH(average_dilatation)                       \
    COMBINING(gimp_gather)                         \
    EACH(watch_surface)                            \
    EACH(watch_facing)                             \
    EACH(clear_welds)                              \
    EACH(mark_welds)                               \
    EACH(close_welds)                              \
    PARTIAL(share_at_welds)                        \
    EACH(assign_cell)                              \
    EACH(boundary_clear)                           \
    COMBINING(boundary_scatter)                    \
    EACH(clear_lists)                              \
    EACH(list_particle)                            \
    EACH(order_lists)                              \
    EACH(find_bearing)                             \
    EACH(prepare_contact_node)                     \
    PARTIAL(press_particle)                        \
    EACH(apply_contact)                            \
    EACH(strain_by_contact)                        \
    PARTIAL(contact_bodies)                        \
    PARTIAL(support_node)                          \
    EACH(update_running_sum)                       \
    COMBINING(measure)                             \
    EACH(record_step)                              \
    COMBINING(observe_particle)                    \
    COMBINING(count_facets)                        \
    COMBINING(write_facets)

/* These are compiled once for each material model, and run once for each that the case uses. */
#define MATERIAL_STAGES(EACH, PARTIAL, REDUCING) \
    REDUCING(start_material)                     \
    REDUCING(update_material)                    \
    REDUCING(apply_exact_solution)               \
    EACH(test_strength)                          \
    PARTIAL(measure_material)                    \
    EACH(observe_material)

#define ALL_STAGES(ROW) STAGES(ROW, ROW, ROW, ROW) MATERIAL_STAGES(ROW, ROW, ROW)

#define STAGE_CONSTANT(name) STAGE_##name,
typedef enum { ALL_STAGES(STAGE_CONSTANT) STAGE_COUNT } Stage;
enum { FIRST_MATERIAL_STAGE = STAGE_start_material };

/* One call of a stage. */
typedef struct {
    Stage stage;
    int items;
    int parts; /* the PART_ bits, for a stage that takes them */
    int model; /* the Material.model whose particles it is for, in the kernels of one model */
} Launch;

typedef struct Device Device;

/* The stages, compiled for one dimension and precision. */
typedef struct {
    void (*run)(Device *device, const State *state, Launch launch);
    size_t node_bytes[NODE_ARRAYS];
    int particles_per_program_item;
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
