/* Small cases that several suites vary. */
#ifndef TESTS_SAMPLES_H
#define TESTS_SAMPLES_H

/* A square at rest, off the grid's lines. Waves cross a cell in about 0.1. */
#define BLOCK_CASE                                                                            \
    "version: 1\n"                                                                            \
    "grid: {min: [0, 0], max: [2, 2], cell_size: 0.1}\n"                                      \
    "time: {end: 0.5}\n"                                                                      \
    "materials:\n"                                                                            \
    "  soft: {model: neo_hookean, youngs_modulus: 1000, poisson_ratio: 0.3, density: 1000}\n" \
    "bodies:\n"                                                                               \
    "  - name: block\n"                                                                       \
    "    material: soft\n"                                                                    \
    "    shape: {box: {min: [0.51, 0.52], max: [0.91, 0.92]}}\n"

/* Overrides that turn it into a cube, or a bar. */
#define BLOCK_3D                                           \
    "dimension=3; grid.min=[0, 0, 0]; grid.max=[2, 2, 2];" \
    "bodies.0.shape={box: {min: [0.51, 0.52, 0.53], max: [0.81, 0.82, 0.83]}};"
#define BLOCK_1D \
    "dimension=1; grid.min=[0]; grid.max=[2]; bodies.0.shape={box: {min: [0.51], max: [1.31]}};"

#define PUBLISHED "wls.surface=flags; wls.quadrature=centroid;"

/* Between them, these two pass through every stage that contact, loads and failure add. */
#define CRUSHER                                                                                    \
    "tables={ramp: [[0, 0], [0.1, 1], [0.2, 1.5]]}; damping=0.3; contact={friction: 0.3};"         \
    "walls.y_min={type: contact, friction: 0.2}; grid.min.1=0.5; bodies.0.velocity.0=1;"           \
    "materials.metal={model: j2_plastic, youngs_modulus: 1000, poisson_ratio: 0.3, density: 1000," \
    " yield_stress: 30, hardening_modulus: 100};"                                                  \
    "materials.soil={model: drucker_prager, youngs_modulus: 1000, poisson_ratio: 0.3, density: "   \
    "900,"                                                                                         \
    " friction_angle: 30, cohesion: 10, dilation_angle: 5};"                                       \
    "bodies.0.loads=[{where: X < 0.52, pressure: 40*ramp(t)}];"
#define CRUSHER_2D                                                                              \
    "bodies=[{name: block, material: metal, velocity: [1, -0.3],"                               \
    " shape: {box: {min: [0.51, 0.52], max: [0.91, 0.92]}}},"                                   \
    " {name: soil, material: soil, method: gimp, shape: {disk: {center: [1.13, 0.73], radius: " \
    "0.2}},"                                                                                    \
    " constraints: [{name: grip, where: X > 1.28, velocity: [0.1*ramp(t), free]}]},"            \
    " {name: roller, shape: {disk: {center: [0.8, 1.14], radius: 0.21}},"                       \
    " rigid: {velocity: [0.5, -0.5], angular_velocity: 2, center: [0.8, 1.14]}}];"              \
    "probes=[{name: p, at: [0.7, 0.7]}];" CRUSHER
#define CRUSHER_3D                                                                               \
    BLOCK_3D "bodies=[{name: block, material: metal, velocity: [1, -0.3, 0.1],"                  \
             " shape: {box: {min: [0.51, 0.52, 0.53], max: [0.81, 0.82, 0.83]}}},"               \
             " {name: soil, material: soil, method: bspline,"                                    \
             " shape: {sphere: {center: [0.97, 0.68, 0.66], radius: 0.15}},"                     \
             " constraints: [{name: grip, where: X > 1.07, velocity: [0.1*ramp(t), free, 0]}]}," \
             " {name: roller, shape: {sphere: {center: [0.7, 0.98, 0.7], radius: 0.15}},"        \
             " rigid: {velocity: [0.5, -0.5, 0], angular_velocity: [0, 1, 2], center: [0.7, "    \
             "0.98, 0.7]}}];"                                                                    \
             "probes=[{name: p, at: [0.7, 0.7, 0.7]}];" CRUSHER
