"""Curves, surfaces and triangles."""

from __future__ import annotations

from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _core, _nurbs
from ._arrays import Floats
from ._drawable import Drawable
from ._errors import Error
from ._mesh import Mesh, Unit
from ._nurbs import NurbsCurve, NurbsSurface

_S = TypeVar("_S", bound="Shape")


class Shape(Drawable):
    """What curves, surfaces and triangles share. Their geometry does not change."""

    name: str | None = None
    layer: str | None = None
    unit: Unit | None = None
    """The unit that its file declared, and that `write` declares."""

    def _build(self, points: Floats, bases: list[dict[str, Any]], *weighting: Any) -> None:
        controls = _arrays.weighting(points.shape, *weighting) | {"points": points}
        self._adopt(_core.Shape(controls | {"bases": bases, "dimension": points.shape[-1]}))

    def _adopt(self: _S, native: _core.Shape) -> _S:
        self._native, self._facts = native, native.describe()
        self._bases: list[dict[str, Any]] = self._facts["bases"]
        self._dimension: int = self._facts["dimension"]
        return self

    def _controls(self, name: str, *row: int) -> Floats:
        counts = [basis["count"] for basis in self._bases] or [-1]
        return _arrays.frozen(self._facts[name].reshape(*counts, *row))

    @property
    def points(self) -> Floats:
        """The control points."""
        return self._controls("points", self._dimension)

    @property
    def weights(self) -> Floats:
        """The weight matrix of each control."""
        return self._controls("weights", self._dimension, self._dimension)

    def _evaluate(self, query: str, at: Floats, shape: tuple[int, ...]) -> Floats:
        out = np.empty(shape)
        self._native.evaluate(query, at, out)
        return out

    def _closest(self, points: ArrayLike, *row: int) -> Floats:
        at = _arrays.floats("points", points)
        if at.shape[-1:] != (self._dimension,):
            raise Error(f"points must have shape (..., {self._dimension}), but has {at.shape}")
        return self._evaluate("closest", at, (*at.shape[:-1], *row))

    def _subject(self) -> dict[str, Any]:
        entry = {"shape": self._native, "name": self.name, "layer": self.layer}
        return {"kind": "shapes", "shapes": [entry], "unit": self.unit}

    def __getstate__(self) -> dict[str, Any]:
        public = {name: value for name, value in vars(self).items() if not name.startswith("_")}
        return public | {"model": self._native.to_bytes()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._adopt(_core.Shape.from_bytes(vars(self).pop("model")))

    def __repr__(self) -> str:
        controls = " x ".join(map(str, self.points.shape[:-1]))
        return f"<mwr.{type(self).__name__}: degree {self._facts['degree']}, {controls} controls>"


def _basis(count: int, degree: object, knots: object, closed: object) -> dict[str, Any]:
    values = _arrays.optional_floats("knots", knots, ("k",))
    if degree is None and closed is not True and closed is not np.True_:
        degree = max(1, min(3, count - 1) if values is None else len(values) - count - 1)
    degree = 3 if degree is None else degree
    return {"count": count, "degree": degree, "knots": values, "closed": closed}


class Curve(Shape):
    """A matrix weighted NURBS curve on `points` of shape (n, 2) or (n, 3).

    A control's weight is `omega * (I + mu * n nᵀ)` with `normals`, `omega * (I + mu * (I - t tᵀ))`
    with `tangents`, or `omega` times a matrix of `weights`. With `omega` alone the curve is an
    ordinary NURBS. `mu`, `omega` and the directions broadcast.

    The `knots` are evenly spaced on [0, 1] by default, and the `degree` is 3, or what the knots or
    few points imply. A `closed` curve takes each control once, and the n + 1 knots of one period.

    >>> arch = mwr.Curve([[0, 0], [1, 1], [2, 0]], normals=[0, 1], mu=[0, 8, 0])
    >>> arch([0, 0.5, 1]).round(12).tolist()
    [[0.0, 0.0], [1.0, 0.9], [2.0, 0.0]]
    """

    def __init__(
        self,
        points: ArrayLike,
        *,
        normals: ArrayLike | None = None,
        tangents: ArrayLike | None = None,
        mu: ArrayLike | None = None,
        omega: ArrayLike | None = None,
        weights: ArrayLike | None = None,
        degree: int | None = None,
        knots: ArrayLike | None = None,
        closed: bool = False,
    ) -> None:
        controls = _arrays.points("points", points, ("n",))
        bases = [_basis(len(controls), degree, knots, closed)]
        self._build(controls, bases, weights, normals, tangents, mu, omega)

    @property
    def degree(self) -> int:
        return int(self._bases[0]["degree"])

    @property
    def knots(self) -> Floats:
        """As the constructor takes them."""
        return _arrays.frozen(self._bases[0]["knots"])

    @property
    def closed(self) -> bool:
        return bool(self._bases[0]["closed"])

    @property
    def domain(self) -> tuple[float, float]:
        """The first and last parameter."""
        start, end = self._bases[0]["domain"]
        return start, end

    def __call__(self, t: ArrayLike) -> Floats:
        """The point at each parameter, along a new last axis. Sorted ones are much the fastest."""
        at = _arrays.floats("t", t)
        return self._evaluate("point", at, (*at.shape, self._dimension))

    def derivative(self, t: ArrayLike, order: int = 1) -> Floats:
        """The derivative of one order at each parameter."""
        at = _arrays.floats("t", t)
        out = np.empty((*at.shape, self._dimension))
        self._native.derivative({"order": (order, 0)}, at, out)
        return out

    def tangent(self, t: ArrayLike) -> Floats:
        """The unit tangent at each parameter."""
        at = _arrays.floats("t", t)
        return self._evaluate("tangent", at, (*at.shape, self._dimension))

    def curvature(self, t: ArrayLike) -> Floats:
        """The curvature at each parameter, which is never negative."""
        at = _arrays.floats("t", t)
        return self._evaluate("curvature", at, at.shape)

    def closest(self, points: ArrayLike) -> Floats:
        """The parameter of the curve's nearest point to each of these.

        >>> float(mwr.Curve([[0, 0], [4, 0]]).closest([1, 5]))
        0.25
        """
        return self._closest(points)

    def length(self, tolerance: float) -> float:
        """The length, within a tolerance."""
        return self._native.length({"tolerance": tolerance})

    def flatten(self, tolerance: float | None = None) -> Floats:
        """The points of a polyline within a tolerance, by default 1/1000 of the curve's size."""
        polyline: Floats = self._native.sample({"tolerance": tolerance})["polyline"]
        return polyline.reshape(-1, 3)[:, : self._dimension]

    def to_nurbs(
        self, *, max_degree: int | None = None, tolerance: float | None = None
    ) -> NurbsCurve:
        """The same curve with scalar weights. Matrices multiply its degree by its dimension.

        Above `max_degree` it is approximated, by default within 1e-6 of its size.

        >>> from scipy.interpolate import BSpline
        >>> nurbs = mwr.Curve([[0, 0], [1, 1], [2, 0]], normals=[0, 1], mu=[0, 8, 0]).to_nurbs()
        >>> x, y, w = BSpline(nurbs.knots, nurbs.homogeneous, nurbs.degree)(0.5)
        >>> nurbs.degree, round(float(y / w), 12)
        (4, 0.9)
        """
        options = {"max_degree": max_degree, "tolerance": tolerance}
        return _nurbs.curve(self._native.to_nurbs(options))


class _Patch(Shape):
    def _at(self, query: str, u: ArrayLike, v: ArrayLike, width: int) -> Floats:
        at = _arrays.columns(u=u, v=v)
        return self._evaluate(query, at, (*at.shape[:-1], width))

    def __call__(self, u: ArrayLike, v: ArrayLike) -> Floats:
        """The point at each pair of parameters, along a new last axis. They broadcast."""
        return self._at("point", u, v, 3)

    def derivative(self, u: ArrayLike, v: ArrayLike, order: tuple[int, int]) -> Floats:
        """The derivative taken `order[0]` times in `u` and `order[1]` times in `v`."""
        at = _arrays.columns(u=u, v=v)
        out = np.empty((*at.shape[:-1], 3))
        self._native.derivative({"order": order}, at, out)
        return out

    def normal(self, u: ArrayLike, v: ArrayLike) -> Floats:
        """The unit normal, along the cross product of the derivatives in `u` and `v`."""
        return self._at("normal", u, v, 3)

    def curvature(self, u: ArrayLike, v: ArrayLike) -> Floats:
        """The least and the greatest normal curvature, along a new last axis."""
        return self._at("curvature", u, v, 2)

    def closest(self, points: ArrayLike) -> Floats:
        """`u` and `v` of the surface's nearest point to each of these."""
        return self._closest(points, 2)

    def tessellate(self, tolerance: float | None = None) -> Mesh:
        """Triangles within a tolerance, by default 1/1000 of the surface's size."""
        return Mesh._unpack(self._native.sample({"tolerance": tolerance})["mesh"])

    def to_nurbs(
        self, *, max_degree: int | None = None, tolerance: float | None = None
    ) -> NurbsSurface:
        """The same surface with scalar weights. Matrices triple its degrees.

        Above `max_degree` it is approximated, by default within 1e-6 of its size. A triangle
        becomes a patch whose point at `(s, t)` is the triangle's at `(s, (1 - s) * t)`.
        """
        options = {"max_degree": max_degree, "tolerance": tolerance}
        return _nurbs.surface(self._native.to_nurbs(options))


class Surface(_Patch):
    """A matrix weighted NURBS surface on `points` of shape (rows, columns, 3).

    `u` runs from row to row, and `v` along a row. The weights are as a `Curve`'s, and so are
    `degree` and `closed`, given once or as a pair. `knots` is a pair.

    >>> x, y = np.meshgrid([0, 1, 2], [0, 1, 2], indexing="ij")
    >>> peak = (x == 1) * (y == 1) * 1.0
    >>> dome = mwr.Surface(np.dstack([x, y, peak]), normals=[0, 0, 1], mu=8 * peak)
    >>> dome(0.5, 0.5).round(12).tolist()
    [1.0, 1.0, 0.75]
    """

    def __init__(
        self,
        points: ArrayLike,
        *,
        normals: ArrayLike | None = None,
        mu: ArrayLike | None = None,
        omega: ArrayLike | None = None,
        weights: ArrayLike | None = None,
        degree: int | tuple[int, int] | None = None,
        knots: tuple[ArrayLike | None, ArrayLike | None] | None = None,
        closed: bool | tuple[bool, bool] = False,
    ) -> None:
        controls = _arrays.floats("points", points, ("rows", "columns", 3))
        pairs = [_arrays.pair(value) for value in (degree, knots, closed)]
        if any(len(pair) != 2 for pair in pairs):
            raise Error("degree, knots and closed must each have an entry for u and one for v")
        bases = list(map(_basis, controls.shape, *pairs))
        self._build(controls, bases, weights, normals, None, mu, omega)

    def _both(self, name: str) -> tuple[Any, Any]:
        return self._bases[0][name], self._bases[1][name]

    @property
    def degree(self) -> tuple[int, int]:
        return self._both("degree")

    @property
    def knots(self) -> tuple[Floats, Floats]:
        """As the constructor takes them."""
        u, v = self._both("knots")
        return _arrays.frozen(u), _arrays.frozen(v)

    @property
    def closed(self) -> tuple[bool, bool]:
        return self._both("closed")

    @property
    def domain(self) -> tuple[tuple[float, float], tuple[float, float]]:
        """The first and last parameter in each direction."""
        return self._both("domain")

    def grid(self, u: ArrayLike, v: ArrayLike) -> Floats:
        """The point of every `u` with every `v`, much faster than one by one."""
        us, vs = _arrays.floats("u", u, ("m",)), _arrays.floats("v", v, ("n",))
        out = np.empty((len(us), len(vs), 3))
        self._native.grid(us, vs, out)
        return out


class Triangle(_Patch):
    """A matrix weighted Bézier triangle, on `u >= 0`, `v >= 0` and `u + v <= 1`.

    `points` has shape (n, 3), in rows that shorten by one: the first runs from the corner (0, 0) to
    (0, 1), and the last is the corner (1, 0). The weights are as a `Curve`'s.

    >>> mwr.Triangle([[0, 0, 0], [0, 4, 0], [4, 0, 0]])(0.5, 0.25).tolist()
    [2.0, 1.0, 0.0]
    """

    def __init__(
        self,
        points: ArrayLike,
        *,
        normals: ArrayLike | None = None,
        mu: ArrayLike | None = None,
        omega: ArrayLike | None = None,
        weights: ArrayLike | None = None,
    ) -> None:
        controls = _arrays.floats("points", points, ("n", 3))
        self._build(controls, [], weights, normals, None, mu, omega)

    @property
    def degree(self) -> int:
        return int(self._facts["degree"])


def wrap(native: _core.Shape) -> Curve | Surface | Triangle:
    kinds: list[type[Curve | Surface | Triangle]] = [Triangle, Curve, Surface]
    return object.__new__(kinds[len(native.describe()["bases"])])._adopt(native)
