# A column of dry sand collapses on a rough floor: half of it, in SI units. The heap comes to rest
# with slopes under the friction angle.
version: 1
dimension: 2
method: bspline
parameters:
  n: 24         # cells across the half width
  w: 0.1
  H: 0.2
grid: {min: [0, 0], max: [8*w, 1.25*H], cell_size: w/n}
walls: {x_min: symmetry, y_min: {type: contact, friction: 1}}
gravity: [0, -9.81]
time: {end: 0.8}
materials:
  sand: {model: drucker_prager, youngs_modulus: 1e6, poisson_ratio: 0.3, density: 1600, friction_angle: 32}
bodies:
  - name: column
    material: sand
    shape: {box: {min: [0, 0], max: [w, H]}}
