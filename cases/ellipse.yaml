# An ellipse, given by its equation, in a manufactured motion that stretches, shears and loads its
# whole surface. Any smooth field on any shape will do in its place.
version: 1
dimension: 2
parameters:
  n: 32
  a: 0.05 * sin(100*pi*t)
grid: {min: [-1, -1], max: [1, 1], cell_size: 1/n}
time: {end: 0.02}
materials:
  rubber: {model: neo_hookean, youngs_modulus: 1e4, poisson_ratio: 0.3, density: 1}
bodies:
  - name: ellipse
    material: rubber
    shape: {implicit: (X/0.8)^2 + (Y/0.5)^2 - 1}
    manufactured: {displacement: [a * sin(2*X + Y), a * (cos(X - 2*Y) + Y)]}
