"""Writes IGES with OpenCASCADE and DXF with ezdxf, and lists points that lie on each shape.

The arguments are a folder to write in, and a folder of drawings whose points are listed too.
"""

import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import ezdxf.filemanagement
from ezdxf.math import ConstructionEllipse, rational_bspline_from_arc
from OCP.BRep import BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Curve, BRepAdaptor_Surface
from OCP.BRepBuilderAPI import (
    BRepBuilderAPI_MakeEdge,
    BRepBuilderAPI_MakeFace,
    BRepBuilderAPI_MakeWire,
)
from OCP.BRepBuilderAPI import BRepBuilderAPI_NurbsConvert as NurbsConvert
from OCP.BRepPrimAPI import BRepPrimAPI_MakeSphere, BRepPrimAPI_MakeTorus
from OCP.gp import gp_Ax1, gp_Ax2, gp_Circ, gp_Dir, gp_Elips, gp_Hypr, gp_Parab, gp_Pnt, gp_Trsf
from OCP.IGESControl import IGESControl_Reader, IGESControl_Writer
from OCP.Message import Message, Message_Fail
from OCP.TopAbs import TopAbs_EDGE, TopAbs_FACE
from OCP.TopExp import TopExp_Explorer
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS

Points = list[tuple[float, ...]]

BULGES = [(0, 0, 0), (4, 0, 1), (4, 3, -0.3), (1, 5, 2.5), (0, 3, 0)]
TILTED = {"extrusion": (1, -2, 2)}


def steps(start: float, end: float, count: int) -> list[float]:
    return [start + (end - start) * k / count for k in range(count)] + [end]


def first(shape: Any, kind: Any) -> Any:
    return TopExp_Explorer(shape, kind).Current()


def points_on(shape: Any) -> Points:
    if shape.ShapeType() == TopAbs_EDGE:
        edge = BRepAdaptor_Curve(TopoDS.Edge(shape))
        return [
            edge.Value(t).Coord() for t in steps(edge.FirstParameter(), edge.LastParameter(), 29)
        ]
    face = BRepAdaptor_Surface(TopoDS.Face(shape))
    us = steps(face.FirstUParameter(), face.LastUParameter(), 7)
    vs = steps(face.FirstVParameter(), face.LastVParameter(), 7)
    return [face.Value(u, v).Coord() for u in us for v in vs]


def write_iges(folder: Path) -> list[dict[str, Any]]:
    def reopened(name: str, kind: Any) -> Any:
        reader = IGESControl_Reader()
        reader.ReadFile(str(folder / name))
        reader.TransferRoots()
        return first(reader.OneShape(), kind)

    def nurbs(maker: Any, kind: Any) -> Any:
        return first(NurbsConvert(maker.Shape()).Shape(), kind)

    frame = gp_Ax2(gp_Pnt(1, 2, 3), gp_Dir(1, 1, 1))
    circle, ellipse = gp_Circ(frame, 2.0), gp_Elips(frame, 3.0, 1.0)
    conics = [
        BRepBuilderAPI_MakeEdge(*arguments).Edge()
        for arguments in [
            (circle,),
            (circle, 0.5, 5.0),
            (ellipse, 0.3, 4.0),
            (gp_Parab(frame, 0.7), -1.0, 2.0),
            (gp_Hypr(frame, 2.0, 1.0), -0.5, 1.2),
        ]
    ]
    ring = nurbs(BRepBuilderAPI_MakeEdge(circle), TopAbs_EDGE)
    coil = reopened("closed-curve.iges", TopAbs_EDGE)
    arc = BRepBuilderAPI_MakeEdge(BRep_Tool.Curve_s(TopoDS.Edge(coil), 0.0, 0.0), 0.2, 0.7).Edge()
    sheet = reopened("names.iges", TopAbs_FACE)
    surface = BRep_Tool.Surface_s(TopoDS.Face(sheet))
    window = BRepBuilderAPI_MakeFace(surface, 0.25, 0.5, 0.1, 0.9, 1e-7).Face()
    turn = gp_Trsf()
    turn.SetRotation(gp_Ax1(gp_Pnt(1, 0, 0), gp_Dir(1, 2, 3)), 1.0)
    line = BRepBuilderAPI_MakeEdge(gp_Pnt(0, 0, 0), gp_Pnt(1, 1, 1)).Edge()
    wire = BRepBuilderAPI_MakeWire(BRepBuilderAPI_MakeEdge(circle).Edge()).Wire()
    disc = nurbs(BRepBuilderAPI_MakeFace(wire), TopAbs_FACE)
    torus = nurbs(BRepPrimAPI_MakeTorus(3.0, 1.0), TopAbs_FACE)
    sphere = nurbs(BRepPrimAPI_MakeSphere(2.0), TopAbs_FACE)

    files: list[tuple[str, list[Any], list[Any], list[str]]] = [
        ("curves", [ring, coil, arc, line], [], []),
        ("conics", conics, [], []),
        ("surfaces", [sheet, window, sheet.Moved(TopLoc_Location(turn))], [], []),
        ("closed", [torus, sphere], [disc], ["1 × trimmed surface"]),
    ]
    jobs = []
    for name, shapes, others, unread in files:
        writer, file = IGESControl_Writer(), f"opencascade-{name}.igs"
        for shape in shapes + others:
            writer.AddShape(shape)
        writer.Write(str(folder / file))
        jobs.append({"file": file, "shapes": [points_on(s) for s in shapes], "unread": unread})
    return jobs


