# Two elastic disks of 24 points each collide and rebound on one shared grid (the caveats paper,
# Sec. 5.6). Compare how well each time.scheme keeps the total energy.
version: 1
dimension: 2
method: gimp
parameters:
  v: 0.1 / sqrt(2)
grid: {min: [0, 0], max: [1, 1], cell_size: 0.1}
time: {end: 4, step: 1e-3, scheme: usf}
contact: welded
gimp: {update_volume: false}
materials:
  elastic: {model: linear_elastic, youngs_modulus: 1, poisson_ratio: 0.2, density: 1}
bodies:
  - name: lower
    material: elastic
    shape: {disk: {center: [0.3, 0.3], radius: 0.14}}
    velocity: [v, v]
  - name: upper
    material: elastic
    shape: {disk: {center: [0.7, 0.7], radius: 0.14}}
    velocity: [-v, -v]
