# A steel shaft of radius a + d is pressed into a hub of radii a = 1 and b = 2: a quarter, in plane
# stress. Lame's pressure is E d (b^2 - a^2) / (2 a b^2) = 150. So hub_force_x is 150, core_sxx is
# -150 and rim_ux is 0.001.
version: 1
geometry: plane_stress
analysis: quasi_static
parameters: {n: 8, d: 0.002}
grid: {min: [0, 0], max: [2.25, 2.25], cell_size: 1/n}
walls: {x_min: symmetry, y_min: symmetry}
time: {increments: 2}
materials:
  steel: {model: neo_hookean, youngs_modulus: 200e3, poisson_ratio: 0.3, density: 1}
bodies:
  - {name: shaft, material: steel, shape: {disk: {center: [0, 0], radius: 1 + d}}}
  - {name: hub, material: steel, shape: {ring: {center: [0, 0], inner_radius: 1, outer_radius: 2}}}
interfaces:
  - {between: [shaft, hub], interference: true}
probes: [{name: core, at: [0.3, 0.3]}, {name: rim, at: [2, 0]}]
