"""A mesh as plain arrays."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any, Literal, Protocol, TypeAlias, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _core, _polygons
from ._arrays import Floats
from ._drawable import Drawable
from ._errors import Error
from ._polygons import Faces, FacesLike

Unit: TypeAlias = Literal["um", "mm", "cm", "m", "in", "ft"]
_M = TypeVar("_M", bound="Mesh")

# The attributes that may have their own index for each corner, and the width of their rows.
_CHANNELS = {"normal": 3, "uv": 2, "color": 4}

# Sharpness from this up never decays, as in OpenSubdiv.
_INFINITELY_SHARP = 10.0


class HasFaces(Protocol):
    """A mesh of another library, such as trimesh."""

    @property
    def vertices(self) -> Any: ...
    @property
    def faces(self) -> Any: ...


class Mesh(Drawable):
    """Vertices and faces, with whatever else a job carries along. Any attribute may be changed.

    `vertices` has shape (n, 3). `faces` is (m, k), or `Polygons` if their sizes are mixed. With no
    faces it is a cloud of points.

    `normals`, `uvs` and `colors` (RGB or RGBA, from 0 to 1) have a row for each vertex. At seams
    they have any number of rows, and `normal_indices`, `uv_indices` or `color_indices`, laid out
    as `faces`, says which row each corner takes. `fields` names further arrays with a number or a
    row for each vertex, which are blended as colours are.

    `creases` (c, 2) are sharp edges and `corners` sharp vertices. Their sharpness is one number or
    one each, from 0 to 10, which is infinite. `weights` (n, 3, 3) are those of a cage.

    A mesh from a file also keeps its groups, materials and tags, for jobs and for `write`.

    >>> square = [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]]
    >>> mesh = mwr.Mesh(square, [[0, 1, 2, 3]], fields={"heat": [0, 0, 8, 8]})
    >>> float(mwr.subdivide(mesh, levels=1).fields["heat"][-1])
    4.0
    """

    notes: tuple[str, ...] = ()
    """What the job or reader that made this mesh warned of."""

    def __init__(
        self,
        vertices: ArrayLike,
        faces: FacesLike = (),
        *,
        normals: ArrayLike | None = None,
        normal_indices: FacesLike | None = None,
        uvs: ArrayLike | None = None,
        uv_indices: FacesLike | None = None,
        colors: ArrayLike | None = None,
        color_indices: FacesLike | None = None,
        fields: Mapping[str, ArrayLike] | None = None,
        creases: ArrayLike = (),
        crease_sharpness: ArrayLike = _INFINITELY_SHARP,
        corners: ArrayLike = (),
        corner_sharpness: ArrayLike = _INFINITELY_SHARP,
        weights: ArrayLike | None = None,
        unit: Unit | None = None,
    ) -> None:
        self.vertices = _arrays.floats("vertices", vertices, ("n", 3))
        self.faces = _polygons.coerce("faces", faces)
        self.normals, self.normal_indices = self._channel("normal", normals, normal_indices)
        self.uvs, self.uv_indices = self._channel("uv", uvs, uv_indices)
        self.colors, self.color_indices = self._channel("color", _rgba(colors), color_indices)
        if not isinstance(fields, Mapping | None):
            raise Error("fields must be a dict of arrays")
        self.fields = {name: self._field(name, rows) for name, rows in (fields or {}).items()}
        self.creases = _arrays.indices("creases", creases, ("c", 2))
        self.crease_sharpness = _sharpness("crease_sharpness", crease_sharpness, len(self.creases))
        self.corners = _arrays.indices("corners", corners, ("c",))
        self.corner_sharpness = _sharpness("corner_sharpness", corner_sharpness, len(self.corners))
        self.weights = _arrays.optional_floats("weights", weights, (len(self.vertices), 3, 3))
        self.unit = unit
        self._extras: dict[str, Any] | None = None
        self._other_fields: list[dict[str, Any]] = []

    def _channel(
        self, noun: str, values: object, corners: FacesLike | None
    ) -> tuple[Floats | None, Faces | None]:
        name, width = f"{noun}s", _CHANNELS[noun]
        if values is None or corners is None:
            return _arrays.optional_floats(name, values, (len(self.vertices), width)), None
        indices = _polygons.coerce(f"{noun}_indices", corners)
        if not _polygons.are_alike(indices, self.faces):
            raise Error(f"{noun}_indices must have an index for each corner of each face")
        return _arrays.floats(name, values, ("k", width)), indices

    def _field(self, name: str, rows: ArrayLike) -> Floats:
        array = _arrays.floats(f"the field {name!r}", rows)
        shape = (len(self.vertices), "k")[: 2 if array.ndim > 1 else 1]
        return _arrays.floats(f"the field {name!r}", array, shape)

    def triangulated(self) -> Mesh:
        """The same vertices and attributes, with every face cut into triangles.

        >>> dart = mwr.Mesh([[0, 0, 0], [2, 1, 0], [0, 2, 0], [1, 1, 0]], [[0, 1, 2, 3]])
        >>> dart.triangulated().faces.shape
        (2, 3)
        """
        return Mesh._unpack(_core.triangulate(self._pack()))

    def _checked(self) -> Mesh:
        """A mesh on the same arrays, whatever has been assigned to this one since it was made."""
        mesh = Mesh(**{name: getattr(self, name) for name in _ARGUMENTS})
        mesh._extras, mesh._other_fields = self._extras, self._other_fields
        return mesh

    def _pack(self) -> dict[str, Any]:
        mesh = self._checked()
        packed = vars(mesh) | _polygons.pack(mesh.faces)
        packed["extras"] = mesh._extras
        for name in (f"{noun}_indices" for noun in _CHANNELS):
            if packed[name] is not None:
                packed[name] = _polygons.pack(packed[name])["indices"]
        plain = {"kind": "blended", "domain": "vertex", "indices": None}
        packed["fields"] = mesh._other_fields + [
            plain | {"name": name, "values": rows, "width": math.prod(rows.shape[1:])}
            for name, rows in mesh.fields.items()
        ]
        return packed

    @classmethod
    def _unpack(cls: type[_M], packed: dict[str, Any], notes: tuple[str, ...] = ()) -> _M:
        rows = {f"{noun}s": (width,) for noun, width in _CHANNELS.items()}
        for name, row in (rows | {"vertices": (3,), "creases": (2,), "weights": (3, 3)}).items():
            if packed[name] is not None:
                packed[name] = packed[name].reshape(-1, *row)
        for name in (f"{noun}_indices" for noun in _CHANNELS):
            if packed[name] is not None:
                packed[name] = _polygons.unpack(packed, packed[name])
        packed["faces"] = _polygons.unpack(packed, packed["indices"])
        plain: dict[str, Floats] = {}
        others = []
        for field in packed["fields"]:
            name, values, width = field["name"], field["values"], field["width"]
            if (field["kind"], field["domain"]) == ("blended", "vertex") and name not in plain:
                plain[name] = values if width == 1 else values.reshape(-1, width)
            else:
                others.append(field)
        packed["fields"] = plain
        mesh = cls(**{name: packed[name] for name in _ARGUMENTS})
        mesh._extras, mesh._other_fields, mesh.notes = packed["extras"], others, notes
        return mesh

    def _subject(self) -> dict[str, Any]:
        return {"kind": "mesh", "mesh": self._pack(), "unit": self.unit}

    def __repr__(self) -> str:
        counts = f"{len(self.vertices)} vertices, {len(self.faces)} faces"
        return f"<mwr.{type(self).__name__}: {counts}>"


_ARGUMENTS = ["vertices", "faces", *(Mesh.__init__.__kwdefaults__ or ())]


class Subdivided(Mesh):
    """The result of `subdivide`."""

    scheme: str
    """The scheme that was used."""

    volume_ratio: float | None
    """Its volume over the cage's, if that is closed."""


def _rgba(colors: ArrayLike | None) -> Floats | None:
    if colors is None:
        return None
    array = _arrays.numeric("colors", colors, ("n", "3 or 4"))
    rows = _arrays.floats("colors", array / 255 if array.dtype == np.uint8 else array)
    return np.column_stack([rows, np.ones(len(rows))]) if rows.shape[1] == 3 else rows


def _sharpness(name: str, value: ArrayLike, count: int) -> Floats:
    # A copy, since a broadcast is read-only.
    return np.minimum(_arrays.spread(name, value, (count,)), _INFINITELY_SHARP)


def as_mesh(vertices: ArrayLike | HasFaces, faces: FacesLike | None) -> Mesh:
    """The first two arguments of a job, as a mesh that the job may assign to."""
    given: Any = vertices
    if faces is not None:
        return Mesh(given, faces)
    if isinstance(given, Mesh):
        return given._checked()
    if isinstance(given, Drawable) and isinstance(mesh := getattr(given, "mesh", None), Mesh):
        return mesh
    if hasattr(given, "vertices") and hasattr(given, "faces"):
        return Mesh(given.vertices, given.faces)
    raise Error(f"give vertices and faces, or a mesh, not one {type(given).__name__}")
