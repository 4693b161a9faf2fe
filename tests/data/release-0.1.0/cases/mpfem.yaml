dimension: 3
grid: {min: [0, 0, 0], max: [1, 1, 1], cell_size: 0.1}
time: {end: 0.3}
output: {frames: 0, report: false}
method: mpfem
materials: {soft: {model: linear_elastic, youngs_modulus: 1000, poisson_ratio: 0.3, density: 1000}}
bodies:
  - material: soft
    shape: {box: {min: [0.2, 0.2, 0.2], max: [0.4, 0.4, 0.4]}}
    loads: [{where: X >= 0.4, pressure: 20}]
    constraints: [{where: X <= 0.2, velocity: [0, 0, 0]}]
