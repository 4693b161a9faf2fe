# Half of a plastic ring is crushed flat between two plates. It collapses under about 2 Mp / R, or
# 0.026, where Mp is the plastic moment of its wall. Its inner faces then meet.
version: 1
parameters: {n: 4, T: 10, d: 1.6, off: 0}
grid: {min: [0, 0], max: [2.2, 2.5], cell_size: 0.2/n}
walls: {x_min: symmetry, y_min: contact}
time: {end: T}
materials:
  m: {model: j2_plastic, youngs_modulus: 300, poisson_ratio: 0.3, density: 0.5, yield_stress: 1, hardening_modulus: 1}
bodies:
  - {name: ring, material: m, shape: {ring: {center: [0, 1], inner_radius: 0.8, outer_radius: 1}}}
  - {name: platen, shape: {box: {min: [-1, 2], max: [2.1, 2.3]}}, rigid: {velocity: [0, -d/T]}}
probes: [{name: up, at: [0, 1.8]}, {name: low, at: [0, 0.2]}]
