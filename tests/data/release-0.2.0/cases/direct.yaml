grid: {min: [0, 0], max: [1.6, 1.2], cell_size: 0.1}
time: {end: 0.2, step: 0.02}
output: {frames: 0, report: false}
walls: {y_min: {type: contact, friction: 0.2}}
wls: {transfer: direct}
materials: {soft: {model: neo_hookean, youngs_modulus: 1000, poisson_ratio: 0.3, density: 1000}}
bodies:
  - {material: soft, shape: {box: {min: [0.21, 0.01], max: [0.51, 0.31]}}, velocity: [0.3, -0.1]}
  - {material: soft, method: gimp, shape: {box: {min: [0.52, 0.02], max: [0.8, 0.3]}}, velocity: [0, -0.2]}
