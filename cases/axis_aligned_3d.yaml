# The axis-aligned motion in a unit cube between symmetry walls: a known solution in 3D with no
# free surface. WLS and cpGIMP converge on it at second order in 1/n.
version: 1
dimension: 3
parameters:
  n: 16
  A: 0.1
  phase: 100*pi*t
grid: {min: [0, 0, 0], max: [1, 1, 1], cell_size: 1/n}
walls:
  {x_min: symmetry, x_max: symmetry, y_min: symmetry, y_max: symmetry, z_min: symmetry, z_max: symmetry}
time: {end: 0.02, cfl: 0.4, step: nominal}
materials:
  rubber: {model: neo_hookean, youngs_modulus: 1e4, poisson_ratio: 0.3, density: 1}
bodies:
  - name: cube
    material: rubber
    shape: {box: {min: [0, 0, 0], max: [1, 1, 1]}}
    manufactured:
      displacement:
        - A * sin(pi*X) * cos(phase)
        - A * sin(pi*Y) * sin(phase)
        - A * sin(pi*Z) * sin(phase + pi/4)
