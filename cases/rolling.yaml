# A free rigid disk is let go on a rough slope; gravity is tilted, so the slope is the floor. It rolls
# if mu >= tan(angle) / 3, and then goes g t^2 sin(angle) / 3, or 1.635 by the end. Otherwise it
# slips, and goes g t^2 (sin(angle) - mu cos(angle)) / 2.
version: 1
parameters:
  n: 8          # cells across the radius
  mu: 0.5
  angle: pi/6
  g: 9.81
grid: {min: [0, 0], max: [4, 1.5], cell_size: 0.5/n}
walls: {y_min: {type: contact, friction: mu}}
gravity: [g * sin(angle), -g * cos(angle)]
time: {end: 1}
bodies:
  - name: disk
    shape: {disk: {center: [0.75, 0.5], radius: 0.5}}
    rigid: {density: 1000}
