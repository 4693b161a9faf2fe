# One material point in one cell, fixed at one end: the simplest vibration (the caveats paper,
# Sec. 5). Try time.scheme=usl to see its energy drain, and method=gimp.
version: 1
dimension: 1
method: mpm
parameters:
  v0: 0.1
  w: 2*pi
grid: {min: [0], max: [3], cell_size: 1}
walls: {x_min: fixed}
time: {end: 2, step: 1e-3, scheme: usf}
gimp: {update_volume: false}
materials:
  elastic: {model: linear_elastic, youngs_modulus: w^2, poisson_ratio: 0, density: 1}
bodies:
  - name: point
    material: elastic
    shape: {box: {min: [0], max: [1]}}
    particles_per_cell: 1
    velocity: [2*v0*X]
    exact: {displacement: [X * (exp(v0/w * sin(w*t)) - 1)]}
