"""Files, pickles, pictures and the evaluator."""

import copy
import io
import pickle
from pathlib import Path

import mwr
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image
from samples import CUBE, ELEPHANT, FIXTURES, PYRAMID, QUADS, assert_same_mesh, matrices


def again(value: object) -> object:
    return pickle.loads(pickle.dumps(value))


@pytest.mark.parametrize(
    "name", ["letter-m/m", "space-curve/curve", "slide/slide", "triangle/triangle"]
)
def test_shapes_pickle_exactly(name: str) -> None:
    shape = mwr.read(FIXTURES / f"{name}.json")[0]
    shape.name, shape.unit = "wing", "in"
    at = [[0.1, 0.4]] * (1 if isinstance(shape, mwr.Curve) else 2)
    for other in (again(shape), copy.deepcopy(shape)):
        assert (type(other), other.name, other.unit) == (type(shape), "wing", "in")
        assert_array_equal(other(*at), shape(*at))


def test_cages_meshes_and_results_pickle() -> None:
    cage = mwr.Cage(*PYRAMID, weights=matrices((5,)), scheme="doo-sabin")
    assert_same_mesh(again(cage).subdivide(), again(cage.subdivide()))
    assert_array_equal(again(cage.evaluator(1))(cage.vertices), cage.evaluator(1)(cage.vertices))
    fit = mwr.fit_curve(CUBE)
    assert_array_equal(again(fit).curve(0.3), fit.curve(0.3))
    error = mwr.ToleranceError("missed")
    error.result = fit
    assert again(error).result.max_error == fit.max_error


@pytest.mark.parametrize("extension", ["obj", "ply", "off", "glb", "gltf", "3mf", "stl"])
def test_a_mesh_comes_back_from_every_format(extension: str) -> None:
    mesh = mwr.Mesh(*PYRAMID).triangulated()
    mwr.write(Path(f"a.{extension}"), mesh)
    back = mwr.read(f"a.{extension}")
    assert_array_equal(back.vertices[back.faces], mesh.vertices[mesh.faces])


def test_textures_and_fields_survive_a_pickle_and_a_job() -> None:
    Image.new("RGB", (2, 2), (255, 0, 0)).save("red.png")
    Path("a.mtl").write_text("newmtl red\nmap_Kd red.png\n")
    Path("a.obj").write_text(
        "mtllib a.mtl\nusemtl red\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1\n"
    )
    mwr.write("a.glb", mwr.read("a.obj"))
    mwr.write("b.glb", mwr.subdivide(again(mwr.read("a.glb"))))
    assert Path("red.png").read_bytes() in Path("b.glb").read_bytes()

    mwr.write("a.ply", mwr.Mesh(CUBE, QUADS, fields={"height": CUBE[:, 2]}))
    fine = mwr.subdivide(again(mwr.read("a.ply")), weights="none")
    assert_allclose(fine.fields["height"], fine.vertices[:, 2], atol=1e-12)


def test_a_written_cage_is_the_same_surface() -> None:
    cage = mwr.Cage(CUBE, QUADS[:3], boundary="edge", crease_angle=100)
    mwr.write("cage.ply", cage)
    assert_allclose(mwr.subdivide(mwr.read("cage.ply")).vertices, cage.subdivide().vertices)
    with pytest.warns(mwr.Warning, match="weights"):
        mwr.write("cage.obj", cage)
    with pytest.warns(mwr.Warning, match="scheme, doo-sabin"):
        mwr.write("cage.ply", mwr.Cage(CUBE, QUADS, scheme="doo-sabin"))


def test_a_drawing_keeps_its_unit() -> None:
    mwr.write("a.dxf", mwr.Curve(CUBE), unit="in")
    mwr.write("b.iges", mwr.read("a.dxf"))
    [curve] = mwr.read("b.iges")
    assert curve.unit == "in"
    assert_allclose(curve(0.3), mwr.Curve(CUBE)(0.3))


