dimension: 1
method: gimp
parameters: {end: 2000}
grid: {min: 0, max: 2, cell_size: 0.1}
time: {end: end, step: 0.01}
output: {frames: 0, history_rows: 1, report: false}
materials: {m: {model: neo_hookean, youngs_modulus: 1, poisson_ratio: 0, density: 1}}
bodies: [{material: m, shape: {box: {min: 0.5, max: 1}}, velocity: 1e-5}]
