# An eighth of a hollow sphere that breathes with the ring's radial motion. At this Poisson's ratio
# both surfaces need a traction, which the solver derives along with the body force.
version: 1
dimension: 3
parameters:
  n: 16
  A: 0.1
  R: sqrt(X^2 + Y^2 + Z^2)
  s: A * cos(100*pi*t) * (6 - 9*R + 4*R^2)
grid: {min: [0, 0, 0], max: [1.25, 1.25, 1.25], cell_size: 1/n}
walls: {x_min: symmetry, y_min: symmetry, z_min: symmetry}
time: {end: 0.02}
materials:
  rubber: {model: neo_hookean, youngs_modulus: 1e4, poisson_ratio: 0.3, density: 1}
bodies:
  - name: shell
    material: rubber
    shape: {ring: {center: [0, 0, 0], inner_radius: 0.5, outer_radius: 1}}
    manufactured: {displacement: [s*X, s*Y, s*Z]}
