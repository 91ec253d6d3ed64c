"""Ordinary NURBS as plain arrays."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ._arrays import Floats


@dataclass(frozen=True, eq=False)
class _Nurbs:
    points: Floats
    """The control points, not multiplied by their weights."""

    weights: Floats
    """A number for each."""

    error: float
    """The largest distance from the shape that this came from: 0 if it is exact."""

    @property
    def homogeneous(self) -> Floats:
        """Each point times its weight, and then the weight."""
        weights = self.weights[..., None]
        return np.concatenate([self.points * weights, weights], axis=-1)


@dataclass(frozen=True, eq=False)
class NurbsCurve(_Nurbs):
    """A rational B-spline curve on clamped knots. `points` has shape (n, 2) or (n, 3)."""

    degree: int
    knots: Floats


@dataclass(frozen=True, eq=False)
class NurbsSurface(_Nurbs):
    """A rational B-spline surface on clamped knots. `points` has shape (rows, columns, 3)."""

    degree: tuple[int, int]
    knots: tuple[Floats, Floats]


def curve(packed: dict[str, Any]) -> NurbsCurve:
    [t], weights = packed["bases"], packed["weights"]
    points = packed["points"].reshape(len(weights), -1)
    return NurbsCurve(points, weights, packed["error"], t["degree"], t["knots"])


def surface(packed: dict[str, Any]) -> NurbsSurface:
    u, v = packed["bases"]
    weights = packed["weights"].reshape(u["count"], v["count"])
    points = packed["points"].reshape(*weights.shape, 3)
    degree, knots = (u["degree"], v["degree"]), (u["knots"], v["knots"])
    return NurbsSurface(points, weights, packed["error"], degree, knots)
