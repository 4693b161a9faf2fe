# Half of a column of sand collapses on a rough floor, on a coarse grid. WLS follows it until it flows
# too far, and then hands it to GIMP. It should come to rest as a heap of the same area, 0.02 m^2.
version: 1
parameters: {h: 0.02}
grid: {min: [0, 0], max: [0.8, 0.3], cell_size: h}
walls: {x_min: symmetry, y_min: {type: contact, friction: 1}}
gravity: [0, -9.81]
time: {end: 0.8}
materials:
  sand:
    {model: drucker_prager, youngs_modulus: 1e6, poisson_ratio: 0.3, density: 1600, friction_angle: 30}
bodies:
  - {name: column, material: sand, shape: {box: {min: [0, 0], max: [0.1, 0.2]}}}
