"""Ground from rasters of heights, and sheets from open surfaces."""

import numpy as np
import pytest
import tifffile
from conftest import rows_of, summary
from test_geometry import sphere_triangles, write_ascii_stl
from test_meshes import seeded

# The plane z = 0.3 + 0.1 x + 0.2 y over 1 by 0.8, at the centres of its cells. North is first.
CELL, EAST, NORTH = 0.2, 464200.0, 5213400.0
PLANE = 0.3 + CELL * (0.1 * (np.arange(5) + 0.5) + 0.2 * (np.arange(4)[::-1, None] + 0.5))
VOLUME = 0.8 * (0.43 - 0.01)
CENTRE = [0.5 + 0.1 / 12 / 0.42, 0.4 + 0.2 * 0.64 / 12 / 0.42]
GROUND = f"{{terrain: {{file: ground, origin: [{-EAST}, {-NORTH}, 0], bottom: 0.01}}}}"
PROJECTED, GEOGRAPHIC, AREA, POINT = 1, 2, 1, 2


def esri(heights=PLANE, place=f"xllcorner {EAST}\nyllcorner {NORTH}", missing="-9999"):
    rows = "\n".join(" ".join(f"{h:.6f}" for h in row) for row in heights).replace("nan", missing)
    return f"ncols 5\nnrows 4\n{place}\ncellsize {CELL}\nNODATA_value {missing}\n{rows}\n"


def geotiff(heights=PLANE, model=PROJECTED, pixel=AREA, matrix=None, more=(), **options):
    keys = [1, 1, 0, 2, 1024, 0, 1, model, 1025, 0, 1, pixel]
    shift = CELL / 2 * (pixel == POINT)
    tie = [0, 0, 0, EAST + shift, NORTH + 0.8 - shift, 0]
    place = [(33550, "d", 3, [CELL, CELL, 0]), (33922, "d", 6, tie)]
    tags = [(34735, "H", 12, keys), *([(34264, "d", 16, matrix)] if matrix else place), *more]
    return lambda path: tifffile.imwrite(path, heights, extratags=tags, **options)


def write(folder, content):
    path = folder / "in/ground"
    content(path) if callable(content) else path.write_text(content, newline="")


def with_missing(row, column, mark=np.nan):
    heights = PLANE.copy()
    heights[row, column] = mark
    return heights


