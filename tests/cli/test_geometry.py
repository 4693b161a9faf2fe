"""Bodies and tables from files: images, STL meshes and CSV."""

import json
import struct

import numpy as np
import pytest
import tifffile
from conftest import CASES
from PIL import Image

RADIUS = 0.4


def table(folder, name):
    return np.genfromtxt(folder / "out" / f"{name}.csv", delimiter=",", names=True)


def sphere_triangles(levels=4):
    axes = np.eye(3)
    signs = np.indices((2, 2, 2)).reshape(3, -1).T * 2 - 1
    faces = np.array([axes * sign[:, None] for sign in signs])  # half of them wound backwards
    for _ in range(levels):
        a, b, c = faces[:, 0], faces[:, 1], faces[:, 2]
        ab, bc, ca = (a + b) / 2, (b + c) / 2, (c + a) / 2
        parts = [(a, ab, ca), (b, bc, ab), (c, ca, bc), (ab, bc, ca)]
        faces = np.concatenate([np.stack(part, axis=1) for part in parts])
        faces /= np.linalg.norm(faces, axis=2, keepdims=True)
    return RADIUS * faces


def box_triangles(low, high):
    faces = []
    for axis in range(3):
        for side in (0, 1):
            square = [np.roll([side, u, v], axis) for u, v in ((0, 0), (1, 0), (1, 1), (0, 1))]
            faces += [square[:3], [square[0], *square[2:]]]
    return np.array(low) + np.array(faces) * (np.array(high) - low)


def write_binary_stl(path, faces, normal=(0, 0, 0)):
    records = b"".join(struct.pack("<12fH", *normal, *face.ravel(), 0) for face in faces)
    path.write_bytes(b"solid, but binary".ljust(80) + struct.pack("<I", len(faces)) + records)


def write_ascii_stl(path, faces):
    lines = ["solid vertex"]
    for face in faces:
        corners = [f"  vertex {x:.9e} {y:.9e} {z:.9e}" for x, y, z in face]
        lines += ["facet normal 0 0 0", " outer loop", *corners, " endloop", "endfacet"]
    path.write_text("\r\n".join([*lines, "endsolid"]))


def sphere_voxels():
    """True inside; 0.02 wide, from -0.44."""
    centres = (np.indices((44, 44, 44)) + 0.5) * 0.02 - 0.44
    return np.linalg.norm(centres, axis=0) < RADIUS


def first_period(history):
    """The energy passes from motion to strain twice in a period."""
    swing = history["strain_energy"] - history["kinetic_energy"]
    rises = np.flatnonzero((swing[:-1] < 0) & (swing[1:] >= 0))[:3]
    times = [np.interp(0, swing[i : i + 2], history["time"][i : i + 2]) for i in rises]
    return times[2] - times[0]


def test_a_sphere_is_the_same_from_a_shape_a_mesh_and_a_stack(body, tmp_path):
    write_binary_stl(tmp_path / "in/ball.stl", sphere_triangles())
    for number, pixels in enumerate(sphere_voxels()):
        Image.fromarray(pixels.astype(np.uint8) * 255).save(tmp_path / f"in/slice{number}.png")
    shapes = [
        f"{{sphere: {{center: [0, 0, 0], radius: {RADIUS}}}}}",
        "{stl: {file: ball.stl}}",
        "{image: {file: slice*.png, voxel_size: 0.02, origin: [-0.44, -0.44, -0.44]}}",
    ]
    volumes, periods = [], []
    for shape in shapes:
        assert "warning: the body" not in body(
            shape, "time.end=1.2", "bodies.0.velocity=[X/100, Y/100, Z/100]"
        )
        history = table(tmp_path, "history")
        volumes.append(history["mass"][0])
        periods.append(first_period(history))
    assert volumes == pytest.approx([4 / 3 * np.pi * RADIUS**3] * 3, rel=0.01)
    assert periods == pytest.approx([periods[0]] * 3, rel=0.02)
    # Lamb's breathing mode: tan x = 4 x / (4 - 3.5 x^2) at this Poisson's ratio, so x = 2.6702.
    assert periods == pytest.approx(
        [2 * np.pi * RADIUS / (2.6702 * np.sqrt(0.7 / 0.52))] * 3, rel=0.03
    )
    # A volume is a count of particles, which that coarse lattice gets to about 0.6% either way.
    finer = []
    for shape in shapes:
        body(shape, "grid.cell_size=0.025")
        finer.append(table(tmp_path, "history")["mass"][0])
    assert max(finer) / min(finer) < 1.01


