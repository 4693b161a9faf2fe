# A rough rigid die squeezes an aluminium billet to 60% of its height: a quarter model in plane
# strain, in SI units. Friction holds the ends, so the sides barrel and the die's force climbs.
version: 1
dimension: 2
parameters:
  n: 20         # cells across the half width
  mu: 0.3
  w: 0.01
  T: 4e-4
grid: {min: [0, 0], max: [3*w, 1.5*w], cell_size: w/n}
walls: {x_min: symmetry, y_min: symmetry}
contact: {friction: mu}
time: {end: T}
materials:
  aluminium:
    model: j2_plastic
    youngs_modulus: 70e9
    poisson_ratio: 0.33
    density: 2700
    yield_stress: 100e6
    hardening_modulus: 200e6
bodies:
  - name: billet
    material: aluminium
    shape: {box: {min: [0, 0], max: [w, w]}}
    particles_per_cell: 16
  - name: die
    shape: {box: {min: [-w, w], max: [2.5*w, 1.3*w]}}
    rigid: {velocity: [0, -0.4*w/T * min(1, 10*t/T) / 0.95]}
