# A free block rings in its first mode along its length, for 50 periods. Nothing acts on it, so its
# energy, momentum and angular momentum should not change. vx adds a drift, and w a spin.
version: 1
parameters: {n: 8, A: 0.05, vx: 0, w: 0}
grid: {min: [-4, -4], max: [12, 4], cell_size: 1/n}
time: {end: 195}
output: {history_rows: 2000}
materials:
  soft: {model: neo_hookean, youngs_modulus: 1, poisson_ratio: 0.3, density: 1}
bodies:
  - name: block
    material: soft
    shape: {box: {min: [-1, -0.5], max: [1, 0.5]}}
    velocity: [vx + A*sin(pi*X/2) - w*Y, w*X]