@pytest.mark.parametrize("write", [write_binary_stl, write_ascii_stl])
@pytest.mark.parametrize("dimension", [2, 3])
def test_a_mesh_is_scaled_placed_and_cut(body, tmp_path, write, dimension):
    write(tmp_path / "in/box.stl", box_triangles([0, 0, -100], [400, 300, 100]))
    origin = [0.1, 0.2, 0][:dimension]
    body(f"{{stl: {{file: box.stl, scale: 1e-3, origin: {origin}}}}}", dimension=dimension)
    particles = table(tmp_path, "final")
    assert particles["mass"].sum() == pytest.approx(0.4 * 0.3 * (0.2 if dimension == 3 else 1))
    assert [particles["X"].min(), particles["Y"].max()] == pytest.approx([0.1, 0.5])


def test_normals_and_winding_do_not_matter(body, tmp_path):
    faces = sphere_triangles(levels=1)
    outward = np.where(np.linalg.det(faces)[:, None, None] > 0, faces, faces[:, ::-1])
    masses = []
    for wound, normal in (
        (outward, (0, 0, 0)),
        (outward[:, ::-1], (0, 0, 1)),
        (faces, (np.nan,) * 3),
    ):
        write_binary_stl(tmp_path / "in/ball.stl", wound, normal)
        body("{stl: {file: ball.stl}}")
        masses.append(table(tmp_path, "final")["mass"].sum())
    lattice = (np.indices((40, 40, 40)).reshape(3, -1).T - 19.5) * 0.025
    normals = np.cross(outward[:, 1] - outward[:, 0], outward[:, 2] - outward[:, 0])
    inside = (lattice @ normals.T < (normals * outward[:, 0]).sum(axis=1)).all(
        axis=1
    )  # it is convex
    assert masses == pytest.approx([inside.sum() * 0.025**3] * 3, rel=1e-9)


def test_damaged_meshes_are_refused(body, tmp_path):
    path = tmp_path / "in/box.stl"
    write_binary_stl(path, box_triangles([0, 0, 0], [0.5, 0.5, 0.5]))
    path.write_bytes(path.read_bytes()[:-60])
    assert "says it has 12 triangles, but has room for 10" in body(
        "{stl: {file: box.stl}}", status=2
    )
    path.write_text("solid\nfacet\nouter loop\nvertex 0 0 zero\n")
    assert "box.stl:4:" in body("{stl: {file: box.stl}}", status=2)


def test_a_fin_that_no_particle_falls_in_is_reported_with_the_place(body, tmp_path):
    faces = [
        box_triangles([0, 0, 0], [0.4, 0.4, 0.4]),
        box_triangles([0.6, 0, 0.201], [0.9, 0.3, 0.204]),
    ]
    write_binary_stl(tmp_path / "in/two.stl", np.concatenate(faces))
    message = body("{stl: {file: two.stl}}")
    assert "is thinner than the 0.075 that the grid resolves, at (0.8, 0.1, 0.201" in message


def ell():
    """An L, 0.4 wide and 0.6 high, in pixels of 0.05 and with a margin on the right."""
    pixels = np.zeros((12, 10), bool)
    pixels[:, :4] = pixels[8:, :8] = True
    return pixels


def with_palette(pixels):
    image = Image.fromarray((~pixels).astype(np.uint8))
    image.putpalette([250, 240, 230, 10, 20, 30])
    return image


