"""Shapes agree with SciPy's B-splines of the lifted controls, `[M | MP]`."""

import mwr
import numpy as np
import pytest
from numpy.testing import assert_allclose
from samples import CUBE, QUADS, matrices
from scipy.interpolate import BSpline, NdBSpline

RANDOM = np.random.default_rng(0).random((2, 5000))


def lift(points: np.ndarray, weights: np.ndarray) -> np.ndarray:
    return np.concatenate([weights, weights @ points[..., None]], axis=-1)


def project(lifted: np.ndarray) -> np.ndarray:
    return np.linalg.solve(lifted[..., :-1], lifted[..., -1:])[..., 0]


def slope(lifted: np.ndarray, change: np.ndarray) -> np.ndarray:
    """From `MQ = B`, `Q' = M⁻¹(B' - M'Q)`."""
    right = change[..., -1:] - change[..., :-1] @ project(lifted)[..., None]
    return np.linalg.solve(lifted[..., :-1], right)[..., 0]


def knots(count: int, degree: int) -> np.ndarray:
    inner = np.linspace(0, 1, count - degree + 1) ** 1.5
    return np.pad(inner, degree, "edge")


def divided(homogeneous: np.ndarray) -> np.ndarray:
    return homogeneous[..., :-1] / homogeneous[..., -1:]


def weighting(form: str, shape: tuple[int, ...]) -> tuple[dict, np.ndarray]:
    """Arguments of one form, and the matrices that they stand for."""
    random, identity = np.random.default_rng(2), np.eye(shape[-1])
    along, (mu, omega) = random.normal(size=shape), random.uniform(0.5, 4, (2, *shape[:-1], 1, 1))
    unit = along / np.linalg.norm(along, axis=-1, keepdims=True)
    outer, given = unit[..., None] * unit[..., None, :], matrices(shape[:-1], shape[-1])
    arguments, weights = {
        "omega": ({}, identity),
        "normals": ({"normals": along, "mu": mu[..., 0, 0]}, identity + mu * outer),
        "tangents": ({"tangents": along, "mu": mu[..., 0, 0]}, identity + mu * (identity - outer)),
        "weights": ({"weights": given}, given),
    }[form]
    return arguments | {"omega": omega[..., 0, 0]}, omega * weights


@pytest.mark.parametrize("form", ["omega", "normals", "tangents", "weights"])
@pytest.mark.parametrize(("dimension", "degree"), [(2, 1), (2, 3), (3, 2), (3, 5)])
def test_curve(form: str, dimension: int, degree: int) -> None:
    points, t = np.random.default_rng(3).normal(size=(9, dimension)), RANDOM[0]
    arguments, weights = weighting(form, points.shape)
    curve = mwr.Curve(points, knots=knots(9, degree), **arguments)
    spline = BSpline(knots(9, degree), lift(points, weights), degree)
    assert curve.degree == degree
    assert_allclose(curve.weights, weights, atol=1e-12)
    assert_allclose(curve(t), project(spline(t)), atol=1e-12)
    velocity = slope(spline(t), spline(t, 1))
    assert_allclose(curve.derivative(t), velocity, atol=1e-9)
    assert_allclose(
        curve.tangent(t), velocity / np.linalg.norm(velocity, axis=1)[:, None], atol=1e-9
    )

    nurbs = curve.to_nurbs()
    assert nurbs.error == 0
    ordinary = BSpline(nurbs.knots, nurbs.homogeneous, nurbs.degree)
    assert_allclose(divided(ordinary(t)), curve(t), atol=1e-10)


def test_closed_curve() -> None:
    points, weights, t = np.random.default_rng(4).normal(size=(7, 3)), matrices((7,)), RANDOM[0]
    spline = BSpline(np.arange(-3, 11) / 7, lift(points, weights)[np.arange(10) % 7], 3)
    curve = mwr.Curve(points, weights=weights, closed=True)
    assert_allclose(curve(t), project(spline(t)), atol=1e-12)
    again = mwr.Curve(curve.points, weights=curve.weights, knots=curve.knots, closed=curve.closed)
    assert_allclose(again(t), curve(t), atol=1e-12)


def test_a_lower_degree_keeps_its_tolerance() -> None:
    curve = mwr.Curve(CUBE, weights=matrices((8,)))
    nurbs, t = curve.to_nurbs(max_degree=3, tolerance=1e-4), RANDOM[0]
    gap = divided(BSpline(nurbs.knots, nurbs.homogeneous, 3)(t)) - curve(t)
    assert 0 < np.linalg.norm(gap, axis=1).max() <= nurbs.error <= 1e-4


