# A blast inside a steel tank swells it until it bursts, in SI units. WLS follows the wall until the
# first particle fails; GIMP then takes the same particles on, through rupture to fragments. The bore
# is a little off centre, as in any real tank.
version: 1
dimension: 2
parameters:
  n: 6          # cells through the wall
  r: 0.1
  wall: 0.012
tables:
  blast: [[0, 0], [2e-5, 300e6], [8e-5, 200e6], [1.6e-4, 0]]
grid: {min: [-0.5, -0.5], max: [0.5, 0.5], cell_size: wall/n}
time: {end: 8e-4}
materials:
  steel:
    model: j2_plastic
    youngs_modulus: 200e9
    poisson_ratio: 0.3
    density: 7850
    yield_stress: 500e6
    hardening_modulus: 1e9
    failure: {plastic_strain: 0.3}
bodies:
  - name: tank
    material: steel
    shape:
      difference:
        - disk: {center: [0, 0], radius: r + wall}
        - disk: {center: [0.0004, 0.0003], radius: r}
    particles_per_cell: 9
    loads:
      - {where: sqrt(X^2 + Y^2) < r + wall/2, pressure: blast(t)}
