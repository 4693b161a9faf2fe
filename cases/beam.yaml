# The shear-loaded beam of the MPFEM paper (Sec. 5.1), a static problem with a known solution. Try
# parameters.nu=0.4999, parameters.jitter=0.2, and method=fem, whose quadrilaterals then lock.
version: 1
dimension: 2
method: mpfem
analysis: static
fem: {element: quadrilateral}
parameters:
  n: 32         # cells through the depth
  nu: 0.3
  jitter: 0
  P: -1
  L: 10
  I: 2/3
  v: nu / (1 - nu)
  k: P * (1 - nu^2) / (6 * 2000 * I)
  shear: P * (1 - Y^2) / (2*I)
grid: {min: [-1, -3], max: [11, 3], cell_size: 2/n}
materials:
  elastic: {model: linear_elastic, youngs_modulus: 2000, poisson_ratio: nu, density: 1}
bodies:
  - name: beam
    material: elastic
    shape: {box: {min: [0, -1], max: [L, 1]}}
    cells: [2*n, n]
    jitter: jitter
    loads:
      - {where: X >= L, traction: [0, shear]}
      - {where: X <= 0, traction: [P*L*Y/I, -shear]}
    constraints:
      - {name: pin, where: (X <= 0) * (abs(Y) < 1e-9), displacement: [0, 0]}
      - {name: corners, where: (X <= 0) * (abs(Y) >= 1), displacement: [0, free]}
    exact:
      displacement:
        - -k * Y * ((6*L - 3*X)*X + (2 + v)*(Y^2 - 1))
        - k * (3*v*Y^2*(L - X) + (4 + 5*v)*X + (3*L - X)*X^2)
probes:
  - {name: tip, at: [L, 0]}
