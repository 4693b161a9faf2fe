# Kamojjala and Brannon's generalized vortex: each circle of a ring turns by its own angle, up to G,
# and back. It is pure shear. G = 1 is customary, and needs many more particles in a cell.
version: 1
dimension: 2
parameters:
  n: 32
  G: 0.3
  R: sqrt(X^2 + Y^2)
  angle: G * sin(pi*t) * (1 - 32*(R - 1)^2 + 256*(R - 1)^4)
grid: {min: [-1.5, -1.5], max: [1.5, 1.5], cell_size: 1/n}
time: {end: 1}
materials:
  soft: {model: neo_hookean, youngs_modulus: 1000, poisson_ratio: 0.3, density: 1000}
bodies:
  - name: ring
    material: soft
    shape: {ring: {center: [0, 0], inner_radius: 0.75, outer_radius: 1.25}}
    layout: fitted
    manufactured:
      displacement: [X*cos(angle) - Y*sin(angle) - X, X*sin(angle) + Y*cos(angle) - Y]
