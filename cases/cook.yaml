# Cook's membrane in plane strain: a tapered cantilever under a shear load, damped to rest. With
# quadratic elements, CalculiX lifts the tip by 0.583, or by 0.488 at nu = 0.499. A method that locks
# falls well short of the second.
version: 1
parameters: {h: 2, nu: 0.3}
grid: {min: [0, -4], max: [56, 72], cell_size: h}
walls: {x_min: fixed}
time: {end: 130}
damping: 0.2
materials:
  rubber: {model: neo_hookean, youngs_modulus: 70, poisson_ratio: nu, density: 1}
bodies:
  - name: membrane
    material: rubber
    shape: {polygon: {points: [[0, 0], [48, 44], [48, 60], [0, 44]]}}
    loads:
      - where: X >= 48
        traction: [0, 1.8/16 * min(1, t/30)]
probes: [{name: tip, at: [48, 60]}]
