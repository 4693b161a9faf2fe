grid: {min: [0, 0], max: [1, 2], cell_size: 0.1}
time: {end: 0.2, step: 0.01}
output: {frames: 2, format: vtkhdf, report: false}
gravity: [0, -2]
materials: {m: {model: neo_hookean, youngs_modulus: 1, poisson_ratio: 0, density: 5}}
bodies: [{material: m, shape: {box: {min: [0.3, 1.3], max: [0.7, 1.5]}}}]
