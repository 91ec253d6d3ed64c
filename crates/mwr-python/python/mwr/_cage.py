"""Subdivision cages, and their evaluator for animation."""

from __future__ import annotations

import copy
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _core, _nurbs, _polygons
from ._arrays import Floats, Indices
from ._drawable import Drawable
from ._errors import Error, check_degrees, say
from ._mesh import HasFaces, Mesh, Subdivided, as_mesh
from ._nurbs import NurbsSurface
from ._polygons import Faces, FacesLike

Scheme: TypeAlias = Literal[
    "auto", "catmull-clark", "loop", "doo-sabin", "butterfly", "bilinear", "b-spline", "non-uniform"
]
Weights: TypeAlias = Literal["auto", "normal", "planes", "gaussian", "none"] | ArrayLike
Boundary: TypeAlias = Literal["corner", "edge", "none"]
CreaseMethod: TypeAlias = Literal["uniform", "chaikin"]
TriangleRule: TypeAlias = Literal["standard", "smooth"]
UvRule: TypeAlias = Literal[
    "borders", "corners", "corners-plus1", "corners-plus2", "smooth", "linear"
]

# The arguments that shape a cage's surface, with their defaults.
SHAPING: dict[str, Any] = {
    "weights": "auto",
    "mu": None,
    "scheme": "auto",
    "degree": None,
    "boundary": None,
    "crease_angle": None,
    "crease_method": None,
    "triangle_rule": None,
    "pair_triangles": False,
    "weld": True,
}


def shaping(mesh: Mesh, arguments: dict[str, Any]) -> dict[str, Any]:
    """Those of the arguments. Weights that are matrices move into the mesh."""
    chosen = {name: arguments[name] for name in SHAPING}
    check_degrees("crease_angle", chosen["crease_angle"])
    if not isinstance(chosen["weights"], str):
        if chosen["mu"] is not None:
            raise Error("mu cannot be combined with weights that are matrices")
        mesh.weights = _arrays.floats("weights", chosen["weights"], (len(mesh.vertices), 3, 3))
        chosen["weights"] = "auto"
    return chosen


def refine(mesh: Mesh, options: dict[str, Any], said: tuple[str, ...] = ()) -> Subdivided:
    done = _core.subdivide(mesh._pack(), options)
    fine = Subdivided._unpack(done["mesh"], say(n for n in done["notes"] if n[0] not in said))
    fine.scheme, fine.volume_ratio = done["scheme"], done["volume_ratio"]
    return fine


class Cage(Drawable):
    """A mended mesh with a scheme and a weight for each vertex, which define a smooth surface.

    The arguments are those of `subdivide`. Besides, `normals` with `mu`, or `omega`, or both, give
    the weights `omega * (I + mu * n nᵀ)`. All three broadcast.

    >>> corners = np.vstack([np.eye(3), -np.eye(3)])
    >>> faces = [[0, 1, 2], [1, 3, 2], [3, 4, 2], [4, 0, 2]]
    >>> faces += [[1, 0, 5], [3, 1, 5], [4, 3, 5], [0, 4, 5]]
    >>> ball = mwr.Cage(corners, faces, normals=corners, mu=4)
    >>> ball(face=0, u=0, v=0).round(3).tolist()[0]
    0.795
    """

    def __init__(
        self,
        vertices: ArrayLike | HasFaces,
        faces: FacesLike | None = None,
        *,
        weights: Weights = "auto",
        normals: ArrayLike | None = None,
        mu: ArrayLike | None = None,
        omega: ArrayLike | None = None,
        scheme: Scheme = "auto",
        degree: int | None = None,
        boundary: Boundary | None = None,
        crease_angle: float | None = None,
        crease_method: CreaseMethod | None = None,
        triangle_rule: TriangleRule | None = None,
        pair_triangles: bool = False,
        weld: bool = True,
    ) -> None:
        if isinstance(vertices, Cage):
            raise Error("this is a cage already; give its mesh to shape it anew")
        mesh = copy.deepcopy(as_mesh(vertices, faces))
        if normals is not None or omega is not None:
            if isinstance(weights, str) and weights != "auto":
                raise Error(f"normals and omega cannot be combined with weights={weights!r}")
            matrices = None if isinstance(weights, str) else weights
            given = _arrays.weighting(mesh.vertices.shape, matrices, normals, None, mu, omega)
            weights, mu = _core.matrices(given).reshape(-1, 3, 3), None
        chosen = shaping(mesh, locals())
        mesh.weights = copy.copy(mesh.weights)
        self.__setstate__({"_source": mesh, "_shaping": chosen})
        self.notes = say(self._facts["notes"])
        """What was mended and chosen."""

    def __getstate__(self) -> dict[str, Any]:
        return {k: v for k, v in vars(self).items() if k not in ("_native", "_facts", "_mesh")}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._source: Mesh = state["_source"]
        self._shaping: dict[str, Any] = state["_shaping"]
        vars(self).update(state)
        self._native = _core.Cage(self._source._pack(), self._shaping)
        self._facts = self._native.describe()
        self._mesh = Mesh._unpack(self._facts.pop("mesh"))

    @property
    def mesh(self) -> Mesh:
        """A copy of the mended mesh, with its weights and creases."""
        return copy.deepcopy(self._mesh)

    @property
    def vertices(self) -> Floats:
        return _arrays.frozen(self._mesh.vertices.view())

    @property
    def faces(self) -> Faces:
        layout = _polygons.pack(self._mesh.faces)
        return _polygons.unpack(layout, _arrays.frozen(layout["indices"].view()))

    @property
    def weights(self) -> Floats:
        """The matrix of each vertex."""
        return _arrays.frozen(np.asarray(self._mesh.weights).view())

    @property
    def origins(self) -> Indices:
        """For each vertex, its index among those that were given."""
        return _arrays.frozen(self._facts["origins"])

    @property
    def scheme(self) -> str:
        return str(self._facts["scheme"])

    def _limit(
        self, query: str, face: ArrayLike, u: ArrayLike, v: ArrayLike, corner: ArrayLike | None
    ) -> Floats:
        corners = -1 if corner is None else _arrays.indices("corner", corner)
        at = _arrays.columns(face=_arrays.indices("face", face), corner=corners, u=u, v=v)
        out = np.empty((*at.shape[:-1], 3))
        self._native.evaluate(query, at, out)
        return out

    def __call__(
        self, face: ArrayLike, u: ArrayLike, v: ArrayLike, *, corner: ArrayLike | None = None
    ) -> Floats:
        """Points of the limit surface, along a new last axis. The arguments broadcast.

        (0, 0) is a face's first corner, (1, 0) its second and (0, 1) its last. Under Catmull-Clark
        a face that is not a quad needs a `corner`, and `u` and `v` run over the quad there.
        """
        return self._limit("point", face, u, v, corner)

    def normal(
        self, face: ArrayLike, u: ArrayLike, v: ArrayLike, *, corner: ArrayLike | None = None
    ) -> Floats:
        """Unit normals of the limit surface."""
        return self._limit("normal", face, u, v, corner)

    def subdivide(
        self,
        levels: int = 2,
        *,
        limit: bool = False,
        interpolate: bool = False,
        tolerance: float | None = None,
        uv: UvRule | None = None,
        normals: bool = True,
        keep_weights: bool = False,
    ) -> Subdivided:
        """As `mwr.subdivide`."""
        return refine(self._source, locals() | self._shaping, self.notes)

    def evaluator(self, levels: int = 2) -> Evaluator:
        """Prepares this many levels of subdivision for any pose."""
        return Evaluator(self, levels)

    def to_nurbs(
        self, *, max_degree: int | None = None, tolerance: float | None = None
    ) -> list[NurbsSurface]:
        """A Catmull-Clark surface as joined patches, by default within 1e-4 of its size."""
        subject = self._subject()
        options = subject | {"max_degree": max_degree, "tolerance": tolerance}
        done = _core.solid(subject["mesh"], options)
        say(note for note in done["notes"] if note[0] not in self.notes)
        return [_nurbs.surface(patch) for patch in done["patches"]]

    def _subject(self) -> dict[str, Any]:
        # With "auto", NURBS of triangles would follow Catmull-Clark's surface, which is not this.
        return self._source._subject() | self._shaping | {"scheme": self.scheme}

    def __repr__(self) -> str:
        counts = f"{len(self.vertices)} vertices, {len(self.faces)} faces"
        return f"<mwr.{type(self).__name__}: {self.scheme}, {counts}>"


