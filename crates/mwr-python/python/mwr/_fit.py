"""Curves and surfaces from measured points."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _core
from ._arrays import Floats
from ._drawable import Drawable
from ._errors import Error, check_degrees, missed, say
from ._shapes import Curve, Surface


@dataclass(eq=False, repr=False)
class Points(Drawable):
    """What a table of points holds.

    `points` has shape (n, 2) or (n, 3), or (rows, columns, 3) for a matrix of heights. `normals`
    and `tangents` have the same. If the file holds several curves, `parts` has each of them.
    """

    points: Floats
    normals: Floats | None = None
    tangents: Floats | None = None
    name: str | None = None
    parts: list[Points] = field(default_factory=list)

    def _pack(self) -> dict[str, Any]:
        points = _arrays.floats("points", self.points)
        points = _arrays.points(
            "points", points, ("rows", "columns") if points.ndim > 2 else ("n",)
        )
        packed: dict[str, Any] = {"planar": points.shape[-1] == 2}
        for name in ("points", "normals", "tangents"):
            rows = _arrays.optional_floats(name, getattr(self, name), points.shape)
            if rows is not None and packed["planar"]:
                rows = np.concatenate([rows, np.zeros_like(rows[..., :1])], axis=-1)
            packed[name] = rows
        return packed

    @classmethod
    def _unpack(cls, packed: dict[str, Any]) -> Points:
        def rows(name: str, part: slice) -> Any:
            if packed[name] is None:
                return None
            array = packed[name].reshape(*(packed["grid"] or [-1]), 3)
            return array[part, ..., : 2 if packed["planar"] else 3]

        def table(name: str | None, part: slice) -> Points:
            return cls(rows("points", part), rows("normals", part), rows("tangents", part), name)

        whole = table(packed["name"], slice(None))
        whole.parts = [table(name, slice(start, end)) for name, start, end in packed["parts"]]
        return whole

    def _subject(self) -> dict[str, Any]:
        return {"kind": "points", "points": self._pack(), "unit": None}

    def __repr__(self) -> str:
        return f"<mwr.Points: shape {np.shape(self.points)}, {len(self.parts) or 1} part(s)>"


@dataclass(frozen=True, eq=False)
class _Fit(Drawable):
    max_error: float
    """The largest distance from a point to the shape."""

    rms_error: float
    notes: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class CurveFit(_Fit):
    """The result of `fit_curve`. `write` and `render` take it as its curve."""

    curve: Curve

    outline_distance: float
    """The largest distance the other way, from the curve to the outline of the points."""

    def _subject(self) -> dict[str, Any]:
        return self.curve._subject()


@dataclass(frozen=True, eq=False)
class SurfaceFit(_Fit):
    """The result of `fit_surface`. `write` and `render` take it as its surface."""

    surface: Surface

    def _subject(self) -> dict[str, Any]:
        return self.surface._subject()


def _table(points: Any, normals: Any, tangents: Any) -> Points:
    table = points if isinstance(points, Points) else Points(points)
    if len(table.parts) > 1:
        raise Error(f"the points are of {len(table.parts)} curves; fit each of their `parts`")
    if normals is None and tangents is None:
        normals, tangents = table.normals, table.tangents
    return Points(table.points, normals, tangents, table.name)


def fit_curve(
    points: ArrayLike | Points,
    *,
    tolerance: float | None = None,
    degree: int = 3,
    closed: bool = False,
    normals: ArrayLike | None = None,
    tangents: ArrayLike | None = None,
    fair: int | None = None,
    fair_within: float | None = None,
    corner_angle: float | None = None,
    edges: Literal["auto", "sampled", "drawn", "straight"] = "auto",
) -> CurveFit:
    """Fits a curve to points in order. A tolerance that cannot be met is a `ToleranceError`.

    Args:
        points: An array of shape (n, 2) or (n, 3), or a table from `read`.
        tolerance: Choose few controls, keeping the points and the curve within this of each other.
            Without it, every point gets a control.
        closed: Join the last point to the first.
        normals, tangents: A direction for each point. By default they are estimated.
        fair: Smooth the points by this many rounds of resampling.
        fair_within: Smooth for as long as every point stays within this.
        corner_angle: Keep every turn of more degrees than this; 180 keeps none. By default the
            turns that stand out are kept.
        edges: What the edges between the points stand for.

    >>> x = np.linspace(0, 6, 600)
    >>> fit = mwr.fit_curve(np.column_stack([x, np.sin(x)]), tolerance=1e-3)
    >>> fit.max_error <= 1e-3, len(fit.curve.points) < 30
    (True, True)
    """
    check_degrees("corner_angle", corner_angle)
    options = locals() | {"degree": (degree, degree), "closed": (closed, closed)}
    table = _table(points, normals, tangents)
    table.points = _arrays.points("points", table.points, ("n",))
    done = _core.fit(table._pack(), options | {"grid": None, "sharp": False})
    curve = object.__new__(Curve)._adopt(*done["shapes"])
    curve.name, back = table.name, done["outline_distance"]
    fit = CurveFit(done["max_error"], done["rms_error"], say(done["notes"]), curve, back)
    if done["misses_tolerance"]:
        raise missed(tolerance, max(fit.max_error, back), fit)
    return fit


def fit_surface(
    points: ArrayLike | Points,
    *,
    tolerance: float | None = None,
    degree: int | tuple[int, int] = 3,
    closed: bool | tuple[bool, bool] | Literal["auto"] = False,
    normals: ArrayLike | None = None,
    fair: int | None = None,
    fair_within: float | None = None,
    sharp: bool = False,
) -> SurfaceFit:
    """Fits a surface to a grid of points. A tolerance that cannot be met is a `ToleranceError`.

    Args:
        points: An array of shape (rows, columns, 3), or a matrix of heights from `read`.
        degree: From row to row, and along a row.
        closed: Whether the grid wraps round in those directions. "auto" closes whichever lines end
            near their start.
        sharp: Weight the surface to keep its sharp edges.
        tolerance, normals, fair, fair_within: As for `fit_curve`.

    >>> x, y = np.meshgrid(np.linspace(0, 3, 30), np.linspace(0, 2, 20), indexing="ij")
    >>> fit = mwr.fit_surface(np.dstack([x, y, np.sin(x) * np.cos(y)]), tolerance=0.01)
    >>> fit.max_error <= 0.01, fit.surface.grid([0, 0.5, 1], [0, 1]).shape
    (True, (3, 2, 3))
    """
    options = locals() | {"degree": _arrays.pair(degree), "corner_angle": None, "edges": "auto"}
    options["closed"] = (
        None if isinstance(closed, str) and closed == "auto" else _arrays.pair(closed)
    )
    table = _table(points, normals, None)
    table.points = _arrays.floats("points", table.points, ("rows", "columns", 3))
    done = _core.fit(table._pack(), options | {"grid": table.points.shape[:2]})
    surface = object.__new__(Surface)._adopt(*done["shapes"])
    surface.name = table.name
    fit = SurfaceFit(done["max_error"], done["rms_error"], say(done["notes"]), surface)
    if done["misses_tolerance"]:
        raise missed(tolerance, fit.max_error, fit)
    return fit
