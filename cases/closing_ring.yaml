# An elastic ring with a gap in it is squeezed until its tips meet, and then let go. They must touch,
# and part again.
version: 1
parameters: {n: 3, F: 2.5e-4}
tables: {load: [[0, 0], [200, 1], [300, 1], [400, 0]]}
grid: {min: [-1.5, -1.5], max: [1.5, 1.5], cell_size: 0.25/n}
time: {end: 600}
damping: 0.06
materials:
  m: {model: neo_hookean, youngs_modulus: 1, poisson_ratio: 0.3, density: 1}
bodies:
  - material: m
    shape:
      difference:
        - ring: {center: [0, 0], inner_radius: 0.75, outer_radius: 1}
        - box: {min: [0, -0.2], max: [2, 0.2]}
    body_force: [0, -8 * F * load(t) * sign(Y) * (X > 0.3)]
probes: [{name: up, at: [0.85, 0.2]}, {name: low, at: [0.85, -0.2]}]