def write_dxf(folder: Path) -> list[dict[str, Any]]:
    document = ezdxf.filemanagement.new(units=4)
    space = document.modelspace()
    controls = [(0, 0, 0), (1, 2, 0), (3, 2, 1), (4, 0, 0), (5, -1, 2), (2, -3, 0)]
    weights = [1, 2, 0.5, 3, 1, 1]
    space.add_open_spline(controls, degree=3)
    space.add_rational_spline(controls, weights, degree=2)
    space.add_spline().set_closed(controls)
    space.add_spline().set_closed_rational(controls, weights)
    space.add_spline().set_uniform(controls, degree=4)
    space.add_spline().apply_construction_tool(rational_bspline_from_arc((1, 1), 2, 10, 300))
    space.add_spline(controls)
    space.add_spline(controls, dxfattribs={"start_tangent": (0, 1, 0), "end_tangent": (-1, 0, 0)})
    inner = document.blocks.new("inner", base_point=(1, 1, 0))
    inner.add_open_spline(controls)
    outer = document.blocks.new("outer")
    outer.add_blockref("inner", (2, 0, 1), dxfattribs={"rotation": 30})
    placing = {"rotation": 75, "xscale": 2, "yscale": 2, "zscale": 2, "extrusion": (1, 2, -2)}
    space.add_blockref("outer", (5, 6, 7), dxfattribs=placing)
    space.add_blockref("inner", (0, 9), dxfattribs={"xscale": -1}).grid((2, 2), (10, 20))
    space.add_ellipse((1, 2, 3), (2, 0, 1), 0.4, 1, 5, dxfattribs={"extrusion": (-1, 0, 2)})
    space.add_lwpolyline(BULGES, "xyb", close=True, dxfattribs={"elevation": 2, **TILTED})
    space.add_text("note")
    old = ezdxf.filemanagement.new("R12")
    for layout in (space, old.modelspace()):
        layout.add_line((0, 0), (1, 1, 2))
        layout.add_circle((1, 2, 3), 4, dxfattribs=TILTED)
        layout.add_arc((1, 2), 3, 300, 200, dxfattribs={"extrusion": (0, 0, -1)})
        layout.add_polyline2d(BULGES, "xyb", dxfattribs={"elevation": (0, 0, 2), **TILTED})
        layout.add_polyline3d(controls, close=True)

    jobs = []
    for name, source, unread in [("ezdxf", document, ["1 × TEXT"]), ("ezdxf-r12", old, [])]:
        for form in ("asc", "bin"):
            source.saveas(folder / f"{name}-{form}.dxf", fmt=form)
            shapes = list(flatten(source.modelspace()))
            jobs.append({"file": f"{name}-{form}.dxf", "shapes": shapes, "unread": unread})
    return jobs


def points_along(entity: Any) -> Points:
    """Points from the start of a DXF entity to its end, or none if it is no curve."""
    match entity.dxftype():
        case "LINE":
            return [entity.dxf.start.lerp(entity.dxf.end, t).xyz for t in steps(0, 1, 4)]
        case "SPLINE":
            tool = entity.construction_tool()
            start, end = tool.knots()[tool.degree], tool.knots()[-tool.degree - 1]
            return [tool.point(t).xyz for t in steps(start, end, 29)]
        case "CIRCLE" | "ARC" | "ELLIPSE" as kind:
            own = entity.dxf
            if kind == "ELLIPSE":
                tool = entity.construction_tool()
            else:
                angles = (own.start_angle, own.end_angle) if kind == "ARC" else (0, 360)
                tool = ConstructionEllipse.from_arc(own.center, own.radius, own.extrusion, *angles)
            along = steps(tool.start_param, tool.start_param + tool.param_span, 29)
            return [point.xyz for point in tool.vertices(along)]
        case "POLYLINE" if entity.is_3d_polyline:
            corners: Points = [point.xyz for point in entity.points()]
            return corners + corners[: int(entity.is_closed)]
        case "LWPOLYLINE" | "POLYLINE":
            points: Points = []
            bulges = (
                [vertex[4] for vertex in entity]
                if entity.dxftype() == "LWPOLYLINE"
                else [vertex.dxf.bulge for vertex in entity.vertices]
            )
            # ezdxf's arcs all run anticlockwise, and it leaves out those of no length.
            clockwise = (bulge < 0 for bulge in bulges if bulge)
            for part in entity.virtual_entities():
                step = -1 if part.dxftype() == "ARC" and next(clockwise) else 1
                points += points_along(part)[::step]
            return points
    return []


def flatten(entities: Any) -> Iterator[Points]:
    for entity in entities:
        if entity.dxftype() == "INSERT":
            for copy in entity.multi_insert() if entity.mcount > 1 else [entity]:
                yield from flatten(copy.virtual_entities())
        elif len(set(points := points_along(entity))) > 1:
            yield points


def real_drawings(folder: Path) -> Iterator[dict[str, Any]]:
    for path in sorted(folder.iterdir()):
        space = ezdxf.filemanagement.readfile(path).modelspace()
        yield {"file": str(path), "shapes": list(flatten(space)), "unread": []}


def main() -> None:
    for printer in Message.DefaultMessenger_s().Printers():
        printer.SetTraceLevel(Message_Fail)
    folder = Path(sys.argv[1])
    jobs = [*write_iges(folder), *write_dxf(folder), *real_drawings(Path(sys.argv[2]))]
    (folder / "theirs.json").write_text(json.dumps(jobs))


if __name__ == "__main__":
    main()
