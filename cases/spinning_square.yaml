# A free square drifts, spins and breathes for thirty wave transits of a unit length, while its
# corners sweep through the grid. Nothing does work on it, so total energy should stay constant.
version: 1
dimension: 2
parameters:
  n: 48
  a: X - 0.5
  b: Y - 0.5
grid: {min: [0, 0], max: [1.5, 1.25], cell_size: 1/n}
time: {end: 30}
materials:
  soft: {model: neo_hookean, youngs_modulus: 1000, poisson_ratio: 0.3, density: 1000}
bodies:
  - name: square
    material: soft
    shape: {box: {min: [0.3, 0.3], max: [0.7, 0.7]}}
    velocity: [0.02 + 0.1*(a - 3*b), 0.01 + 0.1*(3*a - b)]
output: {frames: 60}
