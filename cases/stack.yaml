# Three blocks rest on each other under gravity. The mean of syy across their middles is -25000,
# -15000 and -5000. At the very centre of the lowest it is 4% more, as friction holds its base in.
version: 1
parameters: {n: 8, mu: 0.3, D: 20, off: 0}
grid: {min: [-1 + off/n, 0], max: [2, 4], cell_size: 1/n}
walls: {y_min: {type: contact, friction: mu}}
contact: {friction: mu}
gravity: [0, -10]
damping: D
time: {end: 2}
materials:
  m: {model: neo_hookean, youngs_modulus: 1e7, poisson_ratio: 0.3, density: 1000}
bodies:
  - {name: a, material: m, shape: {box: {min: [0, 0], max: [1, 1]}}}
  - {name: b, material: m, shape: {box: {min: [0, 1], max: [1, 2]}}}
  - {name: c, material: m, shape: {box: {min: [0, 2], max: [1, 3]}}}
probes: [{name: pa, at: [0.5, 0.5]}, {name: pb, at: [0.5, 1.5]}, {name: pc, at: [0.5, 2.5]}, {name: top, at: [0.5, 3]}]
