"""docs/theory.md, implemented again in 2D with dense matrices, against the solver.

A strained and moving disk takes some steps, by itself or against a rough wall. It keeps its
first geometry for a few, and then builds one for each. Lengths are in cells, so h = 1.
"""

import itertools
from types import SimpleNamespace

import numpy as np
import pytest

import wlspic

YOUNG, DENSITY, FRICTION = 30.0, 2.0, 0.2
CENTRE, RADIUS, GRAVITY = np.array([7.13, 3.4]), 3.3, np.array([0.1, -0.3])
NODES = np.array(list(itertools.product(range(15), range(-4, 11))), float)
NUMBER = {tuple(node): number for number, node in enumerate(NODES)}
APART = NODES[None] - NODES[:, None]
SQUARE = np.array([[0, 0], [1, 0], [1, 1], [0, 1]])
I = np.eye(2)  # noqa: E741


def spline(x):
    return np.where(abs(x) < 0.5, 0.75 - x**2, np.maximum(0, 1.5 - abs(x)) ** 2 / 2)


def spline_slope(x):
    return np.where(abs(x) < 0.5, -2 * x, -np.sign(x) * np.maximum(0, 1.5 - abs(x)))


def tents(r, beyond=0):
    """Their values and gradients at r. Along y they are continued straight by `beyond`."""
    slopes = -np.sign(r) * (abs(r) < 1)
    each = np.maximum(0, 1 - abs(r)) + slopes * beyond
    return each.prod(-1), slopes * each[..., ::-1]


def moduli_of(poisson):
    mu = YOUNG / (2 + 2 * poisson)
    lame = 2 * mu * poisson / (1 - 2 * poisson)
    averaged = max(0, 1 - np.sqrt((4 * mu + mu) / (lame + mu)))
    return SimpleNamespace(mu=mu, lame=lame, stiffness=lame + 3 * mu, averaged=averaged)


def stress_of(moduli, gradient):
    volume = np.linalg.det(gradient)[:, None, None]
    return (moduli.lame * np.log(volume) * I + moduli.mu * (gradient @ gradient.mT - I)) / volume


def cloud(weights, r):
    mass = weights.sum(1)
    shares = weights / np.maximum(mass, 1e-300)[:, None]
    centroid = np.einsum("ip,ipk->ik", shares, r)
    about = r - centroid[:, None]
    covariance = np.einsum("ip,ipk,ipl->ikl", shares, about, about)
    return SimpleNamespace(mass=mass, shares=shares, centroid=centroid, covariance=covariance)


def raised_inverse(covariance, least):
    thinnest = np.linalg.det(covariance) / np.maximum(covariance.trace(0, 1, 2), least**2)
    return np.linalg.inv(covariance + (least - thinnest.clip(0, least))[:, None, None] * I)


def fit_planes(r, masses, is_inside):
    """Section 1. A surface particle has a column as if it had a mass of 1, but is in no sum."""
    weights = spline(r).prod(-1) * np.where(is_inside, masses, 1)
    own = cloud(weights * is_inside, r)
    weights *= own.mass[:, None] > 0
    pooling = 0.3 * np.maximum(0, 1 - np.linalg.det(own.covariance) / (0.3 / 16)) ** 2
    nearness = (abs(APART).max(-1) == 1) * 0.25 ** (APART != 0).sum(-1)
    weights = weights + pooling[:, None] * nearness @ weights
    pooled = cloud(weights * is_inside, r)
    shares = weights / np.where(pooled.mass > 0, pooled.mass, np.inf)[:, None]
    inverse = raised_inverse(pooled.covariance, 0.015)
    slope = np.einsum("ip,ikl,ipl->ipk", shares, inverse, r - pooled.centroid[:, None])
    value = shares - np.einsum("ipk,ik->ip", slope, pooled.centroid)
    return SimpleNamespace(own=own, pooling=pooling, value=value, slope=slope)


