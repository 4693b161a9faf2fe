# An aluminium foam, given as a stack of images, is crushed by a rigid platen, in SI units. Its thin
# struts fold and touch, which suits GIMP. The stack is synthetic: scripts/make_foam.py wrote it.
# As with most scans, wlspic warns that the knife edges round its windows are not resolved.
version: 1
dimension: 3
method: gimp
parameters:
  n: 24         # cells across the sample
  w: 0.0048
  T: 4e-5
grid: {min: [-w/2, -w/2, 0], max: [1.5*w, 1.5*w, 1.5*w], cell_size: w/n}
walls: {z_min: {type: contact, friction: 0.2}}
contact: {friction: 0.2}
time: {end: T}
materials:
  aluminium:
    model: j2_plastic
    youngs_modulus: 70e9
    poisson_ratio: 0.33
    density: 2700
    yield_stress: 150e6
    hardening_modulus: 300e6
bodies:
  - name: foam
    material: aluminium
    shape: {image: {file: data/foam/slice_*.png, threshold: 128, voxel_size: w/48}}
  - name: platen
    shape: {box: {min: [-0.2*w, -0.2*w, w], max: [1.2*w, 1.2*w, 1.1*w]}}
    rigid: {velocity: [0, 0, -0.5*w/T]}
