# A stiff disk is let go on a rough slope; gravity is tilted, so the slope is the floor. It rolls if
# mu >= tan(angle) / 3, and then goes g t^2 sin(angle) / 3. Otherwise it slips, and goes
# g t^2 (sin(angle) - mu cos(angle)) / 2.
version: 1
dimension: 2
parameters:
  n: 16         # cells across the radius
  mu: 0.5
  angle: pi/4
  g: 9.81
grid: {min: [0, 0], max: [4, 1.5], cell_size: 0.5/n}
walls: {y_min: {type: contact, friction: mu}}
gravity: [g * sin(angle), -g * cos(angle)]
time: {end: 0.8}
materials:
  stiff: {model: neo_hookean, youngs_modulus: 1e7, poisson_ratio: 0.3, density: 1000}
bodies:
  - name: disk
    material: stiff
    shape: {disk: {center: [0.75, 0.5], radius: 0.5}}
    layout: fitted
probes:
  - {name: centre, at: [0.75, 0.5]}
