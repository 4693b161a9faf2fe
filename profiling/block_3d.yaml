# The benchmark of block_2d.yaml as a cube, with (2 n)^3 particles.
version: 1
dimension: 3
parameters:
  n: 32
  speed: 0.12
  room: 8     # the side of the grid's box
grid: {min: [-1, -1, -1], max: [room - 1, room - 1, room - 1], cell_size: 1/n}
time: {end: 1e3}
materials:
  soft: {model: neo_hookean, youngs_modulus: 1, poisson_ratio: 0.3, density: 1}
bodies:
  - material: soft
    shape: {box: {min: [0, 0, 0], max: [1, 1, 1]}}
    velocity: [speed + 0.04*sin(3*Y), 0.6*speed + 0.04*sin(3*Z), 0.3*speed + 0.04*sin(3*X)]
output: {frames: 0, history_rows: 1, final_csv: false}