def test_tables_of_several_curves_and_of_heights() -> None:
    rows = [f"{name},{x + 9 * k},{x * x}" for k, name in enumerate("ab") for x in range(5)]
    Path("two.csv").write_text("\n".join(["id,x,y", *rows]))
    table = mwr.read("two.csv")
    assert [(part.name, part.points.shape) for part in table.parts] == [
        ("a", (5, 2)),
        ("b", (5, 2)),
    ]
    with pytest.raises(mwr.Error, match="2 curves"):
        mwr.fit_curve(table)
    assert_allclose(mwr.fit_curve(table.parts[1]).curve(0), [9, 0], atol=1e-12)
    assert_array_equal(mwr.read("two.csv", columns="y,x").points, table.points[:, ::-1])

    heights = np.arange(20.0).reshape(4, 5)
    np.savetxt("heights.csv", heights, delimiter=",")
    grid = mwr.read("heights.csv", heights=True)
    assert_array_equal(np.sort(grid.points[..., 2], axis=0), heights)
    assert mwr.fit_surface(grid).max_error < 1e-9


def test_the_file_system_raises_its_own_errors() -> None:
    with pytest.raises(FileNotFoundError, match="absent.obj"):
        mwr.read("absent.obj")
    with pytest.raises(FileNotFoundError, match="absent"):
        mwr.write("absent/a.json", mwr.Curve(CUBE))
    Path("bad.obj").write_text("v 0 0 0\nv 0 zero 0\n")
    with pytest.raises(mwr.Error, match="bad.obj: line 2"):
        mwr.read("bad.obj")


@pytest.mark.parametrize("name", ["cages/cube.obj", "letter-m/m.json", "fairing/points.csv"])
def test_a_notebook_gets_a_picture(name: str) -> None:
    subject = mwr.read(FIXTURES / name)
    png = (subject[0] if isinstance(subject, list) else subject)._repr_png_()
    image = Image.open(io.BytesIO(png))
    assert image.size == (640, 480) and np.ptp(np.asarray(image)) > 100
    assert mwr.Mesh([])._repr_png_() is None


@pytest.mark.parametrize(
    "options", [{}, {"weights": "normal", "mu": 2}, {"scheme": "loop"}], ids=str
)
def test_each_pose_is_its_subdivision(options: dict) -> None:
    mesh = mwr.read(ELEPHANT) if "scheme" not in options else mwr.read(ELEPHANT).triangulated()
    evaluator = mwr.Cage(mesh.vertices, mesh.faces, **options).evaluator(2)
    out = np.empty((evaluator.vertex_count, 3))
    for bend in (0, 0.1):
        pose = mesh.vertices + bend * np.sin(mesh.vertices[:, ::-1])
        fine = mwr.subdivide(pose, mesh.faces, **options)
        assert evaluator(pose, out=out) is out
        assert_allclose(out, fine.vertices, atol=1e-12)
        assert_allclose(evaluator.normals(out), fine.normals, atol=1e-9)
        assert_array_equal(evaluator.faces, fine.faces)


def test_a_pose_is_numbered_as_the_input_whatever_was_mended() -> None:
    corners, weights = QUADS.ravel(), matrices((8,))
    soup, faces = CUBE[corners], np.arange(24).reshape(6, 4)
    cage = mwr.Cage(soup, faces, weights=weights[corners])
    assert_array_equal(cage.vertices, soup[cage.origins])
    pose, evaluator = soup * [1, 2, 3], cage.evaluator()
    for given, used in [(None, weights[corners]), (2 + weights[corners],) * 2]:
        expected = mwr.subdivide(pose, faces, weights=used).vertices
        assert_allclose(evaluator(pose, given), expected, atol=1e-12)
    with pytest.raises(mwr.Error, match=r"\(24, 3\), but has \(8, 3\)"):
        evaluator(CUBE)
    refined = evaluator(pose)
    with pytest.raises(mwr.Error, match="out must"):
        evaluator.normals(refined, out=refined)
