# Elastic soil rests against a smooth rigid wall that stands between grid lines. Wherever it stands,
# the thrust is nu / (1 - nu) rho g H^2 / 2 = 4286 N/m.
version: 1
parameters: {x: 1.01, h: 0.05}
grid: {min: [0, 0], max: [1.5, 1.5], cell_size: h}
walls: {x_min: symmetry, y_min: symmetry}
gravity: [0, -10]
damping: 250
time: {end: 0.3}
materials:
  soil: {model: neo_hookean, youngs_modulus: 1e7, poisson_ratio: 0.3, density: 2000}
bodies:
  - {name: soil, material: soil, shape: {box: {min: [0, 0], max: [x, 1]}}}
  - {name: wall, rigid: true, shape: {box: {min: [x, 0], max: [1.4, 1.3]}}}
