"""Check converted cages with OpenCASCADE: validity, volume, distance, smoothness and a cut.

The first argument is a JSON list of what each pair of files should hold. Any others choose cases
by name.
"""

import json
import sys
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from checks import require
from OCP.BRep import BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Curve2d
from OCP.BRepAlgoAPI import BRepAlgoAPI_Cut
from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.BRepGProp import BRepGProp
from OCP.BRepPrimAPI import BRepPrimAPI_MakeCylinder
from OCP.gp import gp_Ax2, gp_Dir, gp_Pnt, gp_Vec
from OCP.GProp import GProp_GProps
from OCP.IFSelect import IFSelect_RetDone
from OCP.IGESControl import IGESControl_Reader
from OCP.Message import Message, Message_Gravity
from OCP.ShapeAnalysis import ShapeAnalysis_ShapeTolerance
from OCP.STEPControl import STEPControl_Reader
from OCP.TopAbs import TopAbs_EDGE, TopAbs_FACE, TopAbs_SHELL, TopAbs_SOLID, TopAbs_VERTEX
from OCP.TopExp import TopExp_Explorer
from OCP.TopoDS import TopoDS
from scipy.spatial import KDTree

# Shares of an edge's length at which normals are compared. They crowd towards its ends.
NEAR_END = [0.0, *(0.5**k for k in range(5, 16))]
ALONG_EDGE = [*NEAR_END, *np.linspace(0.06, 0.94, 9), *(1 - share for share in NEAR_END)]


def read(reader: Any, path: str) -> Any:
    require(reader.ReadFile(path) == IFSelect_RetDone, f"cannot read {path}")
    reader.TransferRoots()
    return reader.OneShape()


def parts(shape: Any, kind: Any) -> list[Any]:
    """The distinct parts of one kind."""
    found: dict[int, Any] = {}
    explorer = TopExp_Explorer(shape, kind)
    while explorer.More():
        found.setdefault(hash(explorer.Current()), explorer.Current())
        explorer.Next()
    return list(found.values())


def faces(shape: Any) -> list[Any]:
    return [TopoDS.Face(face) for face in parts(shape, TopAbs_FACE)]


def volume(shape: Any) -> float:
    properties = GProp_GProps()
    BRepGProp.VolumeProperties_s(shape, properties)
    return float(properties.Mass())


def frame(surface: Any, u: float, v: float) -> Any:
    """The point and its two derivatives, as rows."""
    point, du, dv = gp_Pnt(), gp_Vec(), gp_Vec()
    surface.D1(u, v, point, du, dv)
    return np.array([point.Coord(), du.Coord(), dv.Coord()])


def check_topology(shape: Any, case: dict[str, Any]) -> None:
    """The shape is valid as it was written: the reader joined, split and loosened nothing."""
    require(BRepCheck_Analyzer(shape).IsValid(), "the shape is not valid")
    text = Path(case["step"]).read_text()
    for kind, name, count in [
        (TopAbs_SOLID, "solids", case["solids"]),
        (TopAbs_SHELL, "shells", case["shells"]),
        (TopAbs_FACE, "faces", text.count("=ADVANCED_FACE(")),
        (TopAbs_EDGE, "edges", text.count("=EDGE_CURVE(")),
        (TopAbs_VERTEX, "vertices", text.count("=VERTEX_POINT(")),
    ]:
        require(len(parts(shape, kind)) == count, f"{len(parts(shape, kind))} {name}, not {count}")
    gap = ShapeAnalysis_ShapeTolerance().Tolerance(shape, 1)
    require(gap < 2e-7, f"the reader needed a tolerance of {gap:.1e}")


def distance_from(surface: Any, start: Any, target: Any, enough: float) -> float:
    """The least distance that Gauss-Newton steps find, which is never below the true one."""
    end = np.array(surface.Bounds())[[1, 3]]
    place, least = start, np.inf
    for _ in range(12):
        point, *tangents = frame(surface, *place)
        distance = float(np.linalg.norm(target - point))
        if distance > 0.999 * least:
            break
        least = distance
        if least <= enough:
            break
        step = np.linalg.lstsq(np.transpose(tangents), target - point, rcond=None)[0]
        place = np.clip(place + step, 0, end)
    return float(least)


def largest_distance(shape: Any, points: Any, tolerance: float) -> float:
    """A bound on the distance from any of the points to the shape's faces."""
    starts = []
    for surface in map(BRep_Tool.Surface_s, faces(shape)):
        us, vs = (np.linspace(0, end, 1 + int(8 * end)) for end in surface.Bounds()[1::2])
        starts += [(surface, np.array([u, v])) for u in us for v in vs]
    tree = KDTree([surface.Value(*place).Coord() for surface, place in starts])
    largest = 0.0
    for point, nearest in zip(points, tree.query(points, 60)[1], strict=True):
        least, enough = np.inf, max(largest, 0.1 * tolerance)
        for index in nearest:
            surface, start = starts[index]
            least = min(least, distance_from(surface, start, point, enough))
            if least <= enough:
                break
        largest = max(largest, least)
    return largest


