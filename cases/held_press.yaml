# A smooth rigid platen squeezes a quarter of a rubber block by 5%, and then stands still. The
# deformation is homogeneous, and the force should stay at 115.
version: 1
parameters: {h: 0.005}
grid: {min: [0, 0], max: [0.05, 0.05], cell_size: h}
walls: {x_min: symmetry, y_min: symmetry}
damping: 100
time: {end: 10}
materials:
  rubber: {model: neo_hookean, youngs_modulus: 1e5, poisson_ratio: 0.3, density: 1000}
bodies:
  - {name: block, material: rubber, shape: {box: {min: [0, 0], max: [0.02, 0.02]}}}
  - name: platen
    shape: {box: {min: [0.02, 0], max: [0.035, 0.04]}}
    rigid: {velocity: [-0.01*(t < 0.1), 0]}