@pytest.mark.parametrize("form", ["omega", "normals", "weights"])
def test_surface(form: str) -> None:
    points, (u, v) = np.random.default_rng(5).normal(size=(5, 7, 3)), RANDOM[:, :500]
    arguments, weights = weighting(form, points.shape)
    both, at = (knots(5, 2), knots(7, 3)), np.column_stack([u, v])
    surface = mwr.Surface(points, knots=both, **arguments)
    spline = NdBSpline(both, lift(points, weights), (2, 3))
    assert surface.degree == (2, 3)
    assert_allclose(surface(u, v), project(spline(at)), atol=1e-12)
    du, dv = (slope(spline(at), spline(at, nu=order)) for order in [(1, 0), (0, 1)])
    assert_allclose(surface.derivative(u, v, (0, 1)), dv, atol=1e-9)
    normal = np.cross(du, dv)
    assert_allclose(
        surface.normal(u, v), normal / np.linalg.norm(normal, axis=1)[:, None], atol=1e-9
    )
    assert_allclose(surface.grid(u[:4], v[:9]), surface(u[:4, None], v[:9]), atol=1e-12)

    nurbs = surface.to_nurbs()
    ordinary = NdBSpline(nurbs.knots, nurbs.homogeneous, nurbs.degree)
    assert_allclose(divided(ordinary(at)), surface(u, v), atol=1e-10)


def test_triangle() -> None:
    points, weights = np.random.default_rng(6).normal(size=(6, 3)), matrices((6,))
    s, t = RANDOM[:, :200]
    u, v, w = s, (1 - s) * t, (1 - s) * (1 - t)
    bernstein = np.stack([w * w, 2 * v * w, v * v, 2 * u * w, 2 * u * v, u * u], axis=1)
    expected = project(np.tensordot(bernstein, lift(points, weights), 1))
    triangle = mwr.Triangle(points, weights=weights)
    assert_allclose(triangle(u, v), expected, atol=1e-12)
    nurbs = triangle.to_nurbs()
    ordinary = NdBSpline(nurbs.knots, nurbs.homogeneous, nurbs.degree)
    assert_allclose(divided(ordinary(np.column_stack([s, t]))), expected, atol=1e-10)


@pytest.mark.parametrize("form", ["omega", "normals", "weights"])
def test_a_regular_cage_is_a_bicubic_spline(form: str) -> None:
    x, y = np.mgrid[:4, :4]
    points, (u, v) = np.dstack([x, y, np.sin(x * y)]), RANDOM[:, :200]
    faces = [[k, k + 4, k + 5, k + 1] for k in range(11) if k % 4 < 3]
    arguments, weights = weighting(form, (16, 3))
    cage = mwr.Cage(points.reshape(16, 3), faces, **arguments)
    spline = NdBSpline((np.arange(-3.0, 5),) * 2, lift(points, weights.reshape(4, 4, 3, 3)), 3)
    assert_allclose(cage(4, u, v), project(spline(np.column_stack([u, v]))), atol=1e-12)
    assert_allclose(cage(4, u, v, corner=0), cage(4, u / 2, v / 2), atol=1e-12)


def test_the_patches_of_a_cage_follow_its_surface() -> None:
    cage = mwr.Cage(CUBE, QUADS)
    patches = cage.to_nurbs(tolerance=1e-3)
    assert len(patches) == 6
    centres, found = cage(np.arange(6), 0.5, 0.5), set()
    for patch in patches:
        middle = [(values[0] + values[-1]) / 2 for values in patch.knots]
        point = divided(NdBSpline(patch.knots, patch.homogeneous, patch.degree)(middle))
        distances = np.linalg.norm(point - centres, axis=1)
        assert distances.min() <= patch.error <= 1e-3
        found.add(distances.argmin())
    assert len(found) == 6


def test_a_cylinder_has_its_closed_forms() -> None:
    corners, omega = np.array([[2, 0], [2, 2], [0, 2]]), np.array([1, 0.5**0.5, 1])
    arc = mwr.Curve(corners, omega=omega)
    assert arc.length(1e-10) == pytest.approx(np.pi, abs=1e-10)
    assert_allclose(arc.curvature([0, 0.3, 1]), 0.5)
    assert_allclose(arc(arc.closest([[3, 4], [5, -1]])), [[1.2, 1.6], [2, 0]], atol=1e-9)
    polyline = arc.flatten(1e-3)
    assert np.linalg.norm(polyline[1:] + polyline[:-1], axis=1).min() / 2 >= 2 - 1e-3

    wall = mwr.Surface([[[*corner, z] for corner in corners] for z in (0, 1)], omega=omega)
    assert_allclose(np.sort(np.abs(wall.curvature(0.2, 0.7))), [0, 0.5], atol=1e-12)
    assert_allclose(wall(*wall.closest([3, 4, 0.25])), [1.2, 1.6, 0.25], atol=1e-9)
    assert_allclose(np.hypot(*wall.tessellate(1e-2).vertices.T[:2]), 2)
