"""Measure reconstructions against their scans, and check the solids with OpenCASCADE.

The argument is a JSON list of cases. Distances are over the diagonal of the scan's bounding box.
"""

from pathlib import Path
from typing import Any

import numpy as np
import trimesh
from checks import distances, require
from OCP.BRep import BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Curve
from OCP.STEPControl import STEPControl_Reader
from OCP.TopAbs import TopAbs_EDGE
from OCP.TopoDS import TopoDS
from scipy.spatial import KDTree
from solids import check_cases, check_cut, check_topology, faces, parts, read

TOLERANCE = 0.003
SAMPLES = 30_000
# Points along a side of each quad of the cage.
STEPS = 8


def measure(scan: Any, result: Any) -> tuple[float, float]:
    """The largest and the RMS distance, both ways."""
    largest, squares = 0.0, []
    for source, target in [(scan, result), (result, scan)]:
        samples = trimesh.sample.sample_surface(source, SAMPLES, seed=1)[0]
        found = distances(np.concatenate([samples, source.vertices]), target) / scan.scale
        largest = max(largest, float(found.max()))
        squares.append(np.mean(found[:SAMPLES] ** 2))
    return largest, float(np.sqrt(np.mean(squares)))


def tessellate(shape: Any) -> Any:
    points: list[Any] = []
    triangles = []
    for surface in map(BRep_Tool.Surface_s, faces(shape)):
        us, vs = (np.linspace(0, end, 1 + int(STEPS * end)) for end in surface.Bounds()[1::2])
        grid = len(points) + np.arange(len(us) * len(vs)).reshape(len(us), len(vs))
        points += [surface.Value(u, v).Coord() for u in us for v in vs]
        quads = np.stack([grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]], axis=2)
        triangles.append(quads[:, :, [0, 1, 2, 0, 2, 3]].reshape(-1, 3))
    return trimesh.Trimesh(points, np.concatenate(triangles), process=False)


def check_creases(scan: Any, shape: Any) -> None:
    """Each edge of the scan that turns by over 40° lies along an edge of the solid."""
    curves = [BRepAdaptor_Curve(TopoDS.Edge(edge)) for edge in parts(shape, TopAbs_EDGE)]
    along = [
        curve.Value(t).Coord()
        for curve in curves
        for t in np.arange(curve.FirstParameter(), curve.LastParameter(), 1 / 64)
    ]
    sharp = scan.face_adjacency_edges[scan.face_adjacency_angles > np.radians(40)]
    gap = KDTree(along).query(scan.vertices[sharp].mean(axis=1))[0].max() / scan.scale
    require(gap <= TOLERANCE, f"a sharp edge is {gap:.1e} from any edge of the solid")


def check(case: dict[str, Any]) -> str:
    scan = trimesh.load_mesh(case["scan"])
    if case["rms"] is not None:
        largest, rms = measure(scan, trimesh.load_mesh(case["result"]))
        require(rms <= case["rms"], f"the RMS distance is {rms:.2e}")
        return f"largest {largest:.2e}, RMS {rms:.2e}"

    shape = read(STEPControl_Reader(), case["result"])
    check_topology(shape, {"step": case["result"], "solids": int(scan.is_watertight), "shells": 1})
    count, megabytes = len(faces(shape)), Path(case["result"]).stat().st_size / 1e6
    require(count <= 500 and megabytes <= 10, f"{count} faces and {megabytes:.1f} MB")
    largest, rms = measure(scan, tessellate(shape))
    require(largest <= TOLERANCE, f"the largest distance is {largest:.2e}")
    if scan.is_watertight:
        check_cut(shape, np.array(scan.vertices))
    if case["has_creases"]:
        check_creases(scan, shape)
    kind = "a solid, cut" if scan.is_watertight else "a shell"
    return f"largest {largest:.2e}, RMS {rms:.2e}, {count} faces, {megabytes:.1f} MB, {kind}"


if __name__ == "__main__":
    check_cases(check)
