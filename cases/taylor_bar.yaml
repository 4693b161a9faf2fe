# A copper bar hits a frictionless wall at 227 m/s and mushrooms: a quarter model, in SI units.
# Converged finite elements give a length of 21.42 mm and a foot radius of 7.22 mm, which the two
# probes measure. The foot spreads threefold, so it starts with many particles.
version: 1
dimension: 3
parameters:
  n: 6          # cells across the radius
  r: 3.2e-3
  L: 32.4e-3
grid: {min: [0, 0, 0], max: [3*r, 3*r, 11*r], cell_size: r/n}
walls: {x_min: symmetry, y_min: symmetry, z_min: contact}
time: {end: 80e-6}
materials:
  copper:
    model: j2_plastic
    youngs_modulus: 117e9
    poisson_ratio: 0.35
    density: 8930
    yield_stress: 400e6
    hardening_modulus: 100e6
bodies:
  - name: bar
    material: copper
    shape: {cylinder: {from: [0, 0, 0], to: [0, 0, L], radius: r}}
    particles_per_cell: 27
    velocity: [0, 0, -227]
probes:
  - {name: foot, at: [r, 0, 0]}
  - {name: tail, at: [0, 0, L]}