def distances(r, areas, volumes):
    """Section 2."""
    weights, sizes = spline(r).prod(-1), np.linalg.norm(areas, axis=1)
    normals = areas / np.maximum(sizes, 1e-300)[:, None]
    seen = (weights * sizes).sum(1)
    mean = weights @ areas / np.maximum(seen, 1e-300)[:, None]
    facing = mean / (np.linalg.norm(mean, axis=1) + 1e-4)[:, None]
    counts = weights * sizes * (1 + facing @ normals.T)
    found = np.einsum("is,sk,isk->i", counts, normals, r) / np.maximum(counts.sum(1), 1e-300)
    filled = weights @ volumes
    found = np.where(seen > 1e-10, found, np.where(filled > 0.25, 1.5, -1.5))
    depths = np.linspace(-1.5, 1.5, 3001)
    depth = np.interp(filled, np.cumsum(spline(depths)) * 1e-3 - spline(depths) * 5e-4, depths)
    found = np.where(filled < 0.5, np.minimum(found, depth + 0.75), found)
    return np.where((filled > 0.75) & (found < 0.5), np.maximum(found, depth - 0.75), found)


def quadrature(distance):
    """Section 3, for a convex body: the points and weights in the cell with these distances."""
    if (distance > 0).all():
        return 0.5 + (SQUARE - 0.5) / np.sqrt(3), np.full(4, 0.25)
    polygon = []
    for a, b in zip(range(4), (1, 2, 3, 0), strict=True):
        if distance[a] > 0:
            polygon.append(SQUARE[a])
        if (distance[a] > 0) != (distance[b] > 0):
            share = distance[a] / (distance[a] - distance[b])
            polygon.append(SQUARE[a] + share * (SQUARE[b] - SQUARE[a]))
    middles = np.tile(np.mean(polygon, 0), (len(polygon), 1))
    triangles = np.stack([middles, polygon, np.roll(polygon, -1, 0)], 1)
    areas = np.linalg.det(triangles[:, 1:] - triangles[:, :1]) / 2
    return ((triangles + triangles.mean(1, keepdims=True)) / 2).reshape(-1, 2), areas.repeat(3) / 3


def integrate(planes, distance, has_floor):
    """Section 4: the integrals of psi_p grad N_j, of each node's part of psi_p, and of N_j. The
    averaging is the first, with each cell's mean of grad N_j, less the first itself."""
    sums = SimpleNamespace(
        gradient=np.zeros(planes.slope.shape),
        averaging=np.zeros(planes.slope.shape),
        part=np.zeros(planes.value.shape),
        tent=np.zeros(len(NODES)),
    )
    for origin in NODES[(NODES.max(0) > NODES).all(1)]:
        corners = [NUMBER[tuple(origin + corner)] for corner in SQUARE]
        if (distance[corners] <= 0).all() or (has_floor and origin[1] < 0):
            continue
        points, weights = quadrature(distance[corners])
        values, gradients = tents(points[:, None] - SQUARE)
        mean = np.average(gradients, 0, weights)
        for corner, node, value in zip(SQUARE, corners, values.T, strict=True):
            terms = [(node, planes.value[node])]
            for k, end in itertools.product((0, 1), repeat=2):
                other = NUMBER[tuple(origin + np.where(I[k], end, corner))]
                terms.append((other, 5 / 24 * (1 - 2 * end) * planes.slope[other, :, k]))
            moment = np.einsum("q,q,qjk->jk", weights, value, gradients)
            change = weights @ value * mean - moment
            sums.tent[node] += weights @ value
            for source, share in terms:
                sums.gradient[corners] += moment[:, None] * share[:, None]
                sums.averaging[corners] += change[:, None] * share[:, None]
                sums.part[source] += weights @ value * share
    return sums


