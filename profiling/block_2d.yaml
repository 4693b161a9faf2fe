# The benchmark: a neo-Hookean block that moves and strains, with no output. It has (2 n)^2
# particles. At this speed the GIMP family sorts them about every 15 steps; WLS stays on its lattice.
version: 1
dimension: 2
parameters:
  n: 250
  speed: 0.12
  room: 4     # the side of the grid's box
grid: {min: [-1, -1], max: [room - 1, room - 1], cell_size: 1/n}
time: {end: 1e3}
materials:
  soft: {model: neo_hookean, youngs_modulus: 1, poisson_ratio: 0.3, density: 1}
bodies:
  - material: soft
    shape: {box: {min: [0, 0], max: [1, 1]}}
    velocity: [speed + 0.04*sin(3*Y), 0.6*speed + 0.04*sin(3*X)]
output: {frames: 0, history_rows: 1, final_csv: false}