def clear_ground(pixels):
    return Image.fromarray(np.dstack([0 * pixels] * 3 + [255 * pixels]).astype(np.uint8))


IMAGES = {
    "8.png": lambda path, p: Image.fromarray(p.astype(np.uint8) * 200 + 20).save(path),
    "16.png": lambda path, p: Image.fromarray(p.astype(np.uint16) * 100 + 30000).save(path),
    "1.png": lambda path, p: Image.fromarray(p).save(path),
    "palette.png": lambda path, p: with_palette(p).save(path, bits=2),
    "4.png": lambda path, p: with_palette(p).save(path, bits=4),
    "alpha.png": lambda path, p: clear_ground(p).save(path),
    "1.tif": lambda path, p: Image.fromarray(p).save(path, compression="group4"),
    "palette.tif": lambda path, p: with_palette(p).save(path),
    "16.tif": lambda path, p: tifffile.imwrite(
        path, p.astype(np.uint16) * 100 + 30000, byteorder=">", rowsperstrip=5
    ),
    "signed.tif": lambda path, p: tifffile.imwrite(
        path, p.astype(np.int16) * 900 - 1000, tile=(16, 16)
    ),
    "from below.tif": lambda path, p: tifffile.imwrite(
        path, p[::-1].astype(np.uint8), extratags=[(274, "H", 1, 4)]
    ),
    "half a turn.tif": lambda path, p: tifffile.imwrite(
        path, p[::-1, ::-1].astype(np.uint8), extratags=[(274, "H", 1, 3)]
    ),
    "white.tif": lambda path, p: tifffile.imwrite(
        path, (~p).astype(np.uint8) * 255, photometric="miniswhite"
    ),
    "float.tif": lambda path, p: tifffile.imwrite(
        path, p.astype(np.float32) / 2, compression="zlib"
    ),
}


@pytest.mark.parametrize("name", IMAGES)
def test_an_image_stands_as_it_is_viewed(body, tmp_path, name):
    IMAGES[name](tmp_path / "in" / name, ell())
    body(f"{{image: {{file: {name}, voxel_size: 0.05}}}}", dimension=2)
    particles = table(tmp_path, "final")
    assert particles["mass"].sum() == pytest.approx(64 * 0.05**2)
    assert np.average(particles["Y"], weights=particles["mass"]) == pytest.approx(0.25)
    assert particles["X"].max() == pytest.approx(0.4)  # half way between the in and out samples


def test_slices_go_up_z_in_the_order_of_their_numbers(body, tmp_path):
    steps = np.array([np.tri(12, 12, z - 6) for z in range(12)]).astype(np.uint8) * 255
    tifffile.imwrite(tmp_path / "in/stack.tif", steps)
    for number, pixels in enumerate(steps, 1):
        Image.fromarray(255 - pixels).save(tmp_path / f"in/s{number}.png")
    body("{image: {file: stack.tif, voxel_size: [0.05, 0.05, 0.025]}}", "method=gimp")
    expected = table(tmp_path, "final")
    assert expected["Z"].max() < 0.3
    assert expected["Z"].mean() > 0.17
    shape = "{image: {file: s*.png, voxel_size: [0.05, 0.05, 0.025], invert: true}}"
    body(shape, "method=gimp")
    assert np.array_equal(table(tmp_path, "final"), expected)
    (tmp_path / "in/s7.png").unlink()
    assert "s8.png follows s6.png" in body(shape, status=2)


def test_mistakes_with_images_are_explained(body, tmp_path):
    IMAGES["8.png"](tmp_path / "in/a.png", ell())
    IMAGES["8.png"](tmp_path / "in/b.png", ell().T)
    (tmp_path / "in/cut.png").write_bytes((tmp_path / "in/a.png").read_bytes()[:50])
    mistakes = {
        "file: a.png, threshold: 300": "values run from 20 to 220",
        "file: a.png, threshold: 0.5": "looks like a fraction",
        "file: [a.png, b.png]": "it is 12 x 10, but the slices before it are 10 x 12",
        "file: case.yaml": "neither PNG nor TIFF",
        "file: cut.png": "cannot read the image",
        "file: z*.png": "no file matches",
    }
    for keys, message in mistakes.items():
        assert message in body(f"{{image: {{{keys}, voxel_size: 0.05}}}}", status=2)


