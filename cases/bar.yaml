# The first mode of a bar that is fixed at one end (the caveats paper, Sec. 5). The exact solution
# is that of small strains, so lower v0 to 0.001 for a convergence study.
version: 1
dimension: 1
method: gimp
parameters:
  n: 13
  v0: 0.1
  w: pi/2 * sqrt(10)
grid: {min: [0], max: [2], cell_size: 1/n}
walls: {x_min: fixed}
time: {end: 2, step: 1e-3, scheme: usf}
gimp: {update_volume: false}
materials:
  elastic: {model: linear_elastic, youngs_modulus: 10, poisson_ratio: 0, density: 1}
bodies:
  - name: bar
    material: elastic
    shape: {box: {min: [0], max: [1]}}
    particles_per_cell: 1
    velocity: [v0 * sin(pi/2*X)]
    exact: {displacement: [v0/w * sin(w*t) * sin(pi/2*X)]}