/* A U whose arms are 1.5 cells apart and closing, as it slides. It is parted at the first step. */
#define HAIRPIN(from, to)                                                                   \
    "contact={friction: 0.3, self: true}; bodies.0.shape={difference: [{box: {min: [0.31, " \
    "0.52" from "], max: [1.23, 1.07" to "]}},"                                             \
    " {box: {min: [0.55, 0.72" from "], max: [2, 0.87" to "]}}]};"
#define HAIRPIN_2D \
    HAIRPIN("", "") "bodies.0.velocity=[0.5, '0.1 - 0.8*sign(Y - 0.8)*max(0, X - 0.5)'];"
#define HAIRPIN_3D    \
    BLOCK_3D HAIRPIN( \
        ", 0.53",     \
        ", 0.73") "bodies.0.velocity=[0.5, '0.1 - 0.8*sign(Y - 0.8)*max(0, X - 0.5)', 0.1];"

/* The first sets CRUSHER_2D's roller free. The second has two free bodies meet on a floor. */
#define FREE_ROLLER "bodies.2.rigid={density: 3000, velocity: [0.5, -0.5], angular_velocity: 2};"
#define KNOCK                                                                                 \
    "contact={friction: 0.3}; walls.y_min=fixed; gravity=[1, -10]; bodies=[{name: a, rigid: " \
    "{density: 1, velocity: [1, -1]},"                                                        \
    " shape: {disk: {center: [0.5, 0.31], radius: 0.3}}}, {name: b, rigid: {density: 2, "     \
    "angular_velocity: 1},"                                                                   \
    " shape: {box: {min: [0.81, 0], max: [1.2, 0.5]}}}];"
/* A knife has begun to cut within 7 steps: inside the block, or along a symmetry wall. */
#define KNIFE(y)                                                                                   \
    "materials.soft={model: j2_plastic, youngs_modulus: 1000, poisson_ratio: 0.3, density: 1000, " \
    "yield_stress: 10};"                                                                           \
    "bodies=[{material: soft, shape: {box: {min: [0.51, 0.3], max: [1.11, 0.92]}}}, {rigid: "      \
    "{velocity: [0.6, 0]},"                                                                        \
    " shape: {polygon: {points: [[0.51, " y "], [0.1, " y " + 0.22], [0.1, " y " - 0.22]]}}}];"
#define KNIFE_WITHIN KNIFE("0.613")
#define KNIFE_ON_WALL KNIFE("0.3") "grid.min.1=0.3; walls.y_min=symmetry;"
/* CRUSHER_2D or CRUSHER_3D with the materials that a stage of their own updates, and with every
 * option. */
#define STAGED_METAL                                                                               \
    "bulk_viscosity=true; materials.metal={model: johnson_cook, youngs_modulus: 1000, "            \
    "poisson_ratio: 0.3, density: 1000,"                                                           \
    " yield_stress: 30, hardening_modulus: 100, hardening_exponent: 0.5, rate_sensitivity: 0.02, " \
    "reference_rate: 0.01,"                                                                        \
    " room_temperature: 300, melting_temperature: 400, specific_heat: 1e-3,"                       \
    " equation_of_state: {mie_gruneisen: {sound_speed: 0.9, slope: 1.5, gamma: 2}}};"              \
    "materials.soil.model=mohr_coulomb; materials.soil.tension_cutoff=3;"
#define SOFTENING \
    "materials.metal.failure={johnson_cook: {d1: 0.02, d2: 0.02, d3: -1}, fracture_energy: 0.5};"
