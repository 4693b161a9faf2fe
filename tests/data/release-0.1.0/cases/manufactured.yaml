grid: {min: [0, 0], max: [1.6, 1.2], cell_size: 0.1}
time: {end: 0.3, scheme: usf}
output: {frames: 0, report: false}
method: cpgimp
gimp: {gradient_enhanced: true}
materials: {soft: {model: neo_hookean, youngs_modulus: 1000, poisson_ratio: 0.3, density: 1000}}
bodies:
  - material: soft
    shape: {disk: {center: [0.6, 0.6], radius: 0.2}}
    manufactured: {displacement: [0.1*sin(3*X)*sin(4*t) + t, 0.1*X*Y*t]}
