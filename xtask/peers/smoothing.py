"""Measure `mwr smooth` against true shapes, beside manifold and MeshLab's butterfly.

The arguments are the program, the data folder, and a folder that holds more parts and takes the
results.
"""

import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import igl
import manifold3d
import numpy as np
import pymeshlab
import trimesh
from checks import distances, require

SAMPLES = 15_000
FOLD, SHARP = np.radians(150), np.radians(30)

# The RMS distance and the share of sharp edges that the result must stay under.
SCAN_TARGETS = {"cheburashka_1000": (0.97e-3, 0.00365), "spot_500": (2.00e-3, 0.00415)}

Mesh = Any


@dataclass
class Program:
    path: str
    folder: Path

    def run(self, verb: str, source: Path, *flags: str) -> Mesh:
        result = self.folder / f"{source.stem}.{verb}.ply"
        subprocess.run([self.path, verb, "--quiet", source, "-o", result, *flags], check=True)
        return trimesh.load_mesh(result, process=False)


def load(path: Path) -> Mesh:
    """Welded across the seams of its texture."""
    mesh = trimesh.load_mesh(path)
    return trimesh.Trimesh(mesh.vertices, mesh.faces)


def rms(values: Any) -> float:
    return float(np.sqrt(np.mean(values**2)))


def errors(mesh: Mesh, truth: Mesh) -> Any:
    """The RMS and the largest distance, both ways."""
    pairs = [(mesh, truth), (truth, mesh)]
    found = [distances(trimesh.sample.sample_surface(a, SAMPLES, seed=1)[0], b) for a, b in pairs]
    return np.array([rms(np.concatenate(found)), np.max(found)])


def manifold(mesh: Mesh, angle: float, pieces: int) -> Iterator[Mesh]:
    """Its smoothing, if it takes the mesh: refined evenly, and to our default tolerance."""
    if not mesh.is_watertight:
        return
    arrays = np.array(mesh.vertices), np.array(mesh.faces, dtype=np.uint64)
    smooth = (
        manifold3d.Manifold(manifold3d.Mesh64(*arrays)).calculate_normals(angle).smooth_by_normals()
    )
    for fine in [smooth.refine(pieces), smooth.refine_to_tolerance(1e-4 * mesh.scale)]:
        if not fine.is_empty():
            result = fine.to_mesh64()
            yield trimesh.Trimesh(result.vert_properties[:, :3], result.tri_verts, process=False)


def meshlab(mesh: Mesh, name: str, **options: Any) -> Mesh:
    meshes = pymeshlab.MeshSet()
    meshes.add_mesh(pymeshlab.Mesh(mesh.vertices, mesh.faces))
    meshes.apply_filter(name, **options)
    meshes.meshing_remove_unreferenced_vertices()
    result = meshes.current_mesh()
    return trimesh.Trimesh(result.vertex_matrix(), result.face_matrix(), process=False)


def butterfly(mesh: Mesh, levels: int) -> Mesh:
    name = "meshing_surface_subdivision_butterfly"
    return meshlab(mesh, name, iterations=levels, threshold=pymeshlab.PureValue(0))


def folds(mesh: Mesh) -> int:
    return int(np.count_nonzero(mesh.face_adjacency_angles > FOLD))


