"""The results equal the program's, to the last bit."""

from collections.abc import Callable
from pathlib import Path

import mwr
import numpy as np
import pytest
from samples import ELEPHANT, FIXTURES, SCAN, SQUARE, TORUS, assert_same_file, assert_same_mesh

Program = Callable[..., str]


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"levels": 1, "weights": "none"},
        {"weights": "normal", "mu": 2.5},
        {"weights": "planes", "limit": True},
        {"weights": "gaussian", "normals": False},
        {"interpolate": True, "tolerance": 1e-4},
        {"crease_angle": 50, "crease_method": "chaikin"},
        {"scheme": "catmull-clark", "triangle_rule": "smooth", "pair_triangles": True},
        {"scheme": "b-spline", "degree": 4},
        {"keep_weights": True, "levels": 1},
        *({"scheme": name} for name in ("loop", "doo-sabin", "butterfly", "bilinear")),
        {"scheme": "non-uniform"},
    ],
    ids=str,
)
def test_subdivide(program: Program, options: dict) -> None:
    said = program("subdivide", ELEPHANT, output="theirs.ply", **options)
    cage = mwr.read(ELEPHANT)
    fine, theirs = mwr.subdivide(cage.vertices, cage.faces, **options), mwr.read("theirs.ply")
    assert_same_mesh(fine, theirs)
    np.testing.assert_array_equal(fine.weights, theirs.weights)
    assert (fine.normals is None) == (theirs.normals is None)
    assert len(fine.notes) == sum(
        not line.startswith("warning: theirs") for line in said.splitlines()[:-1]
    )


DRESSED = """\
mtllib paint.mtl
v 0 0 0 1 0 0\nv 1 0 0 0 1 0\nv 1 1 1 0 0 1\nv 0 1 0 1 1 0\nv 2 0 1 0 1 1\nv 1 0 0 0 1 0
vt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nvt 0.25 0.25\nvt 0.5 0.25\nvt 0.5 0.5
o sheet\ng left\nusemtl red\ns 1\nf 1/1 2/2 3/3 4/4
g right\nusemtl blue\ns 2\nf 6/5 5/6 3/7
t crease 2/1/0 1 2 3.5\nt corner 1/1/0 3 4\nt interpolateboundary 1/0/0 1
"""


@pytest.mark.parametrize(
    "options",
    [{}, {"weld": False}, {"boundary": "edge"}, {"uv": "smooth"}, {"uv": "corners-plus2"}],
    ids=str,
)
def test_every_attribute_goes_from_file_to_file(program: Program, options: dict) -> None:
    Path("in.obj").write_text(DRESSED)
    Path("paint.mtl").write_text("newmtl red\nKd 1 0 0\nnewmtl blue\nKd 0 0 1\n")
    program("subdivide", "in.obj", output="theirs.obj", **options)
    mwr.write("ours.obj", mwr.subdivide(mwr.read("in.obj"), **options))
    assert_same_file("ours.obj", "theirs.obj")
    assert {"usemtl", "vt", "g", "o", "t"} <= set(Path("ours.obj").read_text().split())


def test_a_cage_keeps_the_weights_of_its_file(program: Program) -> None:
    program("subdivide", FIXTURES / "cones/pointed.ply", output="theirs.ply")
    cone = mwr.read(FIXTURES / "cones/pointed.ply")
    assert_same_mesh(mwr.subdivide(cone), mwr.read("theirs.ply"))
    given = mwr.subdivide(cone.vertices, cone.faces, weights=cone.weights)
    assert_same_mesh(given, mwr.read("theirs.ply"))


@pytest.mark.parametrize(
    "options", [{"levels": 2}, {"tolerance": 0.01}, {"levels": 1, "crease_angle": 70}], ids=str
)
def test_smooth(program: Program, options: dict) -> None:
    program("smooth", TORUS, output="theirs.ply", **options)
    torus = mwr.read(TORUS)
    fine = mwr.smooth(torus, **options)
    assert len(fine.faces) > len(torus.faces)
    assert_same_mesh(fine, mwr.read("theirs.ply"))


