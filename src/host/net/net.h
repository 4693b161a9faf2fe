/* The body of an FEM or MPFEM run: nodes that keep their neighbours, and the points at which stress
 * is integrated. The two methods differ only in those points. The nodes are particles as any other
 * method's are, so fields, loads, constraints and output need no code of their own. */
#ifndef NET_NET_H
#define NET_NET_H

#include "host/geometry/bins.h"
#include "host/seeding/seeding.h"
#include "kernels/backend.h"

/* A node's part in the displacement gradient at a point. */
typedef struct {
    int point, node;
    Point gradient;
    double hoop; /* likewise of its radial displacement, in the stretch round an axis */
} Link;

enum { MAX_LINKS = 24 }; /* of one point */

/* A surface particle: a Gauss point of a boundary facet. */
typedef struct {
    int node[4];
    double weight[4];
    int point; /* whose deformation it shares */
} BoundaryPoint;

typedef struct {
    int body, first_particle;
    Bins bins; /* of its particles at rest */
    Sample *samples;
} Obstacle;

struct Net {
    int body, first_particle; /* the nodes, and then the boundary points */
    int nodes, points, boundary_points, obstacles;
    bool is_nodal;        /* point i is at node i, as in MPFEM */
    double stabilization; /* the weight of the energy of what is not affine round a point */
    Point *position;      /* of the nodes at rest */
    double *volume;       /* of each point, in cells */
    int *first_link;      /* of each point, and one past the last */
    Link *link;
    int *first_of_node, *link_of_node; /* each node's links */
    BoundaryPoint *boundary_point;
    Obstacle *obstacle;

    /* The solver's. */
    const struct CpuMaterial *model;
    Particles point_arrays; /* of which only the gradient and the material's state exist */
    int state_rows;
    double *modulus;       /* of each point's stabilization */
    double *excess_energy; /* in the stabilization, per reference volume */
    double *softened;      /* what has been taken from that */
    int64_t *has_failed;
    double *displacement, *link_force; /* a vector for each node, and for each link */
};

/* Builds the net of a body in the problem's arena, and gives its particles to the sampler. */
wlspic_status build_net(Problem *problem, int body, int first_particle, const Sampler *sampler,
                        wlspic_error *error);
/* Bit k is set if a wall that the point rests on holds it along k. */
int axes_held_by_walls(const Problem *problem, Point point);
/* Once all bodies are seeded: finds the rigid ones, and checks that a static body is held. */
wlspic_status finish_net(Problem *problem, const Seeds *seeds, wlspic_error *error);

/* The solver, in dimensional/. Each function but `open` does nothing once the clock has halted. */
typedef struct {
    bool (*open)(const State *s, Net *net, const Device *device, const Problem *problem,
                 Arena *arena);
    void (*move)(const State *s, Net *net, int threads);
    void (*accelerate)(const State *s, Net *net, int threads);
    void (*solve)(const State *s, Net *net, Device *device);
    /* Gives the nodes the stress and history of their points, for output. */
    void (*project)(const State *s, Net *net, int threads);
} NetSolver;

const NetSolver *net_solver_2(void);
const NetSolver *net_solver_3(void);

#endif
