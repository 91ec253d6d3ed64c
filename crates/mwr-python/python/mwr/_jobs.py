"""The jobs on meshes."""

from __future__ import annotations

from typing import Literal

from numpy.typing import ArrayLike

from . import _core
from ._cage import (
    SHAPING,
    Boundary,
    Cage,
    CreaseMethod,
    Scheme,
    TriangleRule,
    UvRule,
    Weights,
    refine,
    shaping,
)
from ._errors import Error, check_degrees, missed, say
from ._mesh import HasFaces, Mesh, Subdivided, as_mesh
from ._polygons import FacesLike


def subdivide(
    vertices: ArrayLike | HasFaces,
    faces: FacesLike | None = None,
    levels: int = 2,
    *,
    weights: Weights = "auto",
    mu: float | None = None,
    scheme: Scheme = "auto",
    degree: int | None = None,
    boundary: Boundary | None = None,
    crease_angle: float | None = None,
    crease_method: CreaseMethod | None = None,
    triangle_rule: TriangleRule | None = None,
    pair_triangles: bool = False,
    weld: bool = True,
    limit: bool = False,
    interpolate: bool = False,
    tolerance: float | None = None,
    uv: UvRule | None = None,
    normals: bool = True,
    keep_weights: bool = False,
) -> Subdivided:
    """Mends a cage and subdivides it. Each level makes four times the faces.

    Args:
        vertices: An array of shape (n, 3). Or, with no `faces`, a `Mesh`, a `Cage`, or anything
            that has `vertices` and `faces`.
        faces: Indices from 0, as an array or as lists of any lengths.
        weights: A rule, or matrices of shape (n, 3, 3). "auto" takes a mesh's own if it has any,
            and "none" is classical subdivision.
        mu: One μ for every vertex, above -1, in place of the rule's choice.
        scheme: "auto" is Loop for triangles, and Catmull-Clark for any other faces.
        degree: That of the "b-spline" scheme.
        boundary: What becomes of a border's corners. By default they stay.
        crease_angle: Keep edges sharp where their faces differ by more degrees than this.
        crease_method: How sharpness decays.
        triangle_rule: How Catmull-Clark treats triangles.
        pair_triangles: Recover the quads of a triangulated cage first.
        weld: Join seams and T-junctions.
        limit: Put the vertices on the limit surface, with its normals.
        interpolate: Make the limit surface pass through the cage's vertices, within `tolerance`.
        uv: How texture coordinates are refined.
        normals: Give the result normals.
        keep_weights: Give the result weights, so that subdividing it continues this surface.

    >>> cube = [[x, y, z] for x in (0, 1) for y in (0, 1) for z in (0, 1)]
    >>> faces = [[0, 1, 3, 2], [4, 6, 7, 5], [0, 4, 5, 1], [2, 3, 7, 6], [0, 2, 6, 4], [1, 5, 7, 3]]
    >>> fine = mwr.subdivide(cube, faces, levels=2)
    >>> fine.vertices.shape, fine.faces.shape, fine.scheme
    ((98, 3), (96, 4), 'catmull-clark')
    """
    arguments = dict(locals())
    if isinstance(vertices, Cage) and faces is None:
        for name, default in SHAPING.items():
            if type(arguments[name]) is not type(default) or arguments[name] != default:
                raise Error(f"{name} cannot be combined with a Cage, which has its own")
        return refine(vertices._source, arguments | vertices._shaping, vertices.notes)
    mesh = as_mesh(vertices, faces)
    return refine(mesh, arguments | shaping(mesh, arguments))


def smooth(
    vertices: ArrayLike | HasFaces,
    faces: FacesLike | None = None,
    levels: int | None = None,
    *,
    tolerance: float | None = None,
    crease_angle: float | None = None,
    weld: bool = True,
) -> Mesh:
    """Takes a mesh as samples of a shape: round where it was round, and sharp where it was sharp.

    Args:
        vertices, faces: As for `subdivide`.
        levels: Cut each curved edge into 2**levels pieces, in place of a tolerance.
        tolerance: How far the triangles may lie from the shape. The default is 1e-4 of its size.
        crease_angle: Keep the edges that turn by more degrees than this, and round all others. By
            default the shape and its normals decide.
        weld: Join seams and T-junctions.

    >>> ring = np.exp(2j * np.pi * np.arange(12) / 12)
    >>> tube = [[p.real, p.imag, z] for z in (0, 1) for p in ring]
    >>> faces = [[k, (k + 1) % 12, (k + 1) % 12 + 12, k + 12] for k in range(12)]
    >>> x, y, z = mwr.smooth(tube, faces, levels=2).vertices.T
    >>> len(x) > 48, np.allclose(np.hypot(x, y), 1)
    (True, True)
    """
    check_degrees("crease_angle", crease_angle)
    done = _core.smooth(as_mesh(vertices, faces)._pack(), locals())
    return Mesh._unpack(done["mesh"], say(done["notes"]))


class Reconstructed(Cage):
    """The result of `reconstruct`: a cage, and how far its limit surface is from the scan."""

    max_error: float
    """The largest distance, both ways."""

    rms_error: float

    tolerance: float | None
    """The one that was asked for, or the default if nothing else was."""


def reconstruct(
    vertices: ArrayLike | HasFaces,
    faces: FacesLike | None = None,
    *,
    tolerance: float | None = None,
    max_faces: int | None = None,
    cage: HasFaces | None = None,
    scheme: Literal["catmull-clark", "loop"] = "catmull-clark",
    weights: Literal["auto", "none"] = "auto",
    crease_angle: float | None = None,
    fill_holes: float | None = None,
) -> Reconstructed:
    """Fits a small cage to a dense mesh. A tolerance that cannot be met is a `ToleranceError`.

    Args:
        vertices, faces: As for `subdivide`.
        tolerance: The largest distance allowed, both ways. The default is 0.3% of the size.
        max_faces: Instead, make the closest cage of at most this many faces.
        cage: A mesh that roughly follows the scan, to be fitted in place of making one.
        scheme: Quads, which can become NURBS, or triangles.
        weights: With "none" the cage is classical.
        crease_angle: Keep every edge sharp that turns by more degrees than this. By default only
            long, clean lines are.
        fill_holes: Fill holes up to this wide. The default is 2% of the size.

    >>> x, y = np.mgrid[:6, :6].reshape(2, -1) / 5
    >>> faces = [[k, k + 6, k + 7, k + 1] for k in range(29) if k % 6 < 5]
    >>> saddle = np.column_stack([x, y, 0.3 * x * y])
    >>> cage = mwr.reconstruct(saddle, faces, max_faces=4, scheme="loop")
    >>> len(cage.faces) <= 4, cage.max_error < 0.05
    (True, True)
    """
    check_degrees("crease_angle", crease_angle)
    options = locals() | {"cage": None if cage is None else as_mesh(cage, None)._pack()}
    done = _core.reconstruct(as_mesh(vertices, faces)._pack(), options)
    notes = say(done["notes"])
    mesh = Mesh._unpack(done["mesh"])
    made = Reconstructed(mesh, scheme=done["scheme"], boundary=done["boundary"], weld=False)
    made.max_error, made.rms_error = done["max_error"], done["rms_error"]
    made.tolerance, made.notes = done["tolerance"], notes + made.notes
    if done["misses_tolerance"]:
        raise missed(made.tolerance, made.max_error, made)
    return made
