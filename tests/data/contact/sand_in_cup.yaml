# Sand drops into a rigid cup whose walls are w cells thick. It weighs 960.
version: 1
parameters: {h: 0.02, w: 2, d: w*h}
grid: {min: [-0.4, -0.3], max: [0.4, 0.6], cell_size: h}
walls: {y_min: outflow, x_min: outflow, x_max: outflow}
gravity: [0, -10]
contact: {friction: 0.3}
time: {end: 1.5}
materials: {m: {model: drucker_prager, youngs_modulus: 1e6, poisson_ratio: 0.3, density: 1600, friction_angle: 30}}
bodies:
  - {name: sand, material: m, shape: {box: {min: [-0.15, 0.1], max: [0.15, 0.3]}}}
  - {name: cup, rigid: true, shape: {difference: [{box: {min: [-0.207-d, 0.007-d], max: [0.207+d, 0.5]}}, {box: {min: [-0.207, 0.007], max: [0.207, 0.6]}}]}}
