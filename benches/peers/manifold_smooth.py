"""Time manifold's smoothing and refinement: the arguments are a mesh and a number of triangles.

It refines to the tolerance that gives nearest that many, and evenly too. It prints the seconds of
processor time and the triangles of whichever makes a triangle in less time.
"""

import sys
import time
from collections.abc import Callable
from typing import Any

import manifold3d
import numpy as np
import trimesh


def main() -> None:
    mesh, wanted = trimesh.load_mesh(sys.argv[1]), int(sys.argv[2])
    given = manifold3d.Mesh64(np.array(mesh.vertices), np.array(mesh.faces, dtype=np.uint64))

    def timed(refine: Callable[[Any], Any]) -> tuple[float, int]:
        start = time.process_time()
        triangles = refine(
            manifold3d.Manifold(given).calculate_normals(52.5).smooth_by_normals()
        ).num_tri()
        return time.process_time() - start, triangles

    tolerance = 1e-4 * mesh.scale

    def to_tolerance(smooth: Any) -> Any:
        return smooth.refine_to_tolerance(tolerance)

    def evenly(smooth: Any) -> Any:
        return smooth.refine(max(1, round((wanted / len(mesh.faces)) ** 0.5)))

    for _ in range(3):
        tolerance *= timed(to_tolerance)[1] / wanted
    runs = [sorted(timed(refine) for _ in range(5))[2] for refine in (to_tolerance, evenly)]
    print(*min(runs, key=lambda run: run[0] / run[1]))


if __name__ == "__main__":
    main()
