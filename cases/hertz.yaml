# An elastic cylinder is squeezed slowly between rigid platens: a quarter model. By Hertz's theory
# (Johnson, Contact Mechanics, Sec. 5.6), a force P on unit length moves each platen by
# P (2 ln(4 R / a) - 1) / (pi E'), where a^2 = 4 P R / (pi E') and E' = E / (1 - nu^2).
version: 1
dimension: 2
parameters:
  n: 64
  depth: 0.02
  T: 40
grid: {min: [0, 0], max: [1.25, 1.25], cell_size: 1/n}
walls: {x_min: symmetry, y_min: symmetry}
time: {end: T}
damping: 0.1
materials:
  elastic: {model: neo_hookean, youngs_modulus: 1, poisson_ratio: 0.3, density: 1}
bodies:
  - name: cylinder
    material: elastic
    shape: {disk: {center: [0, 0], radius: 1}}
    layout: fitted    # a lattice would give GIMP a flat top as wide as the contact
  - name: platen
    shape: {box: {min: [-1, 1], max: [0.5, 1.15]}}
    rigid: {velocity: [0, -depth * pi/(2*T) * sin(pi*t/T)]}