def largest_kink(shape: Any, creases: Any) -> float:
    """The largest angle in degrees between neighbours' normals, away from the creases' segments."""
    sides: dict[int, list[Any]] = {}
    valences = Counter(hash(v) for e in parts(shape, TopAbs_EDGE) for v in parts(e, TopAbs_VERTEX))
    for face in faces(shape):
        for edge in parts(face, TopAbs_EDGE):
            line = BRepAdaptor_Curve2d(TopoDS.Edge(edge), face)
            first, length = line.FirstParameter(), line.LastParameter() - line.FirstParameter()
            # A vertex with only two edges has no tangent plane.
            has_plane = all(valences[hash(end)] > 2 for end in parts(edge, TopAbs_VERTEX))
            shares = [s for s in ALONG_EDGE if has_plane or min(s, 1 - s) * length > 1 / 256]
            places = [line.Value(first + share * length).Coord() for share in shares]
            surface = BRep_Tool.Surface_s(face)
            frames = np.array([frame(surface, *place) for place in places])
            sides.setdefault(hash(edge), []).append(frames)
    largest = 0.0
    for left, right in (pair for pair in sides.values() if len(pair) == 2):
        a, b = (np.cross(frames[:, 1], frames[:, 2]) for frames in (left, right))
        angles = np.arctan2(np.linalg.norm(np.cross(a, b), axis=1), np.sum(a * b, axis=1))
        reach = np.linalg.norm(left[:, None, None, 0] - creases, axis=3).sum(axis=2)
        on_crease = (reach < 1.1 * np.linalg.norm(creases[:, 0] - creases[:, 1], axis=1)).any(
            axis=1
        )
        largest = max(largest, np.degrees(angles[~on_crease].max(initial=0)))
    return largest


def check_cut(shape: Any, points: Any) -> None:
    """Drills a slanting hole through the part of the surface that is nearest to its middle."""
    size = float(np.linalg.norm(np.ptp(points, axis=0)))
    target = points[np.argmin(np.linalg.norm(points - points.mean(axis=0), axis=1))]
    axis = np.array([0.3, 0.2, 0.9])
    base = gp_Ax2(gp_Pnt(*(target - 2 * size * axis)), gp_Dir(*axis))
    cut = BRepAlgoAPI_Cut(shape, BRepPrimAPI_MakeCylinder(base, 0.06 * size, 4 * size).Shape())
    require(cut.IsDone() and parts(cut.Shape(), TopAbs_SOLID), "the cut leaves no solid")
    require(BRepCheck_Analyzer(cut.Shape()).IsValid(), "the cut solid is not valid")
    kept = volume(cut.Shape()) / volume(shape)
    require(0.5 < kept < 0.999, f"the cut keeps {kept:.2%} of the volume")


def check(case: dict[str, Any]) -> str:
    shape, points = read(STEPControl_Reader(), case["step"]), np.array(case["points"])
    check_topology(shape, case)
    surfaces = [BRep_Tool.Surface_s(face) for face in faces(shape)]
    degree = max(max(surface.UDegree(), surface.VDegree()) for surface in surfaces)
    require(degree <= case["max_degree"], f"a face has degree {degree}")
    megabytes = Path(case["step"]).stat().st_size / 1e6
    line = f"{len(surfaces):4} faces of degree {degree}, {megabytes:5.2f} MB"

    share = largest_distance(shape, points, case["tolerance"]) / case["tolerance"]
    require(share <= 1, f"a limit point is {share:.2f} tolerances away")
    kink = largest_kink(shape, points[np.array(case["creases"], dtype=int).reshape(-1, 2)])
    require(kink < 1, f"normals differ by {kink:.2f}°")
    line += f", within {share:.2f} tolerances, normals within {kink:.2f}°"

    loose = [BRep_Tool.Surface_s(face) for face in faces(read(IGESControl_Reader(), case["iges"]))]
    require(len(loose) == len(surfaces), f"IGES has {len(loose)} surfaces")
    middles = KDTree([surface.Value(0.3, 0.4).Coord() for surface in loose])
    gaps = middles.query([surface.Value(0.3, 0.4).Coord() for surface in surfaces])[0]
    require(gaps.max() < 1e-9, "the surfaces in IGES differ from those in STEP")

    if case["volume"] is not None:
        excess = volume(shape) / case["volume"] - 1
        require(abs(excess) <= 1e-3, f"the volume is off by {excess:.3%}")
        check_cut(shape, points)
        line += f", volume {excess:+.4%}, cut"
    return line


def check_cases(check: Callable[[Any], str]) -> None:
    """Checks each case of the list that the first argument names, or those named after it."""
    for printer in Message.DefaultMessenger_s().Printers():
        printer.SetTraceLevel(Message_Gravity.Message_Fail)
    cases, failed = json.loads(Path(sys.argv[1]).read_text()), False
    width = 1 + max(len(case["name"]) for case in cases)
    for case in cases:
        if case["name"] in sys.argv[2:] or not sys.argv[2:]:
            try:
                print(f"{case['name']:{width}}{check(case)}", flush=True)
            except AssertionError as error:
                print(f"{case['name']:{width}}FAILED: {error}", flush=True)
                failed = True
    sys.exit(failed)


if __name__ == "__main__":
    check_cases(check)
