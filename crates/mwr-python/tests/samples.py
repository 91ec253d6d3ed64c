"""Inputs and comparisons that the tests share."""

import os
from pathlib import Path

import mwr
import numpy as np

ROOT = Path(__file__).parents[3]
FIXTURES = ROOT / "fixtures"
PROGRAM = Path(os.environ.get("MWR_PROGRAM", ROOT / "target/debug/mwr"))
ELEPHANT = FIXTURES / "cages/elephant.obj"
TORUS = FIXTURES / "cages/torus.obj"

CUBE = np.array([[x, y, z] for x in (0, 1) for y in (0, 1) for z in (0, 1)], float)
QUADS = np.array(
    [[0, 1, 3, 2], [4, 6, 7, 5], [0, 4, 5, 1], [2, 3, 7, 6], [0, 2, 6, 4], [1, 5, 7, 3]]
)
PYRAMID = (
    [[0, 0, 0], [2, 0, 0], [2, 2, 0], [0, 2, 0], [1, 1, 2]],
    [[3, 2, 1, 0], [0, 1, 4], [1, 2, 4], [2, 3, 4], [3, 0, 4]],
)

# A gentle bump, as small as a scan can be, since CI's build is not optimised.
_X, _Y = np.mgrid[:5, :5] / 4
SHEET = np.dstack([_X, _Y, 0.2 * np.sin(3 * _X) * np.sin(3 * _Y)])
SCAN = (SHEET.reshape(-1, 3), [[k, k + 5, k + 6, k + 1] for k in range(19) if k % 5 < 4])
SQUARE = (SHEET[::4, ::4].reshape(4, 3), [[0, 2, 3, 1]])


def matrices(shape: tuple[int, ...], dimension: int = 3) -> np.ndarray:
    """Positive definite, and not symmetric, so that a transposition shows."""
    a, b = np.random.default_rng(1).normal(size=(2, *shape, dimension, dimension))
    return np.eye(dimension) + a @ a.swapaxes(-1, -2) + 0.3 * (b - b.swapaxes(-1, -2))


def assert_same_mesh(ours: mwr.Mesh, theirs: mwr.Mesh) -> None:
    np.testing.assert_array_equal(ours.vertices, theirs.vertices)
    assert ours.faces.tolist() == theirs.faces.tolist()


def assert_same_file(ours: str, theirs: str) -> None:
    assert Path(ours).read_bytes() == Path(theirs).read_bytes()
