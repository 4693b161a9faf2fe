# Two rubber rings collide without friction, so they should keep their energy.
version: 1
parameters: {h: 2e-3, v: 30}
grid: {min: [-0.2, -0.08], max: [0.2, 0.08], cell_size: h}
time: {end: 3.5e-3}
materials:
  rubber: {model: neo_hookean, youngs_modulus: 73.1e6, poisson_ratio: 0.4, density: 1010}
bodies:
  - {name: a, material: rubber, shape: {ring: {center: [-0.045, 0], inner_radius: 0.03, outer_radius: 0.04}}, velocity: [v, 0]}
  - {name: b, material: rubber, shape: {ring: {center: [0.045, 0], inner_radius: 0.03, outer_radius: 0.04}}, velocity: [-v, 0]}
