# A soft cantilever is flicked, and swings through more than half its length. The tip's peak
# deflection converges to about 5.74. Any method runs it.
version: 1
dimension: 2
method: mpfem
parameters:
  n: 8          # cells through the depth
grid: {min: [0, -12], max: [14, 12], cell_size: 2/n}
walls: {x_min: fixed}
time: {end: 150, step: 0.5 * (2/n) / sqrt(0.7/0.52)}
materials:
  soft: {model: neo_hookean, youngs_modulus: 1, poisson_ratio: 0.3, density: 1}
bodies:
  - name: bar
    material: soft
    shape: {box: {min: [0, -1], max: [10, 1]}}
    velocity: [0, 0.15 * (X/10)^2]
probes:
  - {name: tip, at: [10, 0]}
