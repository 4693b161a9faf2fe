# Half of a smooth flat punch is pushed into a perfectly plastic solid whose shear strength is 1.
# Prandtl gives a limit force of 2 + pi.
version: 1
parameters: {n: 8, T: 3, d: 0.06}
grid: {min: [0, -3], max: [5, 1], cell_size: 1/n}
walls: {x_min: symmetry, x_max: symmetry, y_min: fixed}
time: {end: T}
materials:
  m: {model: j2_plastic, youngs_modulus: 1000, poisson_ratio: 0.3, density: 1, yield_stress: sqrt(3)}
bodies:
  - name: soil
    material: m
    shape: {box: {min: [0, -3], max: [5, 0]}}
  - name: punch
    shape: {box: {min: [-1, 0], max: [1, 0.8]}}
    rigid: {velocity: [0, -d/T]}
