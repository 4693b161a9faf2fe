analysis: quasi_static
grid: {min: [0, 0], max: [1.2, 1.2], cell_size: 0.1}
time: {end: 0.2, increments: 2}
output: {frames: 0, report: false}
walls: {y_min: fixed}
gravity: [0, -0.01]
materials:
  metal: {model: j2_plastic, youngs_modulus: 1000, poisson_ratio: 0.3, density: 1000, yield_stress: 10, hardening_modulus: 200}
bodies:
  - {material: metal, shape: {box: {min: [0.32, 0], max: [0.72, 0.4]}}}
  - {name: tool, shape: {box: {min: [0.2, 0.4], max: [0.9, 0.6]}}, rigid: {force: [free, -30*t]}}