class Evaluator:
    """A cage's subdivision with the topology done, for animation or optimisation.

    Its vertices are numbered as `subdivide` numbers them, so one result's UVs serve every pose.

    >>> pose = np.array([[0.0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]])
    >>> evaluator = mwr.Cage(pose, [[0, 1, 2, 3]]).evaluator(levels=3)
    >>> fine = np.empty((evaluator.vertex_count, 3))
    >>> for frame in range(3):
    ...     pose[0, 2] = frame
    ...     print(evaluator(pose, out=fine)[0].round(9) + 0)
    [0. 0. 0.]
    [0. 0. 1.]
    [0. 0. 2.]
    """

    def __init__(self, cage: Cage, levels: int = 2) -> None:
        if not isinstance(cage, Cage):
            raise Error(f"an evaluator needs a Cage, not {type(cage).__name__}")
        made = cage._native.evaluator({"levels": levels})
        self._cage, self._levels = cage, levels
        self._native: _core.Evaluator = made["evaluator"]
        self.faces = _polygons.unpack(made["faces"], made["faces"]["indices"])
        self.vertex_count: int = made["vertex_count"]

    def __call__(
        self, vertices: ArrayLike, weights: ArrayLike | None = None, *, out: Floats | None = None
    ) -> Floats:
        """The refined vertices of a pose, which is numbered as the vertices that `Cage` was given.

        Without `weights` (n, 3, 3), the cage's rule chooses them anew from the pose's geometry. A
        cage that was given its weights keeps them: they do not turn with the pose.
        """
        count = len(self._cage._source.vertices)
        pose = {
            "vertices": _arrays.floats("vertices", vertices, (count, 3)),
            "weights": _arrays.optional_floats("weights", weights, (count, 3, 3)),
        }
        out = self._room(out)
        self._native.evaluate(pose, out)
        return out

    def normals(self, vertices: ArrayLike, *, out: Floats | None = None) -> Floats:
        """The unit normal at each of the refined vertices."""
        refined = _arrays.floats("vertices", vertices, (self.vertex_count, 3))
        out = self._room(out)
        self._native.normals(refined, out)
        return out

    def _room(self, out: Floats | None) -> Floats:
        shape = (self.vertex_count, 3)
        if out is None:
            return np.empty(shape)
        fits = isinstance(out, np.ndarray) and out.dtype == np.float64 and out.shape == shape
        if not (fits and out.flags.carray):
            raise Error(f"out must be a writable, C-contiguous float64 array of shape {shape}")
        return out

    def __reduce__(self) -> tuple[Any, ...]:
        return Evaluator, (self._cage, self._levels)

    def __repr__(self) -> str:
        return f"<mwr.Evaluator: {self.vertex_count} vertices, {len(self.faces)} faces>"
