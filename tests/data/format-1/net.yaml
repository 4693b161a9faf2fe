# The case of the checkpoint of the same name. Neither may ever change.
method: mpfem
grid: {min: [0, 0], max: [1, 1], cell_size: 0.1}
walls: {y_min: contact}
time: {end: 1}
materials:
  metal: {model: j2_plastic, youngs_modulus: 1000, poisson_ratio: 0.3, density: 1000, yield_stress: 30}
bodies:
  - material: metal
    shape: {box: {min: [0.2, 0], max: [0.6, 0.3]}}
    velocity: [0, -0.2]
