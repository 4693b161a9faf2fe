grid: {min: [0, 0], max: [1.6, 1.2], cell_size: 0.1}
time: {end: 0.3}
output: {frames: 0, report: false}
method: gimp
materials:
  chalk: {model: j2_plastic, youngs_modulus: 1000, poisson_ratio: 0.3, density: 1000, yield_stress: 30, failure: {plastic_strain: 0.05}}
  gravel: {model: rubble, youngs_modulus: 1000, poisson_ratio: 0.3, density: 1000}
bodies:
  - {material: chalk, shape: {box: {min: [0.3, 0.3], max: [0.7, 0.5]}}, velocity: [0.5 - X, 0]}
  - {material: gravel, shape: {box: {min: [1, 0.3], max: [1.3, 0.5]}}, velocity: [0.1*(1 - X), 0]}
