"""Time QuadriFlow on one thread: the arguments are a mesh and a number of quads.

It prints the seconds of processor time, the quads and the extraordinary vertices.
"""

import importlib
import sys
import time

import numpy as np
import trimesh


def main() -> None:
    remesh = importlib.import_module("pyQuadriFlow.pyQuadriFlow").pyquadriflow
    mesh = trimesh.load_mesh(sys.argv[1])
    points, triangles = mesh.vertices.tolist(), mesh.faces.tolist()
    start = time.process_time()
    result = remesh(int(sys.argv[2]), 0, points, triangles, False, False, False, False, False)
    seconds = time.process_time() - start
    valences = np.bincount(np.ravel(result["faces"]))
    print(seconds, len(result["faces"]), np.count_nonzero((valences != 4) & (valences > 0)))


if __name__ == "__main__":
    main()