def projection(planes):
    """P of section 5, and the tents' masses."""
    own = planes.own
    mean = own.centroid.clip(-0.994, 0.994)
    wanted = 1 / 6 + own.covariance.diagonal(0, 1, 2) + own.centroid**2
    square, mean = wanted.clip(abs(mean) + 0.004, 0.998)[:, None], mean[:, None]
    shares = np.where(APART == 0, 1 - square, (square + APART * mean) / 2) * (abs(APART) <= 1)
    dealt = own.mass[:, None] * shares.prod(-1)
    arms = dealt[..., None] * (APART - own.centroid[:, None])
    total = dealt.T @ own.shares + np.tensordot(arms, planes.slope, ([0, 2], [0, 2]))
    return total / np.maximum(dealt.sum(0), 1e-300)[:, None], dealt.sum(0)


def filter_target(planes, r, velocity):
    own = planes.own
    about = r - own.centroid[:, None]
    slope = np.einsum("ipk,pa->ika", planes.slope, velocity)
    miss = np.einsum("ip,ipk,pa->ika", own.shares, about, velocity) - own.covariance @ slope
    slope += (planes.pooling > 0)[:, None, None] * raised_inverse(own.covariance, 1e-4) @ miss
    values = (own.shares @ velocity)[:, None] + about @ slope
    return np.einsum("ip,ipa->pa", spline(r).prod(-1), values)


def press_on_floor(state, at, sums, areas, flux, relative, dt, kick):
    """The section on contact, for the wall y = 0. Interior particles stay clear of it."""
    speed = min(np.sqrt(state.moduli.stiffness / DENSITY), 0.35 / dt)
    penalty, dashpot = 3 * DENSITY * speed**2, DENSITY * speed / 4
    touches = (areas[:, 1] < 0) & (state.x[:, 1] < 0.75)
    filled = sums.tent @ at
    behind = at.T @ sums.part / np.maximum(filled, 0.15)[:, None]
    built_normal = state.turn[:, 1] / np.linalg.det(state.turn)[:, None]
    borne = -(behind @ flux[:, 1] * built_normal).sum(1)
    depth = np.minimum(-state.x[:, 1], state.recess + 0.1 * np.linalg.norm(relative, axis=1) * dt)
    elastic = np.maximum(0, borne + penalty * depth)
    lack = (elastic > 0) * np.maximum(0, 1 - filled / 0.15)
    damping = dashpot * np.minimum(1, lack + 2 * elastic / state.moduli.stiffness)
    pressure = np.maximum(0, elastic - damping * relative[:, 1])
    most = FRICTION * pressure
    state.stick = touches * (state.stick + kick * relative[:, 0]).clip(
        -most / penalty, most / penalty
    )
    friction = (-penalty * state.stick - dashpot * relative[:, 0]).clip(-most, most)
    area = -areas[:, 1] * touches

    def squeeze(new_velocity):
        change = depth - dt * new_velocity[:, 1] - state.recess
        relaxed = np.maximum(change, 0.15 * (-borne / penalty - state.recess))
        change = np.where(elastic > 0, change, relaxed)
        state.recess = touches * (state.recess + change)
        return -behind.T @ ((area * change / dt)[:, None] * built_normal)

    return at @ (area[:, None] * np.c_[friction, pressure]), squeeze


def crossing_time(state):
    gradient, moduli = state.gradient, state.moduli
    excess = gradient @ gradient.mT - I
    bound = (excess.diagonal(0, 1, 2) + abs(excess[:, 0, 1:])).max(1).clip(0)
    stiffness = moduli.lame * np.maximum(1, 1 / np.linalg.det(gradient)) + moduli.mu * (3 + bound)
    return 1 / (np.sqrt(stiffness / DENSITY) + np.linalg.norm(state.v, axis=1)).max()


def cofactor(gradient):
    return np.linalg.det(gradient)[:, None, None] * np.linalg.inv(gradient).mT


def present_areas(state):
    return (cofactor(state.gradient) @ state.area[..., None])[..., 0]


