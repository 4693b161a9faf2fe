# The case of the checkpoint of the same name. Neither may ever change.
dimension: 3
precision: single
grid: {min: [0, 0, 0], max: [1, 1, 1], cell_size: 0.1}
time: {end: 1, scheme: musl}
materials:
  chalk: {model: neo_hookean, youngs_modulus: 1000, poisson_ratio: 0.3, density: 1000, failure: {principal_stress: 40}}
bodies:
  - material: chalk
    shape: {box: {min: [0.3, 0.3, 0.3], max: [0.5, 0.5, 0.5]}}
    velocity: [0.5 + X, 0, 0]
