grid: {min: [0, 0], max: [1.6, 1.2], cell_size: 0.1}
time: {end: 0.2, step: 0.008}
output: {frames: 0, report: false}
materials:
  rubber: {model: neo_hookean, youngs_modulus: 1000, poisson_ratio: 0.48, density: 1000}
  soil: {model: mohr_coulomb, youngs_modulus: 1000, poisson_ratio: 0.3, density: 1000, friction_angle: 30, cohesion: 5}
bodies:
  - material: rubber
    shape: {box: {min: [0.31, 0.32], max: [0.71, 0.62]}}
    velocity: [0, 2*(X - 0.5)^2]
  - material: soil
    shape: {box: {min: [1.01, 0.32], max: [1.31, 0.62]}}
    velocity: [0.2*(Y - 0.5), -0.1*(Y - 0.5)]
