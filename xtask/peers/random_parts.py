"""Seeded random machine parts, meshed by OpenCASCADE coarsely and finely.

Usage: random_parts.py FOLDER FIRST_SEED COUNT

Each part is turned to a random direction. NAME.stl is an export at one of several coarsenesses, and
NAME.true.stl is fine enough to stand for the shape.
"""

import math
import sys
from collections.abc import Callable
from pathlib import Path
from random import Random
from typing import Any

from OCP.Bnd import Bnd_Box
from OCP.BRepAdaptor import BRepAdaptor_Curve
from OCP.BRepAlgoAPI import BRepAlgoAPI_Common, BRepAlgoAPI_Cut, BRepAlgoAPI_Fuse
from OCP.BRepBndLib import BRepBndLib
from OCP.BRepBuilderAPI import (
    BRepBuilderAPI_MakeEdge,
    BRepBuilderAPI_MakeFace,
    BRepBuilderAPI_MakePolygon,
    BRepBuilderAPI_MakeWire,
    BRepBuilderAPI_Transform,
)
from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.BRepFilletAPI import BRepFilletAPI_MakeChamfer, BRepFilletAPI_MakeFillet
from OCP.BRepMesh import BRepMesh_IncrementalMesh
from OCP.BRepOffsetAPI import BRepOffsetAPI_ThruSections
from OCP.BRepPrimAPI import (
    BRepPrimAPI_MakeBox,
    BRepPrimAPI_MakeCone,
    BRepPrimAPI_MakeCylinder,
    BRepPrimAPI_MakePrism,
    BRepPrimAPI_MakeRevol,
    BRepPrimAPI_MakeSphere,
    BRepPrimAPI_MakeTorus,
)
from OCP.BRepTools import BRepTools
from OCP.gp import gp_Ax1, gp_Ax2, gp_Dir, gp_Elips, gp_Pnt, gp_Trsf, gp_Vec
from OCP.StlAPI import StlAPI_Writer
from OCP.TopAbs import TopAbs_EDGE
from OCP.TopExp import TopExp_Explorer
from OCP.TopoDS import TopoDS

Shape = Any
Triple = tuple[float, float, float]

# The largest chord error over the part's size, and the largest angle in radians.
COARSENESSES = [(0.005, 0.8), (0.002, 0.5), (0.01, 1.0)]
FINE = (2e-5, 0.1)


def frame(at: Triple, along: Triple = (0, 0, 1)) -> Any:
    return gp_Ax2(gp_Pnt(*at), gp_Dir(*along))


def cylinder(radius: float, length: float, at: Triple, along: Triple = (0, 0, 1)) -> Shape:
    return BRepPrimAPI_MakeCylinder(frame(at, along), radius, length).Shape()


def box(x: float, y: float, z: float, at: Triple = (0, 0, 0)) -> Shape:
    return BRepPrimAPI_MakeBox(gp_Pnt(*at), x, y, z).Shape()


def polygon(points: list[Triple]) -> Shape:
    wire = BRepBuilderAPI_MakePolygon()
    for point in points:
        wire.Add(gp_Pnt(*point))
    wire.Close()
    return BRepBuilderAPI_MakeFace(wire.Wire()).Face()


def ellipse(major: float, minor: float, z: float) -> Shape:
    edge = BRepBuilderAPI_MakeEdge(gp_Elips(frame((0, 0, z)), major, minor)).Edge()
    return BRepBuilderAPI_MakeWire(edge).Wire()


def cut(shape: Shape, *tools: Shape) -> Shape:
    for tool in tools:
        shape = BRepAlgoAPI_Cut(shape, tool).Shape()
    return shape


def fuse(a: Shape, b: Shape) -> Shape:
    return BRepAlgoAPI_Fuse(a, b).Shape()


def ease(
    shape: Shape, size: float, pick: Callable[[Any, Any], bool], chamfer: bool = False
) -> Shape:
    """Fillets or chamfers the edges that `pick` chooses by their start and middle."""
    maker = (BRepFilletAPI_MakeChamfer if chamfer else BRepFilletAPI_MakeFillet)(shape)
    explorer = TopExp_Explorer(shape, TopAbs_EDGE)
    while explorer.More():
        edge = TopoDS.Edge(explorer.Current())
        curve = BRepAdaptor_Curve(edge)
        first, last = curve.FirstParameter(), curve.LastParameter()
        if pick(curve.Value(first), curve.Value((first + last) / 2)):
            maker.Add(size, edge)
        explorer.Next()
    return maker.Shape()


def at_height(z: float) -> Callable[[Any, Any], bool]:
    return lambda a, b: bool(abs(a.Z() - z) + abs(b.Z() - z) < 1e-6)


