"""Whatever NumPy users have is taken, and bad input gets an error that names the cause."""

import contextlib
import inspect
import warnings
from collections.abc import Callable
from pathlib import Path

import mwr
import numpy as np
import pytest
import trimesh
from samples import CUBE, PYRAMID, QUADS, SCAN, SQUARE, assert_same_mesh, matrices


def unaligned(array: np.ndarray) -> np.ndarray:
    return np.frombuffer(b"\0" + array.tobytes(), array.dtype, offset=1).reshape(array.shape)


LAYOUTS = {
    "list": np.ndarray.tolist,
    "tuples": lambda array: tuple(map(tuple, array)),
    "rows": list,
    "fortran": np.asfortranarray,
    "strided": lambda array: np.repeat(array, 2, axis=1)[:, ::2],
    "reversed": lambda array: array[::-1].copy()[::-1],
    "read-only": lambda array: np.broadcast_to(array, array.shape),
    "unaligned": unaligned,
    "masked": np.ma.array,
    "memoryview": lambda array: np.asarray(memoryview(array)),
}


@pytest.mark.parametrize("layout", LAYOUTS.values(), ids=LAYOUTS)
def test_any_layout(layout: Callable) -> None:
    fine = mwr.subdivide(layout(CUBE), layout(QUADS.astype(np.uint32)))
    assert_same_mesh(fine, mwr.subdivide(CUBE, QUADS))
    curve = mwr.Curve(layout(CUBE))
    np.testing.assert_array_equal(curve(layout(CUBE / 3)), curve(CUBE / 3))


@pytest.mark.parametrize("dtype", [*np.typecodes["AllInteger"], *"efdg", ">f8", ">u4"])
def test_any_number_type(dtype: str) -> None:
    fine = mwr.subdivide(CUBE.astype(dtype), QUADS.astype(dtype), levels=np.int8(2))
    assert_same_mesh(fine, mwr.subdivide(CUBE, QUADS))


def test_faces_of_mixed_sizes() -> None:
    vertices, faces = PYRAMID
    mesh = mwr.Mesh(vertices, faces)
    assert mesh.faces.tolist() == faces and mesh.faces[-1].tolist() == faces[-1]
    for form in (mesh.faces, iter(faces), np.array(faces, object), list(map(np.array, faces))):
        assert_same_mesh(mwr.Mesh(vertices, form), mesh)
    assert set(mwr.subdivide(mesh, scheme="doo-sabin").faces.sizes) == {3, 4}
    assert mesh.triangulated().faces.shape == (6, 3)


def test_a_trimesh_goes_there_and_back() -> None:
    ball = trimesh.creation.icosphere(1)
    fine = mwr.subdivide(ball, levels=3)
    back = trimesh.Trimesh(fine.vertices, fine.faces)
    assert back.is_watertight and back.volume / ball.volume == pytest.approx(fine.volume_ratio)


def test_colours_of_eight_bits_are_scaled() -> None:
    mesh = mwr.Mesh(CUBE, QUADS, colors=np.tile(np.uint8([255, 51, 0]), (8, 1)))
    np.testing.assert_allclose(mwr.subdivide(mesh).colors, [[1, 0.2, 0, 1]] * 98)


def test_results_keep_the_memory_that_the_job_filled() -> None:
    fine = mwr.subdivide(mwr.Mesh(CUBE, QUADS, uvs=CUBE[:, :2], colors=CUBE))
    for array in (fine.vertices, fine.faces, fine.normals, fine.uvs, fine.colors):
        assert array.flags.carray
        while isinstance(array, np.ndarray):
            array = array.base
        assert type(array).__name__ == "PySliceContainer"


def test_inputs_are_left_alone() -> None:
    mesh = mwr.Mesh(CUBE.copy(), QUADS)
    mwr.subdivide(mesh, weights=matrices((8,)))
    cage = mwr.Cage(mesh)
    assert mesh.weights is None
    mesh.vertices *= 2
    assert_same_mesh(cage.subdivide(), mwr.subdivide(CUBE, QUADS))