def part(program: Program, true_path: Path, with_peers: bool) -> Any:
    """Prints a part's row, and returns its errors over the input's."""
    source = true_path.with_suffix("").with_suffix(".stl")
    coarse, truth = load(source), load(true_path)
    ours, before = program.run("smooth", source), errors(coarse, truth)
    require(ours.is_watertight or not coarse.is_watertight, f"{source.stem} has opened")
    require(folds(ours) <= folds(coarse), f"{source.stem} has {folds(ours)} folds")
    require(distances(coarse.vertices, ours).max() < 1e-6 * coarse.scale, "a vertex has moved")
    if before[1] < 1e-6 * coarse.scale:
        require(np.array_equal(ours.triangles, coarse.triangles), f"{source.stem} has changed")
        print(f"| {source.stem} | exact, and unchanged |")
        return None
    ratios = errors(ours, truth) / before
    cells = [f"{before[0] / truth.scale:.1e}", *(f"{ratio:.3f}" for ratio in ratios)]
    if with_peers:
        tries = (fine for angle in (30, 52.5) for fine in manifold(coarse, angle, 4))
        best = min(errors(fine, truth)[0] for fine in tries)
        cells += [
            f"{rival / before[0]:.2f}" for rival in (best, errors(butterfly(coarse, 2), truth)[0])
        ]
    print(f"| {source.stem} | {' | '.join(cells)} |", flush=True)
    return ratios


def parts(program: Program, folder: Path, limit: float, with_peers: bool) -> None:
    peers = " manifold | Butterfly |" if with_peers else ""
    print(f"\n| Part | Input's RMS | `smooth`, RMS | Largest |{peers}")
    rows = [part(program, path, with_peers) for path in sorted(folder.glob("*.true.*"))]
    ratios = np.array([row for row in rows if row is not None])
    median, (worst, largest) = np.median(ratios[:, 0]), ratios.max(axis=0)
    print(f"{len(ratios)} parts: median {median:.3f}, worst {worst:.3f}, largest {largest:.3f}")
    require(median <= 0.08 and worst <= limit and largest <= 1, "a part is not close enough")


def scan(program: Program, source: Path, original: Mesh) -> None:
    coarse = load(source)

    def measure(mesh: Mesh) -> tuple[float, float]:
        points = original.vertices[:: 1 + len(original.vertices) // 40_000]
        sharp = float(np.mean(mesh.face_adjacency_angles > SHARP))
        return rms(distances(points, mesh)) / original.scale, sharp

    ours = measure(program.run("smooth", source, "--levels", "3"))
    before, rival = measure(coarse), measure(butterfly(coarse, 3))
    tries = [measure(fine) for angle in (52.5, 180) for fine in manifold(coarse, angle, 8)]
    row = [before, ours, rival, *sorted(tries)[:1]]
    print(f"| {source.stem} |", *(f"{1e3 * e:.2f}, {100 * s:.2f}% |" for e, s in row), flush=True)
    distance, sharp = SCAN_TARGETS.get(source.stem, (0.95 * min(before[0], rival[0]), 1))
    require(ours[0] < distance and ours[1] <= sharp, f"{source.stem} misses its target")


def scans(program: Program, data: Path) -> None:
    print("\n| Scan | Input | `smooth` | Butterfly | manifold |")
    for cage, original in zip(SCAN_TARGETS, ["cheburashka", "spot_triangulated"], strict=True):
        scan(program, data / f"cages/{cage}.obj", load(data / f"meshes/{original}.obj"))
    others = [("meshes/stanford-bunny.obj", 1500), ("files/igea_tristrips.ply", 1000)]
    for name, faces in others:
        original = program.run("convert", data / name)
        original.remove_unreferenced_vertices()
        decimate = "meshing_decimation_quadric_edge_collapse"
        coarse = meshlab(
            original, decimate, targetfacenum=faces, preservetopology=True, preservenormal=True
        )
        coarse.vertices = igl.point_mesh_squared_distance(
            np.array(coarse.vertices), np.array(original.vertices), np.array(original.faces)
        )[2]
        source = program.folder / f"{Path(name).stem}_{faces}.off"
        coarse.export(source)
        scan(program, source, original)


def main() -> None:
    data, folder = Path(sys.argv[2]), Path(sys.argv[3])
    program = Program(sys.argv[1], folder)
    parts(program, data / "parts", 0.25, with_peers=True)
    scans(program, data)
    parts(program, folder / "parts", 0.4, with_peers=False)


if __name__ == "__main__":
    main()