#define STAGED_RUBBER                                                                             \
    "materials.metal={model: hyperelastic, energy: 150*(I1 - 3) + 20*(I1 - 3)^2 + 30*log(I2/3), " \
    "bulk_modulus: 900,"                                                                          \
    " density: 1000, prony: [{share: 0.3, time: 0.1}, {share: 0.2, time: 1}]};"                   \
    "materials.soil={model: ogden, mu: [300, 20], alpha: [1.5, -2], bulk_modulus: 900, density: " \
    "900};"
#define STAGED_LIQUID                                                                   \
    "tables.flow=[[0, 30], [0.02, 40], [1, 60]]; materials.metal.hardening_modulus=0; " \
    "materials.metal.hardening={table: flow};"                                          \
    "materials.soil={model: fluid, bulk_modulus: 900, viscosity: 2, density: 900};"
#define ROUND                                                                                      \
    "geometry=axisymmetric; grid.min.0=0; bodies.0.shape.box.min.0=0; bodies.0.velocity.0=1.2*X; " \
    "bodies.0.loads.0.where=X > 0.9;"
/* Stressed ground between periodic walls, shaken from below, under a tool that a force presses on
 * it. */
#define SHAKEN(z_min, z_max, z)                                                                    \
    "gravity=[0, -0.1" z                                                                           \
    "]; walls={x_min: periodic, x_max: periodic, y_min: {type: absorbing, velocity: [0.8, 0.1*t" z \
    "]}}; grid.max.0=0.8;"                                                                         \
    "bodies=[{material: soft, shape: {box: {min: [0, 0" z_min "], max: [0.8, 0.37" z_max           \
    "]}}, velocity: [0.8, 0" z "], initial_stress: {geostatic: {}}},"                              \
    " {shape: {sphere: {center: [0.6, 0.53" z_max                                                  \
    "], radius: 0.16}}, rigid: {mass: 50, force: [free, -10" z "], displacement: [t^2, free" z     \
    "]}}];"
#define SHAKEN_2D SHAKEN("", "", "")
#define SHAKEN_3D BLOCK_3D SHAKEN(", 0.3", ", 0.6", ", 0")
/* Three bonded bodies meet. One is loaded, one held, and one bonded to a free rigid body. */
#define GLUED(z0, z1, z)                                                                      \
    "materials.hard={model: neo_hookean, youngs_modulus: 9000, poisson_ratio: 0.45,"          \
    " density: 5000};"                                                                        \
    "bodies=[{name: a, material: soft, velocity: [0.3*Y, 0.1" z "], loads: [{pressure: 20}]," \
    " shape: {box: {min: [0.51, 0.52" z0 "], max: [0.73, 0.96" z1 "]}}},"                     \
    " {name: b, material: hard, constraints: [{where: Y <= 0.52, velocity: [0.1, 0" z "]}],"  \
    " shape: {box: {min: [0.73, 0.52" z0 "], max: [0.94, 0.74" z1 "]}}},"                     \
    " {name: c, material: soft,"                                                              \
    " shape: {box: {min: [0.73, 0.74" z0 "], max: [0.94, 0.96" z1 "]}}},"                     \
    " {name: d, rigid: {density: 2000, velocity: [0.2, 0" z "]},"                             \
    " shape: {box: {min: [0.94, 0.77" z0 "], max: [1.14, 0.96" z1 "]}}}];"                    \
    "interfaces=[{between: [a, b], bonded: true}, {between: [a, c], bonded: true},"           \
    " {between: [b, c], bonded: true}, {between: [c, d], bonded: true}];"
#define GLUED_2D GLUED("", "", "")
#define GLUED_3D BLOCK_3D GLUED(", 0.53", ", 0.74", ", 0")
#define ADHERING                                                                            \
    "interfaces=[{between: [block, soil], adhesion: 3, shear_limit: 5}, {between: [block, " \
    "roller], adhesion: 2}];"
#define BRITTLE \
    "materials.metal.failure={plastic_strain: 0.08}; wls.hand_over.when_unresolved=true;"

#endif
