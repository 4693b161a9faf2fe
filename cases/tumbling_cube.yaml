# A free cube drifts and turns about a skew axis, once round, while its edges and corners sweep
# through the grid. Nothing does work on it, so total energy should stay constant.
version: 1
dimension: 3
parameters:
  n: 30
  a: X - 0.5
  b: Y - 0.5
  c: Z - 0.5
grid: {min: [0, 0, 0], max: [1.5, 1.5, 1.5], cell_size: 1/n}
time: {end: 17}
materials:
  soft: {model: neo_hookean, youngs_modulus: 1000, poisson_ratio: 0.3, density: 1000}
bodies:
  - name: cube
    material: soft
    shape: {box: {min: [0.3, 0.3, 0.3], max: [0.7, 0.7, 0.7]}}
    velocity: [0.02 + 0.2*c - 0.3*b, 0.01 + 0.3*a - 0.1*c, 0.015 + 0.1*b - 0.2*a]
output: {frames: 40}
