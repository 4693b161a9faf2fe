grid: {min: [0, 0], max: [1.6, 1.2], cell_size: 0.1}
time: {end: 0.2, step: 0.0025}
output: {frames: 0, report: false}
walls: {y_min: fixed}
gravity: [0, -1]
contact: {friction: 0.3}
materials: {soft: {model: neo_hookean, youngs_modulus: 1000, poisson_ratio: 0.3, density: 1000}}
bodies:
  - {material: soft, shape: {box: {min: [0.21, 0], max: [0.81, 0.31]}}}
  - name: ball
    shape: {disk: {center: [0.5, 0.53], radius: 0.21}}
    rigid: {density: 2000, velocity: [0.2, -0.2], angular_velocity: 2}