def test_a_strut_of_one_voxel_is_reported(body, tmp_path):
    pixels = np.zeros((200, 200), np.uint8)
    pixels[100:, :] = pixels[20:100, 100] = 255
    Image.fromarray(pixels).save(tmp_path / "in/strut.png")
    message = body("{image: {file: strut.png, voxel_size: 0.003}}", dimension=2)
    assert "is thinner than the 0.075 that the grid resolves, at (0.30" in message


@pytest.mark.parametrize(
    ("corners", "warning"),
    [
        ("[-0.5, 0], [1, 0.03], [0.3, 0.6]", ""),  # corners of 36 and 40 degrees
        ("[0, 0], [1, 0], [1, 0.3], [0.4, 0.45], [1, 0.6], [1, 1], [0, 1]", ""),  # a notch of 28
        ("[0, 0], [1.1, 0], [1.1, 0.9]", ""),  # a corner of 51 on the face of the grid
        ("[-0.5, 0], [1, 0], [1, 0.2]", "is thinner"),  # a sliver of 8
        ("[0, 0], [1, 0], [1, 0.44], [0.2, 0.45], [1, 0.46], [1, 1], [0, 1]", "gap narrower"),
    ],
)
def test_corners_are_not_thin_but_slivers_are(body, corners, warning):
    message = body(f"{{polygon: {{points: [{corners}]}}}}", "wls={}", dimension=2)
    assert warning in message
    assert bool(warning) == bool(message)


def test_the_tip_of_a_cone_is_not_thin(body):
    assert not body("{implicit: 'max(sqrt(X^2 + Y^2) - 0.5*(0.6 - Z), -Z)'}")


def lattice():
    return (np.indices((16, 12)).reshape(2, -1).T + 0.5) * 0.025


@pytest.mark.parametrize("method", ["wls", "gimp"])
def test_listed_points_are_the_particles_and_take_loads(body, tmp_path, method):
    rows = [f"{y:.6g},{0.025**2:.6g},{x:.6g},0.001" for x, y in lattice()]
    (tmp_path / "in/points.csv").write_text("\n".join(["Y,Volume,x (m),vy", "m,m2,m,m/s", *rows]))
    load = "bodies.0.loads=[{where: X <= 0.01, pressure: 0.01}]"
    body("{points: {file: points.csv}}", f"method={method}", load, "time.end=0.1", dimension=2)
    particles = table(tmp_path, "final")
    assert np.c_[particles["X"], particles["Y"]][particles["mass"] > 0] == pytest.approx(lattice())
    last = table(tmp_path, "history")[-1]
    assert last["momentum_x"] == pytest.approx(0.01 * 0.3 * 0.1, rel=0.1)
    assert last["momentum_y"] == pytest.approx(0.001 * 0.12, rel=0.01)


def test_the_columns_of_points_may_be_in_any_order(body, tmp_path):
    (tmp_path / "in/a.csv").write_text('"VX";volume;y (m);X\n3;0,001;0,2;0,1\n4;0,002;0,23;0,12\n')
    body("{points: {file: a.csv}}", "method=gimp", "time.end=1e-9", dimension=2)
    found = np.array(table(tmp_path, "final")[["X", "Y", "vx", "mass"]].tolist())
    assert found == pytest.approx(np.array([[0.1, 0.2, 3, 0.001], [0.12, 0.23, 4, 0.002]]))


