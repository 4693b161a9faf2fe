# A thick steel tube under an inner pressure that is raised slowly: a quarter model, in SI units.
# Lame's hoop stress at the bore is p (b^2 + a^2) / (b^2 - a^2), or 166.7 MPa: see bore_syy.
version: 1
dimension: 2
parameters:
  n: 16         # cells through the wall
  a: 0.1
  b: 0.2
  p: 100e6
tables:
  ramp: {file: data/ramp.csv}
grid: {min: [0, 0], max: [0.25, 0.25], cell_size: (b - a)/n}
walls: {x_min: symmetry, y_min: symmetry}
time: {end: 1e-3}
damping: 4e4
materials:
  steel: {model: neo_hookean, youngs_modulus: 200e9, poisson_ratio: 0.3, density: 7850}
bodies:
  - name: tube
    material: steel
    shape: {ring: {center: [0, 0], inner_radius: a, outer_radius: b}}
    loads:
      - {where: sqrt(X^2 + Y^2) <= a, pressure: p * ramp(t)}
probes:
  - {name: bore, at: [a, 0]}