def build_geometry(state, has_floor):
    state.built_x, state.built_areas = state.x.copy(), present_areas(state)
    state.turn = np.tile(I, (len(state.x), 1, 1))  # R
    r = state.x - NODES[:, None]
    volumes = state.mass / DENSITY * np.linalg.det(state.gradient)
    planes = fit_planes(r, state.mass, state.mass > 0)
    sums = integrate(planes, distances(r, state.built_areas, volumes), has_floor)
    state.geometry = r, planes, sums, *projection(planes)


def has_outgrown_geometry(state, has_floor):
    """The section on keeping it. No particle here travels a cell beside the rest."""
    height, rise = state.built_x[:, 1], (state.x - state.built_x)[:, 1]
    outruns_floor = (np.minimum(height, height + rise) <= 3) & (abs(rise) > 1 / 32 + 0.1 * height)
    strain = abs(state.turn - I)[state.mass > 0].max()
    return strain > 0.1 * np.sqrt(1 - state.moduli.averaged) or (has_floor and outruns_floor.any())


def find_gain(state, cfl):
    """Section 7, for a free body: the greatest eigenvalue of G, as a dense matrix."""
    inside, moduli = state.mass > 0, state.moduli
    r, planes, sums, project, _ = state.geometry
    dt = cfl / np.sqrt(moduli.stiffness / DENSITY)
    strain = np.einsum("jpk,jq,ab->pakqb", sums.gradient, project, I, optimize=True)
    strain += moduli.averaged / 2 * np.einsum("jpb,jq,ak->pakqb", sums.averaging, project, I)
    strain = strain[inside][:, :, :, inside].reshape(inside.sum(), 2, 2, -1)
    stress = moduli.mu * (strain + strain.swapaxes(1, 2))
    stress += moduli.lame * np.einsum("paan,bc->pbcn", strain, I)
    volumes = (sums.part.sum(0) * np.linalg.det(state.gradient))[inside]
    stiffness = np.einsum("pakm,pakn,p->mn", strain, stress, 1 / volumes, optimize=True)
    units = np.diag(inside * 1.0)
    drained = np.kron((units - filter_target(planes, r, units))[inside][:, inside], I)
    gain = dt**2 / 2 * stiffness / state.mass[inside].repeat(2)[:, None] + 0.05 * drained
    return np.linalg.eigvals(gain).real.max()


def step(state, dt, has_floor):
    inside, kick = state.mass > 0, (state.dt + dt) / 2
    areas = present_areas(state)
    stress = stress_of(state.moduli, state.gradient) * inside[:, None, None]
    flux = stress @ cofactor(state.turn)
    r, planes, sums, project, tent_masses = state.geometry
    beyond = has_floor * (state.built_x[:, 1:] < 0) * (state.built_x - 0.5) * [0, 1]
    at, tent_gradients = tents(r - beyond, beyond)
    state.v *= inside[:, None]

    force = -np.einsum("jpk,pak->ja", sums.gradient, flux)
    force -= state.moduli.averaged / 2 * np.einsum("jpk,paa->jk", sums.averaging, flux)
    if has_floor:
        relative = at.T @ project @ state.v
        pushed, squeeze = press_on_floor(state, at, sums, areas, flux, relative, dt, kick)
        force += pushed
    share = 0.05 * min(1, dt * np.sqrt(YOUNG / DENSITY))
    change = kick * (project.T @ force / np.where(inside, state.mass, 1)[:, None] + GRAVITY)
    state.v += inside[:, None] * (change + share * (filter_target(planes, r, state.v) - state.v))

    nodal = project @ state.v
    rate = np.einsum("jpk,ja->pak", sums.gradient, nodal)
    rate += state.moduli.averaged / 2 * np.einsum("jpk,jk,ab->pab", sums.averaging, nodal, I)
    if has_floor:
        rate[:, 1] += squeeze(at.T @ nodal)
    local = np.einsum("jpk,ja->pak", tent_gradients, nodal)
    volume = sums.part.sum(0)[:, None, None]
    least = 0.1 * np.where(inside, state.mass, 1)[:, None, None] / DENSITY
    rate = (rate + np.maximum(0, least - volume) * local) / np.maximum(volume, least)
    smooth = np.einsum("jpk,ja->pak", spline_slope(r) * spline(r)[..., ::-1], nodal)
    is_whole = (tent_masses == 0) @ spline(r).prod(-1) == 0
    is_whole &= (state.built_x[:, 1] > 0.5) | (not has_floor)
    smooth = np.where(is_whole[:, None, None], smooth, local)
    normal = state.built_areas[~inside]
    normal /= np.linalg.norm(normal, axis=1)[:, None]
    rate[~inside] += (smooth - rate)[~inside] @ (I - normal[:, None] * normal[..., None])
    state.v[~inside] = (at.T @ nodal)[~inside]
    state.x += dt * at.T @ nodal
    state.gradient += dt * rate @ np.linalg.inv(state.turn) @ state.gradient
    state.turn += dt * rate
    state.dt, state.speed = dt, abs(at.T @ nodal).max()