def test_a_list_of_points_may_start_with_its_count(body, tmp_path):
    rows = [f"{x:.6g} {y:.6g}" for x, y in lattice()]
    shape = "{points: {file: a.txt, volume: 1e-3}}"
    (tmp_path / "in/a.txt").write_text("\n".join(["192", *rows]))
    body(shape, "method=gimp", dimension=2)
    assert len(table(tmp_path, "final")) == 192
    (tmp_path / "in/a.txt").write_text("\n".join(["192", *rows[:-1]]))
    assert "192" in body(shape, "method=gimp", dimension=2, status=2)


TABLES = {
    "plain": b"0,0\n0.5,1.5\n1,1.5\n",
    "spreadsheet": b'\xef\xbb\xbfTest 7;;\r\n\r\n"t (s)";"a; b"\r\n0;0\r\n;\r\n'
    b'0,5;"1,5"\r\n1;1,5E0;\r\n',
    "numpy": b"# t a\n0.0e+00  0.0\n5.0d-01  1.5\n# a remark\n1.0  1.5",
    "dashes for units": b"t,a\n-,--\n0,0\n0.5,1.5\n1,1.5\n",
    "line break in a name": b'"t\r\n(s)","a ""x""\n1, 2"\r\n0,0\r\n0.5,1.5\r\n1,1.5\r\n',
    "utf16": "t\ta\n0\t0\n0.5\t1.5\n1\t1.5\n".encode("utf-16"),
}


@pytest.mark.parametrize("name", TABLES)
def test_a_table_is_read_as_people_save_it(body, tmp_path, name):
    (tmp_path / "in/a.csv").write_bytes(TABLES[name])
    settings = ["tables.a.file=a.csv", "bodies.0.body_force=a(t)/10", "time={end: 1, step: 0.01}"]
    body("{box: {min: 0, max: 0.5}}", *settings, dimension=1)
    assert table(tmp_path, "final")["vx"] == pytest.approx(0.15 * 0.75)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("t,a\n0,O\n1,1\n", "a.csv:2:1: column 2 must hold a number, not 'O'"),
        ("t,a\n0,0,0\n0,5,1,5\n", "decimal commas need semicolons"),
        ("t,a,b\n0,0,0\n1,1,1\n", "needs the key 'x'"),
        ("t,a\n0,0\n2,1\n1,1\n", "a.csv:4:1: a table's arguments must ascend"),
        ("t,a\n0,0\n#DIV/0!,1\n2,1\n", "a.csv:3:1: column 1 must hold a number"),
        ("t;a\n0;0,5\n1;1.250\n", "a.csv:3:1: the '.' in '1.250' could mark decimals or thousands"),
        ('t,a\n0,0\n1,"1,250"\n', "the ',' in '1,250' could mark"),
        ("nothing here\n", "has no row of numbers"),
    ],
)
def test_a_doubtful_table_is_refused(body, tmp_path, text, message):
    (tmp_path / "in/a.csv").write_text(text)
    assert message in body(
        "{box: {min: 0, max: 0.5}}", "tables.a.file=a.csv", dimension=1, status=2
    )


def test_the_case_as_run_finds_its_files_from_anywhere(wlspic, tmp_path):
    wlspic(
        "run",
        CASES / "foam.yaml",
        "--set=time.end=1e-7",
        "--set=method=gimp",
        "-o",
        "one",
        "--set=output.frames=0",
    )
    wlspic("run", "one/case.yaml", "-o", "two")
    assert (tmp_path / "one/final.csv").read_bytes() == (tmp_path / "two/final.csv").read_bytes()


def test_a_hand_over_is_logged(wlspic, tmp_path):
    settings = ["--set=time.end=3e-6", "--set=wls.hand_over.time=1e-6", "--set=output.frames=2"]
    result = wlspic("run", CASES / "tank.yaml", *settings, "-o", "out")
    assert "the body 'tank' passes from wls to gimp" in result.stderr
    (entry,) = json.loads((tmp_path / "out/summary.json").read_text())["hand_overs"]
    assert (entry["body"], entry["method"]) == ("tank", "gimp")
    assert entry["time"] == pytest.approx(1e-6, rel=0.1)
