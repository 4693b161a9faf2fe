# A block is thrown along an elastic slab at 3 m/s. Friction stops it after v^2 / (2 mu g) = 1.5 m.
version: 1
parameters: {n: 8, mu: 0.3}
grid: {min: [-0.5, 0], max: [6.5, 2], cell_size: 1/n}
walls: {y_min: fixed}
contact: {friction: mu}
gravity: [0, -10]
time: {end: 1.2}
materials:
  stiff: {model: neo_hookean, youngs_modulus: 1e7, poisson_ratio: 0.3, density: 1000}
bodies:
  - {name: slab, material: stiff, shape: {box: {min: [0, 0], max: [6, 0.5]}}}
  - {name: block, material: stiff, shape: {box: {min: [0.5, 0.5], max: [1.5, 1]}}, velocity: [3, 0]}
probes: [{name: middle, at: [1, 0.75]}]
