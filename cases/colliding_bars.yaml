# Two equal bars meet head on. They touch for 2 L / c = 4, and part at the speeds that they came
# with. `shift` moves the grid by a share of a cell.
version: 1
parameters: {n: 8, v: 0.01, gap: 0.01, shift: 0}
grid: {min: [-3 + shift/n, -1 + shift/n], max: [3, 1], cell_size: 1/n}
time: {end: 8 + gap/v}
materials:
  unit: {model: neo_hookean, youngs_modulus: 1, poisson_ratio: 0, density: 1}
bodies:
  - {name: a, material: unit, shape: {box: {min: [-2 - gap, -0.5], max: [-gap, 0.5]}}, velocity: [v, 0]}
  - {name: b, material: unit, shape: {box: {min: [gap, -0.5], max: [2 + gap, 0.5]}}, velocity: [-v, 0]}
