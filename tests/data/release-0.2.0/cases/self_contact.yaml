grid: {min: [0, 0], max: [2, 1.6], cell_size: 0.1}
time: {end: 0.2, step: 0.02}
output: {frames: 0, report: false}
contact: {friction: 0.3}
materials: {soft: {model: neo_hookean, youngs_modulus: 1000, poisson_ratio: 0.3, density: 1000}}
bodies:
  - material: soft
    shape: {difference: [{box: {min: [0.31, 0.52], max: [1.23, 1.07]}}, {box: {min: [0.55, 0.72], max: [2, 0.87]}}]}
    velocity: [0.5, "0.1 - 0.8*sign(Y - 0.8)*max(0, X - 0.5)"]
