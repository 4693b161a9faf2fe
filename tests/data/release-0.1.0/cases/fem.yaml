grid: {min: [0, 0], max: [1.6, 1.2], cell_size: 0.1}
time: {end: 0.3}
output: {frames: 0, report: false}
method: fem
walls: {y_min: contact}
materials:
  metal: {model: j2_plastic, youngs_modulus: 1000, poisson_ratio: 0.3, density: 1000, yield_stress: 30, failure: {plastic_strain: 0.15}}
bodies:
  - {material: metal, shape: {box: {min: [0.2, 0], max: [0.6, 0.3]}}, velocity: [0, -0.2]}
