# A soft disk bounces off a frictionless floor (the WLS paper, Sec. 5.2). Kinetic energy turns into
# strain energy and back, and history.csv shows how well their sum is kept.
version: 1
dimension: 2
parameters:
  n: 48
grid: {min: [0, 0], max: [1.5, 1], cell_size: 1/n}
walls: {y_min: contact}
time: {end: 3}
materials:
  soft: {model: neo_hookean, youngs_modulus: 1000, poisson_ratio: 0.3, density: 1000}
bodies:
  - name: disk
    material: soft
    shape: {disk: {center: [0.3, 0.3], radius: 0.2}}
    velocity: [0.2, -0.2]
output: {frames: 30}
