"""Opens our STEP, IGES and DXF files in OpenCASCADE and ezdxf, with their default settings."""

import json
import math
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import ezdxf.filemanagement
from checks import require
from ezdxf.lldxf.encoding import decode_dxf_unicode
from OCP.BRep import BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Curve, BRepAdaptor_Surface
from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.IFSelect import IFSelect_RetDone
from OCP.IGESControl import IGESControl_Reader
from OCP.Message import Message, Message_Fail
from OCP.ShapeAnalysis import ShapeAnalysis_ShapeTolerance
from OCP.StepBasic import StepBasic_Product
from OCP.STEPControl import STEPControl_Reader
from OCP.TopAbs import TopAbs_EDGE, TopAbs_FACE, TopAbs_SHELL
from OCP.TopExp import TopExp_Explorer
from OCP.TopoDS import TopoDS

Job = dict[str, Any]
Piece = tuple[Any, list[tuple[float, float]]]


def explore(*arguments: Any) -> Iterator[Any]:
    explorer = TopExp_Explorer(*arguments)
    while explorer.More():
        yield explorer.Current()
        explorer.Next()


def pieces(shape: Any) -> Iterator[Piece]:
    """Each face and each free edge, with the ranges of its parameters."""
    for found in explore(shape, TopAbs_FACE):
        face = BRepAdaptor_Surface(TopoDS.Face(found))
        along = (face.FirstUParameter(), face.LastUParameter())
        yield face, [along, (face.FirstVParameter(), face.LastVParameter())]
    for found in explore(shape, TopAbs_EDGE, TopAbs_FACE):
        edge = BRepAdaptor_Curve(TopoDS.Edge(found))
        yield edge, [(edge.FirstParameter(), edge.LastParameter())]


def distance(found: list[Piece], sample: list[float], scale: float) -> float:
    """From one of our points to the nearest of theirs that has the same parameters."""
    parameters, point = sample[:-3], sample[-3:]
    return min(
        (
            math.dist([x / scale for x in piece.Value(*parameters).Coord()], point)
            for piece, ranges in found
            if len(ranges) == len(parameters)
            and all(a - 1e-9 <= t <= b + 1e-9 for t, (a, b) in zip(parameters, ranges, strict=True))
        ),
        default=math.inf,
    )


def open_cascade(path: Path, job: Job) -> float:
    reader = STEPControl_Reader() if path.suffix == ".step" else IGESControl_Reader()
    require(reader.ReadFile(str(path)) == IFSelect_RetDone, f"{path} does not open")
    require(reader.WS().ModelCheckList().IsEmpty(True), f"{path} breaks the format's rules")
    reader.TransferRoots()
    failures = reader.WS().TransferReader().TransientProcess().CheckList(True)
    require(failures.IsEmpty(True), f"{path} has entities that fail to translate")
    shape, scale = reader.OneShape(), job["millimeters"]
    require(not shape.IsNull() and BRepCheck_Analyzer(shape).IsValid(), f"{path} is not valid")
    # The reader would hide edges that miss their face by widening their tolerance.
    slack = ShapeAnalysis_ShapeTolerance().Tolerance(shape, 1) / scale
    require(path.suffix != ".step" or slack < 1e-5, f"{path} needs a tolerance of {slack}")

    if path.suffix == ".step" and (name := job["shapes"][0]["name"]):
        model = reader.StepModel()
        entities = (model.Value(k + 1) for k in range(model.NbEntities()))
        names = [e.Name().ToCString() for e in entities if isinstance(e, StepBasic_Product)]
        require(names == [name], f"{path} names its part {names}")

    if path.suffix == ".step" and job["topology"]:
        text, [shell] = path.read_text(), explore(shape, TopAbs_SHELL)
        theirs = [len(list(explore(shape, TopAbs_FACE))), BRep_Tool.IsClosed_s(shell)]
        declared = [text.count("=ADVANCED_FACE"), "=CLOSED_SHELL" in text]
        require(theirs == declared == job["topology"], f"{path} has {declared}, read as {theirs}")

    # A reader may split a shape at a crease, but must not lose one.
    found = list(pieces(shape))
    require(len(found) >= len(job["shapes"]), f"{path} gave {len(found)} shapes")
    samples = (sample for ours in job["shapes"] for sample in ours["samples"])
    return max(distance(found, sample, scale) for sample in samples)


def open_dxf(path: Path, job: Job) -> float:
    document = ezdxf.filemanagement.readfile(path)
    audit = document.audit()
    notes = [note.message for note in [*audit.errors, *audit.fixes]]
    require(not notes, f"{path} fails its audit: {notes}")
    curves = [shape for shape in job["shapes"] if len(shape["samples"][0]) == 4]
    splines: list[Any] = list(document.modelspace())
    require(len(splines) == len(curves), f"{path} has {len(splines)} entities")
    worst = 0.0
    for spline, curve in zip(splines, curves, strict=True):
        if curve["name"]:
            name = "".join(decode_dxf_unicode(tag.value) for tag in spline.get_xdata("MWR"))
            name = name.encode("utf-16", "surrogatepass").decode("utf-16")
            require(name == curve["name"], f"{path} has the name {name!r}")
        # ezdxf moves knots that do not start at 0 to the interval from 0 to 1.
        tool = spline.construction_tool()
        start, end = curve["samples"][0][0], curve["samples"][-1][0]
        for t, *point in curve["samples"]:
            theirs = tool.point((t - start) / (end - start) * tool.max_t)
            worst = max(worst, math.dist(theirs.xyz, point))
    return worst


def main() -> None:
    for printer in Message.DefaultMessenger_s().Printers():
        printer.SetTraceLevel(Message_Fail)
    for job in json.loads((Path(sys.argv[1]) / "ours.json").read_text(encoding="utf-8")):
        paths = [Path(name) for name in job["files"]]
        errors = [(open_dxf if p.suffix == ".dxf" else open_cascade)(p, job) for p in paths]
        columns = "  ".join(
            f"{p.suffix[1:]} {error:.1e}" for p, error in zip(paths, errors, strict=True)
        )
        print(f"{paths[0].stem:36} {columns}", flush=True)
        require(max(errors) <= job["limit"], f"{paths[0].stem} is off by over {job['limit']}")


if __name__ == "__main__":
    main()
