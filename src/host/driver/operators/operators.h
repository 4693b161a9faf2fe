/* WLS's linear operators on fields of any number of components, each beside its transpose. They use
 * the geometry as it was last built, which between two steps is that of the particles, and they
 * change nothing but their output. Units are the case's. Particles and nodes of other families read
 * as 0. Walls, constraints and contact are the caller's to add.
 *
 * N is a node's tent function, and u the field on the nodes. An interior particle has a share S(x)
 * in the fitted value of any particle field at each point x; the shares add up to 1. */
#ifndef OPERATORS_OPERATORS_H
#define OPERATORS_OPERATORS_H

#include "field.h"

/* The nodes' values that fit a particle field. It keeps the field's mass-weighted total. */
void project_to_nodes(Simulation *sim, const Field *on_particles, Field *on_nodes);
/* It takes forces on the nodes to forces on the particles. */
void project_to_nodes_transposed(Simulation *sim, const Field *on_nodes, Field *on_particles);

/* The sum of N u at each particle, those of the surface too. */
void interpolate(Simulation *sim, const Field *on_nodes, Field *on_particles);
void interpolate_transposed(Simulation *sim, const Field *on_particles, Field *on_nodes);

/* The integral of S grad u. Component c d + k is the derivative of component c along axis k, in d
 * dimensions. */
void integrate_gradient(Simulation *sim, const Field *on_nodes, Field *on_particles);
/* The integral of grad N . q, for a flux q. For a stress it is minus the force. */
void integrate_gradient_transposed(Simulation *sim, const Field *on_particles, Field *on_nodes);

/* The integral of S u. Round an axis it can be that of S u / r, for the hoop terms. */
typedef enum { PLAIN_VALUE, OVER_RADIUS } ValueWeight;
void integrate_value(Simulation *sim, ValueWeight weight, const Field *on_nodes,
                     Field *on_particles);
/* The integral of N f or N f / r, for a source f. */
void integrate_value_transposed(Simulation *sim, ValueWeight weight, const Field *on_particles,
                                Field *on_nodes);

/* The integral of N u over the cut surface. It is its own transpose. */
void integrate_over_surface(Simulation *sim, const Field *in, Field *out);

/* The integral of S, by which those of S u and S grad u are divided to give means. */
void find_volumes(Simulation *sim, Field *on_particles);

/* The materials' reply to the gradient of a small displacement, as a flux. Both have d^2
 * components. */
void apply_tangent(Simulation *sim, const Field *gradient, Field *flux);

#endif