def test_notes_are_warnings_from_the_calling_line() -> None:
    with pytest.warns(mwr.Warning, match="reoriented 1 face") as caught:
        fine = mwr.subdivide(CUBE, [QUADS[0, ::-1], *QUADS[1:]])
    assert [(w.category, w.filename) for w in caught] == [(mwr.Warning, __file__)]
    assert fine.notes == (str(caught[0].message),)
    with pytest.warns(mwr.Note, match="weld=False"):
        mwr.subdivide(CUBE[QUADS].reshape(-1, 3), np.arange(24).reshape(6, 4))
    with pytest.warns(mwr.Warning, match="looks like radians"):
        mwr.subdivide(CUBE, QUADS, crease_angle=np.radians(30))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        mwr.subdivide(CUBE, QUADS, weights=[np.eye(3)] * 8, crease_angle=2.5)


def changed(array: np.ndarray, value: float) -> np.ndarray:
    array = array.astype(type(value))
    array[2, 1] = value
    return array


@pytest.mark.parametrize(
    ("cause", "call"),
    [
        (r"vertices must have shape \(n, 3\), but has \(3, 8\)", lambda: mwr.Mesh(CUBE.T)),
        ("vertices must hold real numbers, not complex", lambda: mwr.Mesh(CUBE + 1j)),
        ("vertices has masked", lambda: mwr.Mesh(np.ma.masked_equal(CUBE, 1))),
        ("point 2 must be finite", lambda: mwr.subdivide(changed(CUBE, np.nan), QUADS)),
        (r"faces\[2, 1\] is -1", lambda: mwr.subdivide(CUBE, changed(QUADS, -1))),
        (r"faces\[2, 1\] is 0.5", lambda: mwr.subdivide(CUBE, changed(QUADS, 0.5))),
        (r"faces\[2, 1\] is 4294967300", lambda: mwr.subdivide(CUBE, changed(QUADS, 2**32 + 4))),
        ("face 2.* 8", lambda: mwr.subdivide(CUBE, changed(QUADS, 8))),
        ("face 1 has 2", lambda: mwr.subdivide(CUBE, [[0, 1, 2], [0, 1]])),
        ("give vertices and faces", lambda: mwr.subdivide(CUBE)),
        ("levels must be a whole number", lambda: mwr.subdivide(CUBE, QUADS, levels=-1)),
        ("allows 12 levels", lambda: mwr.subdivide(CUBE, QUADS, levels=40)),
        ("scheme must be one of .*'loop'", lambda: mwr.subdivide(CUBE, QUADS, scheme="Loop")),
        ("weight 0: .*singular", lambda: mwr.subdivide(CUBE, QUADS, weights=np.ones((8, 3, 3)))),
        ("mu cannot", lambda: mwr.subdivide(CUBE, QUADS, weights=matrices((8,)), mu=1)),
        ("degree needs", lambda: mwr.subdivide(CUBE, QUADS, degree=2)),
        ("0 to 180 degrees", lambda: mwr.subdivide(CUBE, QUADS, crease_angle=200)),
        ("mu cannot be combined with a Cage", lambda: mwr.subdivide(mwr.Cage(CUBE, QUADS), mu=1)),
        ("not both", lambda: mwr.smooth(CUBE, QUADS, levels=1, tolerance=1)),
        ("uv_indices must", lambda: mwr.Mesh(CUBE, QUADS, uvs=CUBE[:, :2], uv_indices=QUADS.T)),
        ("need mu", lambda: mwr.Curve(CUBE, normals=[0, 0, 1])),
        ("weight 0: the normal has zero", lambda: mwr.Curve(CUBE, normals=CUBE, mu=1)),
        ("knots are for 2 controls", lambda: mwr.Curve(CUBE, degree=1, knots=[0, 0, 1, 1])),
        ("1.5", lambda: mwr.Curve(CUBE)([0, 1.5])),
        ("do not broadcast", lambda: mwr.Triangle(CUBE[:3])([0, 0], [0, 0, 0])),
        ("Loop", lambda: mwr.write("a.step", mwr.Cage(trimesh.creation.icosahedron()))),
        ("path comes first", lambda: mwr.write(mwr.Curve(CUBE), "a.json")),
        ("extension", lambda: mwr.write("a.blend", mwr.Mesh(CUBE, QUADS))),
    ],
)
def test_errors_name_the_cause(cause: str, call: Callable) -> None:
    with pytest.raises(ValueError, match=cause) as caught:
        call()
    assert isinstance(caught.value, mwr.Error) and not any(Path().iterdir())