def columns(simulation, *names):
    return np.stack([simulation.particles[name] for name in names], 1)


def gradients_of(simulation):
    return columns(simulation, "Fxx", "Fxy", "Fyx", "Fyy").reshape(-1, 2, 2)


@pytest.mark.parametrize("has_floor", [False, True])
@pytest.mark.parametrize("poisson", [0.3, 0.45])
def test_the_chapter_gives_the_solvers_steps(has_floor, poisson):
    material = {"youngs_modulus": YOUNG, "poisson_ratio": poisson, "density": DENSITY}
    disk = {
        "material": "soft",
        "shape": {"disk": {"center": CENTRE, "radius": RADIUS}},
        "displacement": ["0.01*Y^2", "0.05*sin(X)"],
        "velocity": ["0.4 - 0.02*Y^2", "0.03*X - 0.6"],
    }
    simulation = wlspic.Simulation(
        {
            "grid": {"min": [0, 0 if has_floor else -4], "max": [14, 10], "cell_size": 1},
            "walls": {"y_min": {"type": "contact", "friction": FRICTION} if has_floor else "open"},
            "time": {"end": 10},
            "gravity": GRAVITY,
            "materials": {"soft": {"model": "neo_hookean", **material}},
            "bodies": [disk],
        }
    )
    mass, at_rest = simulation.particles["mass"], columns(simulation, "X", "Y")
    inside, (x, y) = mass > 0, at_rest.T
    state = SimpleNamespace(
        x=columns(simulation, "x", "y"),
        v=np.c_[0.4 - 0.02 * y**2, 0.03 * x - 0.6],
        gradient=gradients_of(simulation),
        moduli=moduli_of(poisson),
        mass=mass,
        area=(at_rest - CENTRE) * ~inside[:, None] * 2 * np.pi / (~inside).sum(),
        recess=0,
        stick=0,
        dt=0,
        speed=1,
    )
    cfl = 0.45  # which stays, where an impact is near
    build_geometry(state, has_floor)
    keeps = True  # until it is outgrown, which is too soon for the next to be kept
    for number in range(12):
        dt = simulation.summary["dt"]
        if number == 1 and not has_floor:
            cfl = dt / crossing_time(state)
            assert find_gain(state, cfl) == pytest.approx(1.5, rel=0.05)
        longest = max(0.45 * crossing_time(state), 0.2 / state.speed)
        assert dt == pytest.approx(min(cfl * crossing_time(state), longest), rel=1e-11)
        step(state, dt, has_floor)
        keeps &= number == 0 or not has_outgrown_geometry(state, has_floor)
        if not keeps:
            build_geometry(state, has_floor)
        simulation.step()
        assert columns(simulation, "x", "y") == pytest.approx(state.x, abs=1e-11)
        assert gradients_of(simulation) == pytest.approx(state.gradient, abs=1e-11)
    assert not keeps
    assert not has_floor or simulation.history["y_min_force_y"].max() > 5
