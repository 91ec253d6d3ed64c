"""Times the Python module beside the Rust call that it wraps, and beside Python's peers.

Arguments: the data folder, and the program `job` from this crate. Times are medians, and the
contestants take turns, so that a busy machine slows them alike. It needs Linux.
"""

import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from time import clock_gettime, perf_counter, process_time
from typing import Any

import igl
import mwr
import numpy as np
import pymeshlab
import trimesh
from scipy.interpolate import BSpline
from scipy.spatial import KDTree

# Returns the wall and CPU seconds of one run, with the freeing of its result.
Contestant = Callable[[], tuple[float, float]]


def timed(work: Callable[[], object], processor: Callable[[], float] = process_time) -> Contestant:
    def run() -> tuple[float, float]:
        used, start = processor(), perf_counter()
        work()
        return perf_counter() - start, processor() - used

    return run


def race(title: str, rounds: int, contestants: dict[str, Contestant]) -> None:
    """Prints each time, and the median of its ratio to the first's in the same round."""
    times = np.array([[run() for run in contestants.values()] for _ in range(rounds + 1)])[1:]
    medians, ratios = 1e3 * np.median(times, axis=0), np.median(times / times[:, :1], axis=0)
    print(title)
    for name, (wall, used), ratio in zip(contestants, medians, ratios, strict=True):
        print(
            f"  {name:28}wall {wall:9.2f} ms {ratio[0]:7.2f}   CPU {used:9.2f} ms {ratio[1]:7.2f}"
        )


def spot(data: Path, name: str) -> tuple[Any, Any]:
    """As a NumPy user has it: with 64-bit indices, or lists if the faces are of mixed sizes."""
    mesh = mwr.read(data / "meshes" / name)
    assert isinstance(mesh, mwr.Mesh)
    is_mixed = isinstance(mesh.faces, mwr.Polygons)
    return mesh.vertices, mesh.faces.tolist() if is_mixed else np.array(mesh.faces, np.int64)


def overhead(data: Path, job: str, name: str, levels: int) -> None:
    vertices, faces = spot(data, name)
    count = len(mwr.subdivide(vertices, faces, levels).faces)
    command = [job, str(data / "meshes" / name), str(levels)]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as rust:

        def in_rust() -> None:
            assert rust.stdin and rust.stdout
            print(file=rust.stdin, flush=True)
            assert int(rust.stdout.readline()) == count

        # Linux's clock of another process's time, as `clock_getcpuclockid` gives it.
        clock = ~rust.pid << 3 | 2
        contestants = {
            "Rust": timed(in_rust, lambda: clock_gettime(clock)),
            "Python": timed(lambda: mwr.subdivide(vertices, faces, levels)),
        }
        race(f"{name}, level {levels}: {count} faces", 41, contestants)


def loop(data: Path, levels: int) -> None:
    vertices, faces = spot(data, "spot_triangulated.obj")

    remesh: Any = trimesh.remesh  # Its functions have no types.

    def ours(weights: Any) -> Any:
        return mwr.subdivide(vertices, faces, levels, weights=weights, normals=False).vertices

    def meshlab() -> Any:
        meshes = pymeshlab.MeshSet()
        meshes.add_mesh(pymeshlab.Mesh(vertices, faces))
        meshes.meshing_surface_subdivision_loop(iterations=levels, threshold=pymeshlab.PureValue(0))
        meshes.current_mesh().face_matrix()
        return meshes.current_mesh().vertex_matrix()

    classical: dict[str, Callable[[], Any]] = {
        "mwr, classical": lambda: ours("none"),
        "libigl": lambda: igl.loop(vertices, faces, levels)[0],
        "pymeshlab": meshlab,
        "trimesh": lambda: remesh.subdivide_loop(vertices, faces, levels)[0],
    }
    contestants = {"mwr, matrix weights": timed(lambda: ours("auto"))}
    contestants |= {name: timed(work) for name, work in classical.items()}
    race(f"Loop on Spot's triangles, level {levels}", 3, contestants)
    tree = KDTree(ours("none"))
    for name, work in classical.items():
        points = work()
        assert len(points) == tree.n
        print(f"  {name} is within {tree.query(points[::97])[0].max():.1e} of classical mwr")


def curves() -> None:
    random = np.random.default_rng(0)
    points, normals = random.normal(size=(2, 100, 3))
    curve = mwr.Curve(points, normals=normals, mu=2)
    plain = BSpline(curve.knots, points, 3)
    matrices = curve.weights
    lifted = BSpline(curve.knots, np.dstack([matrices, matrices @ points[..., None]]), 3)
    nurbs = curve.to_nurbs()
    rational = BSpline(nurbs.knots, nurbs.homogeneous, nurbs.degree)

    def solved(t: Any) -> Any:
        blend = lifted(t)
        return np.linalg.solve(blend[..., :3], blend[..., 3:])[..., 0]

    def divided(t: Any) -> Any:
        blend = rational(t)
        return blend[..., :3] / blend[..., 3:]

    ways = {
        "mwr": curve,
        "SciPy, with no weights": plain,
        "SciPy, lifted and solved": solved,
        "SciPy, on the exact NURBS": divided,
    }
    cases: dict[str, Any] = {
        "a million sorted parameters": np.linspace(0, 1, 10**6),
        "a million random parameters": random.random(10**6),
        "a thousand calls of one parameter": random.random((1000, 1)),
    }
    for title, t in cases.items():
        assert np.allclose(solved(t), curve(t)) and np.allclose(divided(t), curve(t))
        calls = t if t.ndim > 1 else [t]
        contestants = {name: timed(mapped(way, calls)) for name, way in ways.items()}
        race(f"A cubic of 100 controls, at {title}", 7, contestants)


def mapped(way: Callable[[Any], Any], calls: Any) -> Callable[[], object]:
    return lambda: [way(t) for t in calls]


def main() -> None:
    data, job = Path(sys.argv[1]), sys.argv[2]
    overhead(data, job, "spot_control_mesh.obj", 6)
    loop(data, 4)
    curves()


if __name__ == "__main__":
    main()
