# A unit square whose lines stay parallel to the axes, between symmetry walls: a known solution
# with no free surface (Wallstedt's proposal, Sec. 2.2.1). The error falls at second order in 1/n.
version: 1
dimension: 2
parameters:
  n: 32
  A: 0.1
grid: {min: [0, 0], max: [1, 1], cell_size: 1/n}
walls: {x_min: symmetry, x_max: symmetry, y_min: symmetry, y_max: symmetry}
time: {end: 0.02, cfl: 0.4, step: nominal}
materials:
  rubber: {model: neo_hookean, youngs_modulus: 1e4, poisson_ratio: 0.3, density: 1}
bodies:
  - name: square
    material: rubber
    shape: {box: {min: [0, 0], max: [1, 1]}}
    manufactured:
      displacement: [A * sin(pi*X) * cos(100*pi*t), A * sin(pi*Y) * sin(100*pi*t)]