def upright(a: Any, b: Any) -> bool:
    return bool(abs(a.X() - b.X()) + abs(a.Y() - b.Y()) < 1e-6)


def shaft(r: Random) -> Shape:
    """Steps and tapers, with an eased end and a flat."""
    z, radius = 0.0, r.uniform(6, 12)
    profile: list[Triple] = [(0, 0, 0), (radius, 0, 0)]
    for _ in range(r.randint(2, 4)):
        z += r.uniform(8, 25)
        profile.append((radius, 0, z))
        radius = max(4.0, radius + r.choice([-1, 1]) * r.uniform(1.5, 4)) + r.uniform(0, 0.5)
        z += r.choice([0, r.uniform(3, 9)])
        profile.append((radius, 0, z))
    z += r.uniform(10, 20)
    face = polygon([*profile, (radius, 0, z), (0, 0, z)])
    shape = BRepPrimAPI_MakeRevol(face, gp_Ax1(gp_Pnt(), gp_Dir(0, 0, 1))).Shape()
    shape = ease(shape, r.uniform(0.8, 2.5), at_height(0), chamfer=r.random() < 0.5)
    return cut(shape, box(30, 60, 30, (radius * r.uniform(0.6, 0.9), -30, z - 7)))


def plate(r: Random) -> Shape:
    """Round corners, a pocket, and plain, countersunk and counterbored holes."""
    x, y, z = r.uniform(60, 120), r.uniform(40, 70), r.uniform(5, 14)
    shape = ease(box(x, y, z), r.uniform(3, 9), upright)
    if r.random() < 0.6:
        shape = ease(shape, r.uniform(0.8, 2), at_height(z), chamfer=r.random() < 0.4)
    shape = cut(shape, ease(box(x / 4, y / 3, z, (x * 3 / 8, y / 3, z / 2)), 3, upright))
    for u, v in [(0.2, 0.28), (0.2, 0.72), (0.8, 0.28), (0.8, 0.72)]:
        radius, (a, b) = r.uniform(1.2, 3.5), (u * x, v * y)
        shape = cut(shape, cylinder(radius, z, (a, b, 0)))
        sink = BRepPrimAPI_MakeCone(frame((a, b, z - 2)), radius, radius + 2, 2).Shape()
        shape = cut(shape, *r.choice([[], [sink], [cylinder(radius + 2, 2, (a, b, z - 2))]]))
    return shape


def block(r: Random) -> Shape:
    """Every edge filleted, and a slanted hole."""
    x, y, z = r.uniform(30, 80), r.uniform(25, 50), r.uniform(15, 30)
    shape = ease(box(x, y, z), r.uniform(1.5, 6), lambda a, b: True)
    along = (r.uniform(-0.3, 0.3), r.uniform(-0.1, 0.1), 1)
    return cut(shape, cylinder(r.uniform(2, 4), 2 * z, (x / 2, y / 2, -z / 3), along))


def branch(r: Random) -> Shape:
    """Two pipes that meet at a slant."""
    main, along = r.uniform(8, 14), (1, 0, r.uniform(-0.7, 0.7))
    side, at = main * r.uniform(0.45, 0.85), (0, 0, 35)
    shape = fuse(cylinder(main, 70, (0, 0, 0)), cylinder(side, 35, at, along))
    return cut(shape, cylinder(main * 0.75, 70, (0, 0, 0)), cylinder(side * 0.7, 35, at, along))


def flange(r: Random) -> Shape:
    """A hub filleted into a disc, with a bolt circle and a cross hole."""
    disc, hub, thick, count = r.uniform(30, 45), r.uniform(9, 15), r.uniform(4, 9), r.randint(3, 7)
    shape = fuse(cylinder(disc, thick, (0, 0, 0)), cylinder(hub, 32, (0, 0, 0)))
    shape = ease(shape, r.uniform(1.5, 5), lambda a, b: at_height(thick)(a, b) and abs(a.X()) < 20)
    turns = [2 * math.pi * k / count for k in range(count)]
    bolts = [((disc - 6) * math.cos(t), (disc - 6) * math.sin(t), 0.0) for t in turns]
    cross = cylinder(r.uniform(1.5, 3), 60, (-30, 0, 23), (1, 0, 0))
    return cut(
        shape, cylinder(hub * 0.6, 32, (0, 0, 0)), cross, *[cylinder(2.5, 9, b) for b in bolts]
    )