UPWARDS = [CELL, 0, 0, EAST, 0, CELL, 0, NORTH, 0, 0, 0, 0, 0, 0, 0, 1]
IN_MILLIMETRES = (
    '<GDALMetadata><Item name="OFFSET" sample="0" role="offset">0.3</Item>'
    '<Item name="SCALE" sample="0" role="scale">0.001</Item></GDALMetadata>'
)
FORMS = {
    "corner": esri(),
    "centre": esri(place=f"XLLCENTER {EAST + 0.1}\nYLLCENTER {NORTH + 0.1}"),
    "windows": "\ufeff" + esri().replace("\n", "\r\n").replace(".", ","),
    "one line": esri().replace("\n", "\t"),
    "two sides": esri().replace(f"cellsize {CELL}", f"dx {CELL}\ndy {CELL}"),
    "areas": geotiff(),
    "points": geotiff(PLANE.astype("f4"), pixel=POINT, compression="zlib", tile=(16, 16)),
    "south first": geotiff(PLANE[::-1], matrix=UPWARDS, byteorder=">"),
    "scaled": geotiff(
        np.round(1000 * (PLANE - 0.3)).astype("i2"), more=[(42112, "s", 0, IN_MILLIMETRES)]
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_raster_is_read_as_it_is_saved(body, tmp_path, form):
    write(tmp_path, FORMS[form])
    volume, centre, message = seeded(body, tmp_path, GROUND)
    assert volume == pytest.approx(VOLUME, rel=1e-3)
    assert centre[:2] == pytest.approx(CENTRE, abs=3e-4)
    assert message == ""


@pytest.mark.parametrize(
    "content",
    [
        esri(with_missing(1, 2)),
        esri(with_missing(1, 2), missing="-3.4028234663852886e+38"),
        geotiff(with_missing(1, 2)),
        geotiff(with_missing(1, 2, -99), more=[(42113, "s", 0, "-99")]),
    ],
    ids=["usual mark", "least number", "not a number", "GDAL's tag"],
)
def test_a_void_within_the_survey_is_bridged(body, tmp_path, content):
    write(tmp_path, content)
    volume, _, message = seeded(body, tmp_path, GROUND)
    assert volume == pytest.approx(VOLUME, rel=1e-3)
    assert "lacks 1 height within its survey, the first at (0.5, 0.5)" in message


def test_there_is_no_ground_beyond_the_survey(body, tmp_path):
    write(tmp_path, esri(with_missing(slice(0, 2), 4)))
    volume, _, _ = seeded(body, tmp_path, GROUND)
    assert volume == pytest.approx(VOLUME - CELL**2 * (PLANE[:2, 4] - 0.01).sum(), rel=2e-3)


@pytest.mark.parametrize(
    ("content", "shape", "message"),
    [
        (esri()[:-10], GROUND, "it has 19 heights, but its header says 5 x 4"),
        (esri().replace("0.390000", "O.39", 1), GROUND, "ground:9:1: 'O.39' is not a number"),
        (esri(place=""), GROUND, "needs either xllcorner or xllcenter"),
        (esri(PLANE * np.nan), GROUND, "every height"),
        ("x,y,z\n0,0,1\n", GROUND, "neither a GeoTIFF nor an ESRI ASCII grid"),
        (geotiff(model=GEOGRAPHIC), GROUND, "degrees of longitude"),
        (geotiff(matrix=[CELL, 0.01, *UPWARDS[2:]]), GROUND, "turned from the x axis"),
        (lambda path: tifffile.imwrite(path, PLANE), GROUND, "does not say where its pixels lie"),
        (esri(), "{terrain: {file: ground, bottom: 0}}", "from x = 464200 to 464201"),
        (esri(), GROUND.replace("0.01", "0.7"), "leaves no ground"),
    ],
    ids=range(10),
)
def test_mistakes_with_terrain_are_explained(body, tmp_path, content, shape, message):
    write(tmp_path, content)
    assert message in body(shape, status=2)


def square(corner, first, second):
    a, u, v = (np.array(part, float) for part in (corner, first, second))
    return np.array([[a, a + u, a + u + v], [a, a + u + v, a + v]])


TILTED = square([0, 0, 0.1], [0.8, 0, 0.6], [0, 0.5, 0])
BOWL = sphere_triangles()[sphere_triangles()[:, :, 2].max(axis=1) <= 0]


@pytest.mark.parametrize(
    ("faces", "volume"),
    [(TILTED, 0.5 * 0.1), (BOWL, 2 * np.pi / 3 * (0.45**3 - 0.35**3))],
    ids=["flat", "curved"],
)
def test_a_sheet_has_its_thickness_and_square_ends(body, tmp_path, faces, volume):
    write_ascii_stl(tmp_path / "in/open.stl", faces)
    assert "'thickness'" in body("{mesh: {file: open.stl}}", status=2)
    found, _, _ = seeded(body, tmp_path, "{mesh: {file: open.stl, thickness: 0.1}}")
    assert found == pytest.approx(volume, rel=0.01)


# Two blocks settle on a plane that falls along x, and gravity then turns to the vertical.
SLOPE = """
dimension: 3
parameters: {u: 0.96*X - 0.28*Z, w: 0.28*X + 0.96*Z, settled: "sin(pi*min(t, 0.4)/0.8)^2"}
grid: {min: [-0.63, 0, -0.72], max: [1.4, 1.6, 0.7], cell_size: 0.1}
gravity: ["if(t < 0.4, -0.96*0.28*settled, 0)", 0, "if(t < 0.4, -0.96^2*settled, -1)"]
time: {end: 2}
output: {frames: 0}
materials: {m: {model: neo_hookean, youngs_modulus: 100, poisson_ratio: 0.2, density: 1}}
bodies:
  - {name: ground, rigid: true, shape: SHAPE}
  - name: a
    material: m
    shape: {implicit: "max(max(abs(u) - 0.3, abs(Y - 0.4) - 0.23), abs(w - 0.15) - 0.15)"}
  - name: b
    material: m
    shape: {implicit: "max(max(abs(u) - 0.3, abs(Y - 1.2) - 0.23), abs(w - 0.15) - 0.15)"}
interfaces: [{between: [a, ground], friction: 0.05}, {between: [b, ground], friction: 0.15}]
probes: [{name: pa, at: [0.042, 0.4, 0.144]}, {name: pb, at: [0.042, 1.2, 0.144]}]
"""
SLOPES = {
    "terrain": "{terrain: {file: slope.asc, bottom: -2}}",
    "sheet": "{mesh: {file: slope.stl, thickness: 0.2, origin: [-0.028, 0, -0.096]}}",
    "thin sheet": "{mesh: {file: slope.stl, thickness: 0.02, origin: [-0.0028, 0, -0.0096]}}",
}


@pytest.mark.parametrize("ground", SLOPES)
def test_blocks_slide_with_their_own_friction(wlspic, tmp_path, ground):
    row = " ".join(f"{-x * 7 / 24:.12f}" for x in (-0.5, 0.5, 1.5))
    header = "ncols 3\nnrows 3\nxllcorner -1\nyllcorner -1\ncellsize 1\n"
    (tmp_path / "slope.asc").write_text(header + f"{row}\n" * 3)
    write_ascii_stl(tmp_path / "slope.stl", square([-0.96, -1, 0.28], [2.88, 0, -0.84], [0, 3, 0]))
    (tmp_path / "case.yaml").write_text(SLOPE.replace("SHAPE", SLOPES[ground]))
    wlspic("run", "case.yaml", "-o", "out", "--strict")
    sliding = [row for row in rows_of(tmp_path / "out/history.csv") if float(row["time"]) > 0.6]
    time = [float(row["time"]) for row in sliding]
    for probe, friction in (("pa", 0.05), ("pb", 0.15)):
        travel = [float(row[f"{probe}_ux"]) / 0.96 for row in sliding]
        assert 2 * np.polyfit(time, travel, 2)[0] == pytest.approx(0.28 - 0.96 * friction, rel=0.02)
    assert summary(tmp_path / "out")["hand_overs"] == []
