# A quarter of a steel plate with a hole, pulled along x by a sudden body force (the WLS paper,
# Sec. 5.3). Stress concentrates at the top of the hole: colour surface.pvd by von_mises.
version: 1
dimension: 2
parameters:
  n: 48
grid: {min: [0, 0], max: [2, 1.5], cell_size: 1/n}
walls: {x_min: symmetry, y_min: symmetry}
time: {end: 8e-4}
materials:
  steel: {model: neo_hookean, youngs_modulus: 210e9, poisson_ratio: 0.3, density: 7850}
bodies:
  - name: plate
    material: steel
    shape:
      difference:
        - box: {min: [0, 0], max: [1, 1]}
        - disk: {center: [0, 0], radius: 0.5}
    body_force: [5e6 * X, 0]
