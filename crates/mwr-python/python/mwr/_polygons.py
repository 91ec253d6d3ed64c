"""Faces of one size, or of mixed sizes."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any, TypeAlias, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arrays
from ._arrays import Indices
from ._errors import Error


class Polygons(Sequence[Indices]):
    """Faces of mixed sizes: the `indices` of all their corners in a row, and each face's size.

    >>> faces = mwr.Polygons([0, 1, 2, 3, 0, 3, 4], sizes=[4, 3])
    >>> len(faces), faces[1].tolist()
    (2, [0, 3, 4])
    """

    def __init__(self, indices: ArrayLike, sizes: ArrayLike) -> None:
        self.indices = _arrays.indices("indices", indices, ("n",))
        self.sizes = _arrays.indices("sizes", sizes, ("m",))
        if (total := self.sizes.sum(dtype=np.int64)) != len(self.indices):
            raise Error(f"the sizes add up to {total}, but there are {len(self.indices)} indices")

    @cached_property
    def _starts(self) -> NDArray[np.int64]:
        return np.cumsum(self.sizes, dtype=np.int64) - self.sizes

    def __len__(self) -> int:
        return len(self.sizes)

    @overload
    def __getitem__(self, face: int) -> Indices: ...
    @overload
    def __getitem__(self, face: slice) -> list[Indices]: ...
    def __getitem__(self, face: int | slice) -> Indices | list[Indices]:
        if isinstance(face, slice):
            return [self[one] for one in range(len(self))[face]]
        return self.indices[self._starts[face] :][: self.sizes[face]]

    def tolist(self) -> list[list[int]]:
        """A list of indices for each face."""
        return [face.tolist() for face in self]

    def __repr__(self) -> str:
        return f"<mwr.Polygons: {len(self)} faces>"


Faces: TypeAlias = Indices | Polygons
FacesLike: TypeAlias = ArrayLike | Iterable[ArrayLike]


def coerce(name: str, value: Any) -> Faces:
    """An array with a row for each face if they are of one size, and otherwise `Polygons`."""
    if isinstance(value, Polygons):
        return Polygons(value.indices, value.sizes)
    if not hasattr(value, "__array__") or getattr(value, "dtype", None) == np.dtype(object):
        try:
            value = list(value)
            sizes = [len(face) for face in value]
        except TypeError:
            raise Error(f"{name} must have a list of indices for each face") from None
        if len(set(sizes)) > 1:
            corners = [index for face in value for index in face]
            return Polygons(_arrays.indices(f"the corners of {name}", corners, ("n",)), sizes)
        value = [list(face) for face in value]
    faces = _arrays.indices(name, value, ("m", "k"))
    return faces if len(faces) else faces.reshape(0, 3)


def pack(faces: Faces) -> dict[str, Any]:
    if isinstance(faces, Polygons):
        return {"indices": faces.indices, "sizes": faces.sizes, "size": None}
    return {"indices": faces, "sizes": None, "size": faces.shape[1]}


def unpack(layout: dict[str, Any], indices: Indices) -> Faces:
    if layout["sizes"] is None:
        return indices.reshape(-1, layout["size"])
    return Polygons(indices, layout["sizes"])


def are_alike(first: Faces, second: Faces) -> bool:
    """Whether they have the same number of corners, face by face."""
    if isinstance(first, np.ndarray) and isinstance(second, np.ndarray):
        return first.shape == second.shape
    return np.array_equal(_sizes(first), _sizes(second))


def _sizes(faces: Faces) -> Indices:
    if isinstance(faces, Polygons):
        return faces.sizes
    return np.full(len(faces), faces.shape[1], np.uint32)