@pytest.mark.parametrize(
    "options",
    [{"tolerance": 0.3, "cage": "square.ply"}, {"faces": 6, "scheme": "loop", "weights": "none"}],
    ids=str,
)
def test_reconstruct(program: Program, options: dict) -> None:
    scan = mwr.Mesh(*SCAN)
    mwr.write("scan.ply", scan)
    mwr.write("square.ply", mwr.Mesh(*SQUARE))
    said = program("reconstruct", "scan.ply", output="theirs.ply", **options)
    renamed = {name.replace("faces", "max_faces"): value for name, value in options.items()}
    renamed["cage"] = mwr.Mesh(*SQUARE) if "cage" in options else None
    cage, theirs = mwr.reconstruct(scan.vertices, scan.faces, **renamed), mwr.read("theirs.ply")
    assert_same_mesh(cage.mesh, theirs)
    np.testing.assert_array_equal(cage.weights, theirs.weights)
    largest = float(said.split("largest distance ")[1].split(",")[0])
    assert cage.max_error == pytest.approx(largest, rel=1e-3)


@pytest.mark.parametrize("dimension", [2, 3])
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"tolerance": 0.01, "closed": True, "degree": 4},
        {"fair": 3, "corner_angle": 180},
        {"fair_within": 0.05, "edges": "sampled"},
    ],
    ids=str,
)
def test_fit_curve(program: Program, options: dict, dimension: int) -> None:
    t = np.linspace(0, 6.1, 40)
    points = np.column_stack([2 * np.cos(t), np.sin(t), 0.2 * np.sin(2 * t)])[:, :dimension]
    np.savetxt("points.csv", points, delimiter=",")
    program("fit", "points.csv", output="theirs.json", **options)
    for given in (points, mwr.read("points.csv")):
        mwr.write("ours.json", mwr.fit_curve(given, **options))
        assert_same_file("ours.json", "theirs.json")


@pytest.mark.parametrize(
    ("options", "flags"),
    [
        ({"tolerance": 0.02}, {"tolerance": 0.02}),
        ({"closed": (False, True), "degree": (2, 3)}, {"closed": "rows", "degree": "2x3"}),
        ({"closed": "auto", "sharp": True}, {"closed": True, "sharp": True}),
    ],
    ids=str,
)
def test_fit_surface(program: Program, options: dict, flags: dict) -> None:
    z, turn = np.meshgrid(np.linspace(0, 2, 7), np.arange(12) * np.pi / 6, indexing="ij")
    vase = np.dstack([(2 + np.sin(z)) * np.cos(turn), (2 + np.sin(z)) * np.sin(turn), z])
    np.savetxt("points.xyz", vase.reshape(-1, 3))
    program("fit", "points.xyz", output="theirs.json", grid="7x12", **flags)
    mwr.write("ours.json", mwr.fit_surface(vase, **options))
    assert_same_file("ours.json", "theirs.json")


@pytest.mark.parametrize(
    ("command", "source", "extensions"),
    [
        ("convert", "cages/torus.obj", "obj ply stl off glb gltf 3mf"),
        ("convert", "cages/cube.obj", "step iges json"),
        ("convert", "letter-m/m.json", "step iges dxf svg obj"),
        ("convert", "triangle/triangle.json", "step obj"),
        ("convert", "fairing/points.csv", "ply"),
        ("sample", "slide/slide.json", "csv ply stl"),
    ],
)
def test_write(program: Program, command: str, source: str, extensions: str) -> None:
    Path("theirs").mkdir()
    for name in (f"part.{extension}" for extension in extensions.split()):
        program(command, FIXTURES / source, output=f"theirs/{name}")
        mwr.write(name, mwr.read(FIXTURES / source))
        assert_same_file(name, f"theirs/{name}")


def test_render(program: Program) -> None:
    flags = {"size": "96x64", "view": "30,20", "controls": True}
    program("render", FIXTURES / "slide/slide.json", output="theirs.png", **flags)
    shapes = mwr.read(FIXTURES / "slide/slide.json")
    ours = mwr.render(shapes, size=(96, 64), view=(30, 20), controls=True)
    assert ours == Path("theirs.png").read_bytes()
