dimension: 3
grid: {min: [0, 0, 0], max: [1.2, 1.2, 1.2], cell_size: 0.1}
time: {end: 0.2, step: 0.02}
output: {frames: 0, report: false}
walls: {y_min: {type: contact, friction: 0.2}}
materials:
  metal: {model: j2_plastic, youngs_modulus: 1000, poisson_ratio: 0.3, density: 1000, yield_stress: 60}
bodies:
  - material: metal
    shape: {box: {min: [0.31, 0.01, 0.33], max: [0.61, 0.21, 0.53]}}
    velocity: [0.1, -0.1, 0]
    loads: [{where: X < 0.32, pressure: 20}]
    constraints: [{name: top, where: Y > 0.2, velocity: [0.1, free, 0]}]
probes: [{at: [0.4, 0.1, 0.4]}]
