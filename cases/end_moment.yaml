# A traction that varies linearly over the end of a bar bends it. It has no resultant force, and a
# moment of 0.002 / 12, which the wall must bear: see x_min_torque_z.
version: 1
parameters: {n: 4, nu: 0.3}
grid: {min: [0, -1], max: [3.5, 2], cell_size: 1/n}
walls: {x_min: symmetry}
damping: 0.5
time: {end: 90}
materials:
  soft: {model: neo_hookean, youngs_modulus: 1, poisson_ratio: nu, density: 1}
bodies:
  - name: bar
    material: soft
    shape: {box: {min: [0, 0], max: [2.5, 1]}}
    loads: [{where: X >= 2.5, traction: ["0.002*(Y - 0.5)*min(1, t/10)", 0]}]
