grid: {min: [0, 0], max: [2, 1], cell_size: 0.1}
time: {end: 0.2, step: 0.01}
output: {frames: 0, report: false}
materials: {soft: {model: neo_hookean, youngs_modulus: 1000, poisson_ratio: 0.3, density: 1000}}
bodies:
  - material: soft
    shape: {box: {min: [0.71, 0.32], max: [1.11, 0.62]}}
    displacement: [0.45*(X - 0.9), 0]
    velocity: [5*(X - 0.9), 0.1*X]
