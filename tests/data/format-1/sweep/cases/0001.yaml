dimension: 1
method: gimp
parameters: {v: 0.2, rho: 1}
grid: {min: 0, max: 2, cell_size: 0.1}
time: {end: 1, step: 0.01}
output: {frames: 0, history_rows: 1}
materials: {m: {model: neo_hookean, youngs_modulus: 1, poisson_ratio: 0, density: rho}}
bodies: [{material: m, shape: {box: {min: 0.5, max: 1}}, velocity: v}]
