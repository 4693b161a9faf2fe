# A heap of loose rock slides down a valley, in SI units. The ground is a raster of heights in survey
# coordinates, which `origin` shifts to the grid's. The heights are made up.
version: 1
dimension: 3
method: gimp
grid: {min: [1, 1, -2], max: [79, 39, 36], cell_size: 1}
walls: {x_min: fixed, x_max: outflow}
gravity: [0, 0, -9.81]
time: {end: 7}
materials:
  rock: {model: drucker_prager, youngs_modulus: 5e6, poisson_ratio: 0.3, density: 1800, friction_angle: 32}
bodies:
  - name: ground
    rigid: true
    shape: &ground {terrain: {file: data/valley.asc, origin: [-464200, -5213400, -812], bottom: -10}}
  - name: slide
    material: rock
    shape: {difference: [{sphere: {center: [17, 21, 16], radius: 8}}, *ground]}
interfaces:
  - {between: [slide, ground], friction: 0.35}
