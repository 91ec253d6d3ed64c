"""Check that trimesh finds in each file the mesh that mwr read from it or wrote to it.

The argument is a JSON list of meshes, each with the files that should hold it.
"""

import json
import sys
from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np
import trimesh
from checks import require
from scipy.spatial import KDTree

# trimesh keeps some formats in single precision.
TOLERANCE = 2e-7


def load(path: str) -> list[tuple[Any, Any]]:
    """Each body of a file, with nothing merged or mended, and its vertices in place."""
    scene: Any = trimesh.load_scene(path, process=False)
    nodes = [scene.graph[node] for node in scene.graph.nodes_geometry]
    bodies = [(scene.geometry[name], matrix) for matrix, name in nodes]
    return [(body, trimesh.transform_points(body.vertices, matrix)) for body, matrix in bodies]


def cut_from(triangle: list[int], face: list[int]) -> bool:
    """Whether a triangle's corners are a face's, in the same turning order."""
    for start in (k for k, corner in enumerate(face) if corner == triangle[0]):
        rest = iter(face[start + 1 :] + face[:start])
        if triangle[1] in rest and triangle[2] in rest:
            return True
    return False


def compare(mesh: dict[str, Any], file: dict[str, Any]) -> None:
    points = np.array(mesh["points"])
    tree, reach = KDTree(points), TOLERANCE * np.abs(points).max()
    # Vertices that single precision cannot tell apart count as one place.
    place = np.array([min(near) for near in tree.query_ball_point(points, 2 * reach)])
    faces = [place[face].tolist() for face in mesh["faces"]] if file["faces"] else []
    around = defaultdict(list)
    for index, face in enumerate(faces):
        for corner in set(face):
            around[corner].append(index)

    cuts, seen, mapped = [0] * len(faces), set(), []
    for body, vertices in load(file["path"]):
        distance, nearest = tree.query(vertices)
        require(distance.max() <= reach, f"a vertex is {distance.max():.3g} from ours")
        places = place[nearest]
        seen.update(places.tolist())
        for triangle in places[getattr(body, "faces", np.zeros((0, 3), int))].tolist():
            owners = (
                index
                for index in around[triangle[0]]
                if cuts[index] < len(faces[index]) - 2 and cut_from(triangle, faces[index])
            )
            owner = next(owners, -1)
            require(owner >= 0, f"triangle {triangle} is in none of our faces")
            cuts[owner] += 1
        if file["uvs"]:
            mapped.append(np.hstack([vertices, body.visual.uv])[np.unique(body.faces)])
        if file["texture"]:
            require(body.visual.material.baseColorTexture is not None, "it has no texture")

    require(cuts == [len(face) - 2 for face in faces], "some of our faces are not covered")
    used = {corner for face in faces for corner in face} or set(place.tolist())
    require(used <= seen, "some of our vertices are missing")
    if mapped:
        corners = points[[corner for face in mesh["faces"] for corner in face]]
        ours, theirs = np.hstack([corners, mesh["uvs"]]), np.vstack(mapped)
        gap = max(KDTree(ours).query(theirs)[0].max(), KDTree(theirs).query(ours)[0].max())
        require(gap < 1e-6, f"texture coordinates differ by {gap:.3g}")


def main() -> int:
    checked, failed = 0, 0
    for mesh in json.loads(Path(sys.argv[1]).read_text()):
        for file in mesh["files"]:
            checked += 1
            try:
                compare(mesh, file)
            except (AssertionError, AttributeError, IndexError, ValueError) as error:
                failed += 1
                print(f"{file['path']}: {error!r}")
    print(f"trimesh {trimesh.__version__} agrees on {checked - failed} of {checked} files")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
