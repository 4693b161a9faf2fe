# The case of the checkpoint of the same name. Neither may ever change.
grid: {min: [0, 0], max: [1, 1], cell_size: 0.1}
walls: {y_min: {type: contact, friction: 0.2}}
time: {end: 1}
damping: 0.3
materials:
  metal: {model: j2_plastic, youngs_modulus: 1000, poisson_ratio: 0.3, density: 1000, yield_stress: 30}
bodies:
  - material: metal
    shape: {box: {min: [0.21, 0.01], max: [0.51, 0.31]}}
    velocity: [0.3, -0.2]
    loads: [{where: X < 0.22, pressure: 40}]
    constraints: [{where: X > 0.5, velocity: [0.2, free]}]
  - shape: {disk: {center: [0.36, 0.45], radius: 0.13}}
    rigid: {velocity: [0, -0.5], mass: 200}
probes: [{at: [0.3, 0.2]}]
