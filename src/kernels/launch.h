/* The stages, and the arguments with which the driver launches one. */
#ifndef KERNELS_LAUNCH_H
#define KERNELS_LAUNCH_H

#include "state.h"

/* Stages are functions in stages/ of one item: a particle, a node, a block. Back ends only loop.
 *   EACH       has independent items;
 *   WITH       likewise, and is given the member of Launch that its row names;
 *   REDUCING   also updates the clock's Extremes;
 *   COMBINING  has several steps, sums over items, or shares their work or data among threads,
 *              which each back end arranges its own way. */
#define STAGES(EACH, WITH, REDUCING, COMBINING) \
    EACH(remove_surface)                        \
    EACH(count_surface_pieces)                  \
    EACH(count_halves)                          \
    EACH(order_children)                        \
    EACH(split_particle)                        \
    EACH(sum_removed)                           \
    WITH(book_change, moment)                   \
    EACH(key_particle)                          \
    EACH(want_blocks)                           \
    EACH(link_block)                            \
    EACH(find_home_block)                       \
    COMBINING(start_particles)                  \
    COMBINING(evaluate_at_places)               \
    COMBINING(evaluate_at_time)                 \
    COMBINING(evaluate_fields)                  \
    COMBINING(evaluate_surface_fields)          \
    COMBINING(apply_conditions)                 \
    REDUCING(start_rigid)                       \
    COMBINING(steer_body)                       \
    EACH(move_free_body)                        \
    REDUCING(move_rigid)                        \
    EACH(clear_touches)                         \
    EACH(count_touch)                           \
    EACH(knock_particle)                        \
    EACH(kick_rigid_body)                       \
    EACH(damp_particle)                         \
    EACH(relax_particle)                        \
    EACH(relax_body)                            \
    EACH(note_face_velocity)                    \
    EACH(crumble_particle)                      \
    EACH(watch_particle)                        \
    EACH(start_clock)                           \
    EACH(resize_step)                           \
    EACH(advance_clock)                         \
    COMBINING(wls_clear)                        \
    COMBINING(wls_scatter)                      \
    EACH(direct_fit)                            \
    EACH(direct_extend)                         \
    COMBINING(direct_quadrature)                \
    EACH(direct_assemble)                       \
    WITH(direct_update_node, update)            \
    WITH(direct_find_slopes, update)            \
    COMBINING(direct_gather)                    \
    EACH(adjoint_clear_grips)                   \
    COMBINING(grip_scatter)                     \
    COMBINING(adjoint_weigh)                    \
    COMBINING(adjoint_fit)                      \
    COMBINING(adjoint_quadrature)               \
    WITH(adjoint_assemble, update)              \
    EACH(adjoint_update_node)                   \
    COMBINING(adjoint_spread_force)             \
    COMBINING(adjoint_unpool_force)             \
    EACH(adjoint_sum_holds)                     \
    EACH(adjoint_clear_momentum)                \
    COMBINING(momentum_scatter)                 \
    COMBINING(adjoint_fit_velocity)             \
    COMBINING(adjoint_move_node)                \
    COMBINING(adjoint_find_slip)                \
    COMBINING(adjoint_fit_strain)               \
    COMBINING(adjoint_unpool_strain)            \
    EACH(adjoint_refit_gradient)                \
    COMBINING(adjoint_gather)                   \
    COMBINING(ring_quadrature)                  \
    COMBINING(ring_fit_strain)                  \
    EACH(find_wls_hoop)                         \
    WITH(find_gimp_hoop, update)                \
    EACH(gimp_clear)                            \
    COMBINING(gimp_scatter)                     \
    WITH(gimp_update_node, update)              \
    EACH(clear_dilatation)                      \
    COMBINING(dilatation_scatter)               \
    EACH(average_dilatation)                    \
    COMBINING(gimp_gather)                      \
    EACH(watch_surface)                         \
    EACH(watch_facing)                          \
    EACH(clear_welds)                           \
    EACH(mark_welds)                            \
    EACH(close_welds)                           \
    WITH(share_at_welds, sharing)               \
    EACH(assign_cell)                           \
    EACH(boundary_clear)                        \
    COMBINING(boundary_scatter)                 \
    EACH(clear_lists)                           \
    EACH(list_particle)                         \
    EACH(order_lists)                           \
    EACH(find_bearing)                          \
    EACH(prepare_contact_node)                  \
    WITH(press_particle, update)                \
    EACH(apply_contact)                         \
    EACH(strain_by_contact)                     \
    WITH(contact_bodies, update)                \
    WITH(support_node, update)                  \
    EACH(update_running_sum)                    \
    COMBINING(measure)                          \
    EACH(record_step)                           \
    COMBINING(observe_particle)                 \
    COMBINING(count_facets)                     \
    COMBINING(write_facets)

/* These are compiled once for each material model, and run once for each that the case uses. */
#define MATERIAL_STAGES(EACH, WITH, REDUCING) \
    REDUCING(start_material)                  \
    REDUCING(update_material)                 \
    REDUCING(apply_exact_solution)            \
    EACH(test_strength)                       \
    WITH(measure_material, measuring)         \
    EACH(observe_material)

#define ALL_STAGES(ROW) STAGES(ROW, ROW, ROW, ROW) MATERIAL_STAGES(ROW, ROW, ROW)

#define STAGE_CONSTANT(name, ...) STAGE_##name,
typedef enum { ALL_STAGES(STAGE_CONSTANT) STAGE_COUNT } Stage;
enum { FIRST_MATERIAL_STAGE = STAGE_start_material };

typedef struct {
    Family family; /* whose nodes are meant */
    Sharing what;
} WeldSharing;

/* One call of a stage. It reads only the arguments that are for it. */
typedef struct {
    Stage stage;
    int items;
    int model; /* the Material.model whose particles it is for, in the kernels of one model */
    Update update;
    int axis;
    WeldSharing sharing;
    EditMoment moment;
    Measuring measuring;
} Launch;

#endif
