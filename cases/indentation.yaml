# A rigid steel ball strikes a clamped aluminium plate: a quarter model, in SI units. At 100 m/s the
# plate just stops it in this time; with parameters.v=500 it goes through. Compare method=gimp.
version: 1
dimension: 3
method: mpfem
parameters:
  n: 6          # cells through the plate
  v: 100
  d: 0.003
  r: 0.006
grid: {min: [0, 0, -0.15], max: [0.018, 0.018, 0.15], cell_size: d/n}
walls: {x_min: symmetry, y_min: symmetry, x_max: fixed, y_max: fixed}
time: {end: 9e-5}
materials:
  aluminium:
    model: j2_plastic
    youngs_modulus: 70e9
    poisson_ratio: 0.33
    density: 2700
    yield_stress: 200e6
    hardening_modulus: 400e6
    failure: {plastic_strain: 0.8}
bodies:
  - name: plate
    material: aluminium
    shape: {box: {min: [0, 0, -d], max: [0.018, 0.018, 0]}}
  - name: ball
    shape: {sphere: {center: [0, 0, r], radius: r}}
    rigid: {velocity: [0, 0, -v], mass: 7850 * pi/3 * r^3}
probes:
  - {name: dent, at: [0, 0, 0]}
