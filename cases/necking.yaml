# A quarter of a steel strip is pulled until it necks, in plane strain. Units are mm and GPa, and the
# density is scaled up. The strip is 1.8% narrower in the middle. With quadratic elements, CalculiX
# gives forces of 3.125, 2.871, 2.455, 2.123 and 1.649 when the grip has moved 1, 2, 3, 3.5 and 4.
version: 1
parameters: {n: 8, W: 6.413, L: 26.667, T: 700, U: 5}
grid: {min: [0, 0], max: [1.5*L, 1.2*W], cell_size: W/n}
walls: {x_min: symmetry, y_min: symmetry}
time: {end: T}
materials:
  steel:
    model: j2_plastic
    youngs_modulus: 206.9
    poisson_ratio: 0.29
    density: 1
    yield_stress: 0.45
    hardening_modulus: 0.12924
bodies:
  - name: strip
    material: steel
    shape: {polygon: {points: [[0, 0], [L, 0], [L, W], [0, 0.982*W]]}}
    velocity: [U/T*X/L, -U/T*Y/L]
    constraints: [{name: grip, where: X >= L, velocity: [U/T, free]}]
probes: [{name: neck, at: [0, 0.982*W]}]
