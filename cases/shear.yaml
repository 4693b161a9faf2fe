# The whole edge of a rubber square is moved in simple shear, to a shear strain of 2. The stress
# should be uniform, with sxy equal to the shear modulus times that strain.
version: 1
parameters: {n: 8, T: 100}
grid: {min: [-1, -1], max: [4, 2], cell_size: 1/n}
time: {end: T}
materials:
  rubber: {model: neo_hookean, youngs_modulus: 1, poisson_ratio: 0.3, density: 1}
bodies:
  - name: square
    material: rubber
    shape: {box: {min: [0, 0], max: [1, 1]}}
    velocity: [2*Y/T, 0]
    constraints:
      - {name: edge, where: (X <= 0) + (X >= 1) + (Y <= 0) + (Y >= 1), velocity: [2*Y/T, 0]}
probes: [{name: middle, at: [0.5, 0.5]}]
