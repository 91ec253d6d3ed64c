"""Pictures, with no GPU."""

from __future__ import annotations

from typing import Literal

from . import _core
from ._cage import Cage
from ._errors import say
from ._files import Subject, pack


class Picture(bytes):
    """The bytes of a PNG file, which a notebook shows."""

    def _repr_png_(self) -> bytes:
        return bytes(self)

    def __repr__(self) -> str:
        return f"<mwr.Picture: PNG of {len(self)} bytes>"


def render(
    subject: Subject,
    *,
    size: tuple[int, int] = (640, 480),
    view: tuple[float, float] | None = None,
    up: Literal["y", "z"] = "y",
    color: Literal["shaded", "gaussian", "mean", "zebra"] = "shaded",
    controls: bool = False,
    comb: bool = False,
    edges: bool = False,
) -> Picture:
    """Draws whatever `write` takes. A cage is drawn over its surface.

    Args:
        size: The width and height in pixels.
        view: The camera's azimuth and elevation in degrees. By default a flat subject is seen face
            on, and any other from a corner.
        color: Shading, a curvature, or zebra stripes.
        controls: Show the controls and their normals. A mesh is then taken as a cage.
        comb: Show the curvature comb of curves.
        edges: Shade each face of a mesh flat, and draw its edges.

    >>> mwr.render(mwr.Curve([[0, 0], [1, 1], [2, 0]]), size=(64, 48), controls=True)[1:4]
    b'PNG'
    """
    controls = True if isinstance(subject, Cage) else controls
    done = _core.render(pack(subject), locals())
    say(note for note in done["notes"] if note[0] not in getattr(subject, "notes", ()))
    return Picture(done["png"])
