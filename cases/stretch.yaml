# A quarter of a rubber block is pulled slowly to four times its length, in plane strain. It should
# stay homogeneous. At a stretch s its width w solves mu (w^2 - 1) + lambda ln(s w) = 0, and the
# grip's force is (mu (s^2 - 1) + lambda ln(s w)) / s.
version: 1
parameters: {n: 8, stretch: 4, T: 150}
grid: {min: [0, 0], max: [5, 3], cell_size: 1/n}
walls: {x_min: symmetry, y_min: symmetry}
time: {end: T}
damping: 0.05
materials:
  rubber: {model: neo_hookean, youngs_modulus: 1, poisson_ratio: 0.3, density: 1}
bodies:
  - name: block
    material: rubber
    shape: {box: {min: [0, 0], max: [1, 1]}}
    constraints: [{name: grip, where: X >= 1, velocity: [(stretch - 1)/T, free]}]
