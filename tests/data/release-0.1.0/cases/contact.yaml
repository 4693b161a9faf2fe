grid: {min: [0, 0], max: [1.6, 1.2], cell_size: 0.1}
time: {end: 0.3}
output: {frames: 0, report: false}
walls: {y_min: {type: contact, friction: 0.2}}
damping: 0.3
contact: {friction: 0.3}
materials:
  metal: {model: j2_plastic, youngs_modulus: 1000, poisson_ratio: 0.3, density: 1000, yield_stress: 30}
  soil: {model: drucker_prager, youngs_modulus: 1000, poisson_ratio: 0.3, density: 1000, friction_angle: 30, cohesion: 10}
bodies:
  - name: block
    material: metal
    shape: {box: {min: [0.21, 0.01], max: [0.51, 0.31]}}
    velocity: [0.3, -0.2]
    loads: [{where: X < 0.22, pressure: 40}]
    constraints: [{name: top, where: Y > 0.3, velocity: [0.3, free]}]
  - material: soil
    method: gimp
    shape: {box: {min: [0.52, 0.05], max: [0.8, 0.3]}}
    constraints: [{name: a_constraint_whose_name_has_over_forty_letters, where: X > 0.76, velocity: [0, 0]}]
  - name: ball
    shape: {disk: {center: [0.66, 0.44], radius: 0.13}}
    rigid: {velocity: [0, -0.5], mass: 200}
probes: [{at: [0.3, 0.2]}, {name: in_soil, at: [0.6, 0.2]}]