def bend(r: Random) -> Shape:
    """A bent pipe with a straight end."""
    major, minor, turn = r.uniform(18, 40), r.uniform(5, 10), r.uniform(0.8, 2.8)

    def solid(radius: float) -> Shape:
        straight = cylinder(radius, 25, (major, 0, 0), (0, -1, 0))
        return fuse(BRepPrimAPI_MakeTorus(major, radius, turn).Shape(), straight)

    return cut(solid(minor), solid(minor * 0.75))


def ball(r: Random) -> Shape:
    """A bored ball on a cone."""
    radius = r.uniform(10, 16)
    stem = BRepPrimAPI_MakeCone(r.uniform(8, 12), r.uniform(3, 5), 30).Shape()
    shape = fuse(stem, BRepPrimAPI_MakeSphere(gp_Pnt(0, 0, 32), radius).Shape())
    return cut(shape, cylinder(radius * r.uniform(0.2, 0.4), 60, (0, -30, 34), (0, 1, 0)))


def bolt(r: Random) -> Shape:
    """A turned prism for a head, on a shank."""
    sides, radius, thick = r.choice([4, 6, 6, 8]), r.uniform(9, 14), r.uniform(6, 9)
    turns = [2 * math.pi * k / sides for k in range(sides)]
    face = polygon([(radius * math.cos(t), radius * math.sin(t), 0) for t in turns])
    head = BRepPrimAPI_MakePrism(face, gp_Vec(0, 0, thick)).Shape()
    top = 0.93 * radius * math.cos(math.pi / sides)
    cone = BRepPrimAPI_MakeCone(top + thick * r.uniform(1.2, 2.5), top, thick).Shape()
    shank = ease(cylinder(radius * 0.5, 25, (0, 0, -25)), 0.8, at_height(-25), chamfer=True)
    return fuse(BRepAlgoAPI_Common(head, cone).Shape(), shank)


def cam(r: Random) -> Shape:
    """An extruded ellipse with a bore: none of its side is a circle."""
    face = BRepBuilderAPI_MakeFace(ellipse(r.uniform(22, 35), r.uniform(12, 20), 0)).Face()
    shape = BRepPrimAPI_MakePrism(face, gp_Vec(0, 0, r.uniform(6, 30))).Shape()
    return cut(shape, cylinder(r.uniform(3, 6), 30, (r.uniform(-8, 8), 0, 0)))


def loft(r: Random) -> Shape:
    """A B-spline skin over ellipses."""
    maker = BRepOffsetAPI_ThruSections(True)
    for z in (0, 20, 40, 60):
        major = r.uniform(12, 20)
        maker.AddWire(ellipse(major, major * r.uniform(0.6, 0.9), z))
    return maker.Shape()


def blend(r: Random) -> Shape:
    """A boss on a cylinder, with a free-form fillet between them."""
    main = r.uniform(11, 15)
    boss = cylinder(main * r.uniform(0.35, 0.55), 28, (0, 0, 25), (-1, 0, 0))

    def is_joint(a: Any, b: Any) -> bool:
        return all(
            abs(math.hypot(p.X(), p.Y()) - main) < 1e-3 and p.X() < 0 < p.Z() < 50 for p in (a, b)
        )

    return ease(fuse(cylinder(main, 50, (0, 0, 0)), boss), r.uniform(1.5, 3), is_joint)


FAMILIES = [shaft, plate, block, branch, flange, bend, ball, bolt, cam, loft, blend]


def export(shape: Shape, size: float, coarseness: tuple[float, float], path: Path) -> None:
    BRepTools.Clean_s(shape)
    BRepMesh_IncrementalMesh(shape, coarseness[0] * size, False, coarseness[1], False)
    writer = StlAPI_Writer()
    writer.ASCIIMode = False
    writer.Write(shape, str(path))


def main() -> None:
    folder, first, count = Path(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3])
    for seed in range(first, first + count):
        r, family = Random(seed), FAMILIES[seed % len(FAMILIES)]
        shape = family(r)
        if not BRepCheck_Analyzer(shape).IsValid():
            raise SystemExit(f"OpenCASCADE could not make the {family.__name__} of seed {seed}")
        bounds, turn = Bnd_Box(), gp_Trsf()
        BRepBndLib.Add_s(shape, bounds)
        axis = gp_Dir(*(r.gauss(0, 1) for _ in range(3)))
        turn.SetRotation(gp_Ax1(gp_Pnt(), axis), r.uniform(0, 2 * math.pi))
        shape = BRepBuilderAPI_Transform(shape, turn, True).Shape()
        size, name = math.sqrt(bounds.SquareExtent()), f"{family.__name__}-{seed}"
        export(shape, size, COARSENESSES[seed % len(COARSENESSES)], folder / f"{name}.stl")
        export(shape, size, FINE, folder / f"{name}.true.stl")


if __name__ == "__main__":
    main()
