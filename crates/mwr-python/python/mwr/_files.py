"""Reading and writing every format."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import Any, TypeAlias

from . import _core
from ._cage import SHAPING, Cage
from ._drawable import Drawable
from ._errors import Error, say
from ._fit import Points
from ._mesh import HasFaces, Mesh, Unit, as_mesh
from ._shapes import Curve, Surface, Triangle, wrap

Subject: TypeAlias = Drawable | HasFaces | Iterable[Drawable]

# A cage is written to these as its mesh, and to the others as its surface.
_MESH_FORMATS = (".obj", ".ply", ".stl", ".off", ".glb", ".gltf", ".3mf")


def read(
    path: str | os.PathLike[str], *, columns: str | None = None, heights: bool = False
) -> Mesh | list[Curve | Surface | Triangle] | Points:
    """Reads a file by its extension. A mesh is as the file has it, faults included.

    A `Mesh` comes from .obj, .ply, .stl, .off, .glb, .gltf and .3mf, with a scene flattened into
    one. A list of shapes comes from .json, .iges, .dxf, .svg and free-form .obj. `Points` come from
    .csv, .tsv, .txt, .xyz and .dat.

    Args:
        columns: Those of a table to use, by name or by number from 1, as in "east,north".
        heights: Take a table as a matrix of heights, even if it does not look like one.

    >>> mwr.write("line.json", mwr.Curve([[0, 0], [3, 4]]))
    >>> mwr.read("line.json")
    [<mwr.Curve: degree 1, 2 controls>]
    """
    found = _core.read(locals())
    notes = say(found["notes"])
    if "mesh" in found:
        return Mesh._unpack(found["mesh"], notes)
    if "points" in found:
        return Points._unpack(found["points"])
    shapes = []
    for native, name, layer in found["shapes"]:
        shapes.append(shape := wrap(native))
        shape.name, shape.layer, shape.unit = name, layer, found["unit"]
    return shapes


def write(
    path: str | os.PathLike[str],
    subject: Subject,
    *,
    tolerance: float | None = None,
    max_degree: int | None = None,
    unit: Unit | None = None,
    text: bool = False,
) -> None:
    """Writes a file by its extension, whole or not at all, and warns of what it cannot hold.

    A mesh or cage goes to a mesh format as it is; only .ply holds weights. To .step, .iges or .json
    it goes as the NURBS of its Catmull-Clark surface. A shape, or a list of them, goes to .json
    exactly, to .step, .iges, .dxf, .svg or .obj as ordinary NURBS, and to .csv or another mesh
    format as samples.

    Args:
        tolerance: How far NURBS or samples may stray, where they cannot be exact.
        max_degree: Approximate NURBS whose exact degree is higher.
        unit: The one that the file declares, by default the subject's own. Nothing is scaled.
        text: Write PLY or STL as text.

    >>> mwr.write("wedge.stl", mwr.Mesh([[0, 0, 0], [4, 0, 0], [0, 3, 0]], [[0, 1, 2]]))
    >>> mwr.read("wedge.stl")
    <mwr.Mesh: 3 vertices, 1 faces>
    """
    options, said = dict(locals()), getattr(subject, "notes", ())
    if not isinstance(path, str | os.PathLike):
        raise Error(f"the path comes first, and must be a str or a Path, not {type(path).__name__}")
    if isinstance(subject, Cage) and str(os.fspath(path)).lower().endswith(_MESH_FORMATS):
        if not subject._facts["is_usual_scheme"]:
            say([(f"{path}: a file cannot hold the cage's scheme, {subject.scheme}", True)])
        subject = subject.mesh
    packed = pack(subject)
    notes = _core.write(packed, options | {"unit": packed["unit"] if unit is None else unit})
    say(note for note in notes if note[0] not in said)


def pack(subject: Any) -> dict[str, Any]:
    """Anything that can be written or drawn, with the options that shape it if it is a cage."""
    if isinstance(subject, Drawable):
        return SHAPING | subject._subject()
    if hasattr(subject, "vertices"):
        return SHAPING | as_mesh(subject, None)._subject()
    items = subject if isinstance(subject, Iterable) else [subject]
    parts = [item._subject() if isinstance(item, Drawable) else {} for item in items]
    if any(part.get("kind") != "shapes" for part in parts):
        raise Error("the subject must be a mesh, a cage, points, a shape or a list of shapes")
    # A shape made here has no unit, and goes with any.
    if len(units := {part["unit"] for part in parts} - {None}) > 1:
        raise Error(f"the shapes have different units: {', '.join(sorted(units))}")
    shapes = [shape for part in parts for shape in part["shapes"]]
    return SHAPING | {"kind": "shapes", "shapes": shapes, "unit": next(iter(units), None)}
