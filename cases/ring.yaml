# An oscillating ring with free surfaces and a known solution: the accuracy test of Wallstedt and
# Guilkey's WLS paper (Sec. 5.1). One period; the error falls fourfold each time n is doubled.
version: 1
dimension: 2
method: wls
parameters:
  n: 32      # cells per unit length
  shift: 0   # of the grid, in cells
  R: sqrt(X^2 + Y^2)
  s: 0.1 * cos(100*pi*t) * (6 - 9*R + 4*R^2)
grid:
  min: [-1.25 - shift/n, -1.25 - shift/n]
  max: [1.25, 1.25]
  cell_size: 1/n
time: {end: 0.02, cfl: 0.4, step: nominal}
materials:
  rubber: {model: neo_hookean, youngs_modulus: 1e4, poisson_ratio: 0, density: 1}
bodies:
  - name: ring
    material: rubber
    shape: {ring: {center: [0, 0], inner_radius: 0.5, outer_radius: 1}}
    particles_per_cell: 4
    manufactured: {displacement: [s*X, s*Y]}
output: {frames: 20, final_csv: true}
