# A solid sphere in a manufactured motion with no symmetry, which stretches, shears and loads its
# whole surface. Any smooth field will do in its place.
version: 1
dimension: 3
parameters:
  n: 16
  a: 0.05 * sin(100*pi*t)
grid: {min: [-0.75, -0.75, -0.75], max: [0.75, 0.75, 0.75], cell_size: 1/n}
time: {end: 0.01}
materials:
  rubber: {model: neo_hookean, youngs_modulus: 1e4, poisson_ratio: 0.3, density: 1}
bodies:
  - name: sphere
    material: rubber
    shape: {sphere: {center: [0.01, 0.02, 0.03], radius: 0.5}}
    manufactured:
      displacement: [a * sin(2*X + Y), a * cos(Y - 2*Z), a * (Z + 2*X*Y)]
