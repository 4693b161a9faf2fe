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

#endif