def test_a_missed_tolerance_is_an_error_with_the_nearest_fit() -> None:
    with pytest.raises(mwr.ToleranceError, match="1.000e-03 cannot be met") as caught:
        mwr.reconstruct(*SCAN, cage=mwr.Mesh(*SQUARE), tolerance=1e-3)
    assert caught.value.result.max_error > 1e-3 and len(caught.value.result.faces) == 1


JUNK = [None, True, -1, 0, 2**62, 2**70, 1e300, np.nan, "x", b"", {}, object(), [], [[]], [None]]
JUNK += [[1, 2], [[0, 1], [2]], (2**62, 2**62), np.zeros((8, 3)), np.full((8, 3), 1e308)]
JUNK += [np.zeros((0, 3)), np.zeros((3, 0)), np.zeros((2, 0, 3)), np.full((8, 3, 3), np.inf)]


def calls() -> dict[str, tuple[Callable, dict]]:
    """Each function with good arguments, except that `reconstruct`, being slow, gets no faces."""
    mesh, grid = {"vertices": CUBE, "faces": QUADS}, np.dstack([*np.mgrid[:4, :4], np.eye(4)])
    curve, surface, cage = mwr.Curve(CUBE), mwr.Surface(grid), mwr.Cage(CUBE, QUADS)
    uv = {"u": 0.5, "v": 0.5}

    def subdivided(*arguments: object, **keywords: object) -> mwr.Mesh:
        return mwr.subdivide(mwr.Mesh(*arguments, **keywords))

    subdivided.__signature__ = inspect.signature(mwr.Mesh)
    return {
        "Mesh": (subdivided, mesh),
        "subdivide": (mwr.subdivide, mesh),
        "smooth": (mwr.smooth, mesh),
        "reconstruct": (mwr.reconstruct, {"vertices": CUBE, "faces": []}),
        "fit_curve": (mwr.fit_curve, {"points": CUBE}),
        "fit_surface": (mwr.fit_surface, {"points": grid}),
        "Curve": (mwr.Curve, {"points": CUBE, "normals": [0, 0, 1], "mu": 1}),
        "Surface": (mwr.Surface, {"points": grid}),
        "Triangle": (mwr.Triangle, {"points": CUBE[:6]}),
        "Cage": (mwr.Cage, mesh),
        "Polygons": (mwr.Polygons, {"indices": [0, 1, 2], "sizes": [3]}),
        "curve": (curve, {"t": 0}),
        "curve.derivative": (curve.derivative, {"t": 0}),
        "curve.closest": (curve.closest, {}),
        "curve.length": (curve.length, {}),
        "curve.flatten": (curve.flatten, {}),
        "curve.to_nurbs": (curve.to_nurbs, {}),
        "surface.derivative": (surface.derivative, uv | {"order": (1, 0)}),
        "surface.grid": (surface.grid, {"u": [0], "v": [0]}),
        "surface.closest": (surface.closest, {}),
        "surface.tessellate": (surface.tessellate, {}),
        "cage": (cage, uv | {"face": 0}),
        "cage.evaluator": (cage.evaluator, {}),
        "evaluator": (cage.evaluator(), {"vertices": CUBE}),
        "read": (mwr.read, {"path": "a.csv"}),
        "write": (mwr.write, {"path": "a.dxf", "subject": curve}),
        "render": (mwr.render, {"subject": curve, "size": (32, 32)}),
    }


@pytest.mark.parametrize("name", calls())
def test_junk_in_any_argument_is_refused_or_gives_finite_numbers(name: str) -> None:
    function, arguments = calls()[name]
    Path("a.csv").write_text("0,0\n1,1\n")
    for parameter in inspect.signature(function).parameters:
        for junk in JUNK:
            print(parameter, repr(junk))
            with contextlib.suppress(mwr.Error):
                result = function(**arguments | {parameter: junk})
                numbers = getattr(result, "vertices", getattr(result, "points", result))
                assert not isinstance(numbers, np.ndarray | float) or np.isfinite(numbers).all()
