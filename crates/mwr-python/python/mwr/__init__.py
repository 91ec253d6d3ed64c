"""Matrix weighted rational curves, surfaces and subdivision on NumPy arrays.

>>> import mwr
>>> vertices = [[1, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]]
>>> faces = [[0, 1, 2], [0, 3, 1], [0, 2, 3], [1, 3, 2]]
>>> fine = mwr.smooth(vertices, faces, levels=2, crease_angle=180)
>>> fine.vertices.shape, fine.faces.shape
((34, 3), (64, 3))

`subdivide`, `smooth`, `reconstruct`, `fit_curve` and `fit_surface` are the jobs. `Curve`,
`Surface`, `Triangle` and `Cage` are shapes to evaluate. `read`, `write` and `render` take them all.
Angles are in degrees, and tolerances in the shape's own units.
"""

from . import _core
from ._cage import Cage, Evaluator
from ._errors import Error, Note, ToleranceError, Warning
from ._files import read, write
from ._fit import CurveFit, Points, SurfaceFit, fit_curve, fit_surface
from ._jobs import Reconstructed, reconstruct, smooth, subdivide
from ._mesh import Mesh, Subdivided
from ._nurbs import NurbsCurve, NurbsSurface
from ._picture import Picture, render
from ._polygons import Polygons
from ._shapes import Curve, Surface, Triangle

__version__: str = _core.VERSION

__all__ = [
    "Cage",
    "Curve",
    "CurveFit",
    "Error",
    "Evaluator",
    "Mesh",
    "Note",
    "NurbsCurve",
    "NurbsSurface",
    "Picture",
    "Points",
    "Polygons",
    "Reconstructed",
    "Subdivided",
    "Surface",
    "SurfaceFit",
    "ToleranceError",
    "Triangle",
    "Warning",
    "fit_curve",
    "fit_surface",
    "read",
    "reconstruct",
    "render",
    "smooth",
    "subdivide",
    "write",
]

# Tracebacks and pickles then give the public names, which outlive any change to these files.
for _name in __all__:
    globals()[_name].__module__ = __name__
