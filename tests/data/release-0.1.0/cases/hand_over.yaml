grid: {min: [0, 0], max: [1.6, 1.2], cell_size: 0.1}
time: {end: 0.3, scheme: musl}
output: {frames: 0, report: false}
precision: single
wls: {hand_over: {time: 0.1, method: bspline}}
materials: {soft: {model: linear_elastic, youngs_modulus: 1000, poisson_ratio: 0.3, density: 1000}}
bodies:
  - material: soft
    shape: {box: {min: [0.31, 0.32], max: [0.71, 0.62]}}
    loads: [{where: X > 0.7, traction: [20, 5]}]
    constraints: [{where: X < 0.32, velocity: [0, 0]}]
