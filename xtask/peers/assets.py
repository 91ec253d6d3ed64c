"""Check mwr's glTF, 3MF and PLY against trimesh, lib3mf, MeshLab and a NumPy poser.

The arguments are the program, the data folder and a folder to write in. For the glTF validator,
`pairs.json` there lists each glTF file that was written with the one that it came from.
"""

import itertools
import json
import subprocess
import sys
from pathlib import Path
from typing import Any

import lib3mf
import numpy as np
import pymeshlab
import trimesh
from checks import require
from gltf_pose import Gltf
from scipy.spatial import KDTree
from trimesh_files import load

PROGRAM, DATA, FOLDER = (Path(argument) for argument in sys.argv[1:4])
STORAGE = {"accessors", "bufferViews", "buffers", "images", "meshes"}


def mwr(command: str, source: Path, name: str, *flags: str) -> Path:
    subprocess.run([PROGRAM, command, source, "-o", FOLDER / name, "--quiet", *flags], check=True)
    return FOLDER / name


def triangles(path: Path, uvs: bool = False) -> Any:
    """trimesh's triangles in the world, each as its centre, its side and perhaps its mean UV."""
    rows = []
    for body, vertices in load(str(path)):
        corners = vertices[body.faces]
        side = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
        uv = getattr(body.visual, "uv", None) if uvs else None
        # Faces with no UVs get a constant one, once they share a mesh with faces that have some.
        is_mapped = uv is not None and np.ptp(uv, axis=0).any()
        centre = np.asarray(uv)[body.faces].mean(axis=1) if is_mapped else np.zeros((len(side), 2))
        rows.append(np.hstack([corners.mean(axis=1), side, centre]))
    return np.vstack(rows)


def agree(source: Path, written: Path, scale: float = 1.0, uvs: bool = False) -> None:
    theirs, ours = triangles(source, uvs), triangles(written, uvs)
    size = np.linalg.norm(np.ptp(theirs[:, :3], axis=0))
    units = np.repeat([size, size**2, 1.0], [3, 3, 2])
    theirs, ours = theirs / units, ours / units / np.repeat([scale, scale**2, 1.0], [3, 3, 2])
    gap = max(KDTree(ours).query(theirs)[0].max(), KDTree(theirs).query(ours)[0].max())
    require(len(ours) == len(theirs) and gap < 2e-6, f"{written} is {gap:.2g} from {source}")


def same_but_for_meshes(source: Path, written: Path) -> None:
    old, new = Gltf(source), Gltf(written)
    for key in (set(old.json) | set(new.json)) - STORAGE:
        require(old.json.get(key) == new.json.get(key), f"{written}: `{key}` has changed")
    samplers = [one for own in old.json.get("animations", []) for one in own["samplers"]]
    kept = [sampler[end] for sampler in samplers for end in ("input", "output")]
    kept += [skin["inverseBindMatrices"] for skin in old.json.get("skins", [])]
    require(all((old.accessor(at) == new.accessor(at)).all() for at in kept), f"{written}: keys")
    images = [[file.resource(one) for one in file.json.get("images", [])] for file in (old, new)]
    require(images[0] == images[1], f"{written}: an image has changed")
    outlines = [
        [
            (mesh.get("name"), one.get("material"), set(one["attributes"]), targets)
            for mesh in file.json["meshes"]
            for one in mesh["primitives"]
            for targets in [[set(target) for target in one.get("targets", [])]]
        ]
        for file in (old, new)
    ]
    require(outlines[0] == outlines[1], f"{written}: a primitive has lost something")


def open_edges(vertices: Any, faces: Any) -> int:
    """How many edges have one triangle, once vertices at exactly the same place are one."""
    places = np.unique(vertices, axis=0, return_inverse=True)[1].reshape(-1)
    edges = np.sort(places[faces[:, [0, 1, 1, 2, 2, 0]]].reshape(-1, 2), axis=1)
    return int(
        (np.unique(edges[:, 0] * len(vertices) + edges[:, 1], return_counts=True)[1] == 1).sum()
    )


def reach(cage: tuple[Any, Any], vertices: Any) -> float:
    """The farthest that some vertices lie from a cage, by MeshLab."""
    meshes = pymeshlab.MeshSet()
    meshes.add_mesh(pymeshlab.Mesh(*cage))
    meshes.add_mesh(pymeshlab.Mesh(vertices))
    found = meshes.get_hausdorff_distance(sampledmesh=1, targetmesh=0, samplenum=len(vertices))
    return float(found["max"])


def pose(source: Path, written: Path, shares: list[float]) -> None:
    """In each pose the fine mesh is as closed as its cage, and stays near it.

    Blended bones bend even the cage's own edges, so it may stray by that and its distance at rest.
    """
    cage, fine = Gltf(source), Gltf(written)
    rest = cage.posed(cage.json["nodes"])
    size = np.linalg.norm(np.ptp(rest[0], axis=0))
    resting, found = reach(rest, fine.posed(fine.json["nodes"])[0][::7]), []
    for animation, share in itertools.product(range(len(cage.json["animations"])), shares):
        coarse, smooth = (file.posed(file.animated(animation, share)) for file in (cage, fine))
        require(not np.allclose(coarse[0], rest[0]), f"{source} does not move")
        require(open_edges(*smooth) <= 4 * open_edges(*coarse), f"{written} cracks in a pose")
        bent = reach(coarse, cage.posed(cage.animated(animation, share), midpoints=True)[0])
        found.append((reach(coarse, smooth[0][::7]) / size, bent / size))
    for off, bent in found:
        require(off < resting / size + bent, f"{written} strays {off:.2%} in a pose")
    off, bent = max(found)
    print(f"{source.name} has no cracks in {len(found)} poses, and lies within {off:.2%}", end=" ")
    print(f"of its size from its cage ({resting / size:.2%} at rest; edges bend by {bent:.2%})")


def read_3mf(path: Path) -> int:
    """The triangles that lib3mf finds in the objects of a file, which it must find no fault in."""
    model = lib3mf.get_wrapper().CreateModel()
    reader = model.QueryReader("3mf")
    reader.SetStrictModeActive(True)
    reader.ReadFromFile(str(path))
    require(reader.GetWarningCount() == 0, f"lib3mf warns of {path}")
    meshes, count = model.GetMeshObjects(), 0
    while meshes.MoveNext():
        count += meshes.GetCurrentMeshObject().GetTriangleCount()
    return count


def assets() -> list[list[str]]:
    pairs, sources = [], sorted((DATA / "assets").glob("*.*"))
    sources = [path for path in sources if path.suffix.lower() in (".glb", ".gltf", ".3mf", ".obj")]
    for source in sources:
        name, kind = source.name, source.suffix.lower()
        written = {end: mwr("convert", source, f"{name}.{end}") for end in ("obj", "glb", "3mf")}
        written["fine"] = mwr("subdivide", source, f"{name}.fine.glb")
        metres = {"featuretype.3MF": 0.0254, "pyramids.3mf": 0.001}.get(name, 1.0)
        if kind != ".obj":
            agree(source, written["obj"], uvs=kind != ".3mf")
        # trimesh cuts polygons in its own way, so those are compared through our triangles.
        reference = mwr("convert", source, f"{name}.stl") if kind == ".obj" else source
        agree(reference, written["glb"], metres)
        agree(reference, written["3mf"])
        require(read_3mf(written["3mf"]) > 0, f"lib3mf finds nothing in {written['3mf']}")
        if kind == ".3mf":
            fine = mwr("subdivide", source, f"{name}.fine.3mf", "--levels", "1")
            require(read_3mf(fine) >= 4 * read_3mf(written["3mf"]), f"lib3mf misses part of {fine}")
            agree(fine, mwr("subdivide", source, f"{name}.fine.stl", "--levels", "1"))
        elif kind != ".obj":
            written["text"] = mwr("subdivide", source, f"{name}.fine.gltf", "--levels", "1")
            for end in ("glb", "fine", "text"):
                same_but_for_meshes(source, written[end])
        origin = [str(source)] if kind in (".glb", ".gltf") else []
        pairs += [[str(path), *origin] for path in written.values() if ".gl" in path.suffix]
    print(f"trimesh {trimesh.__version__} and lib3mf agree on {len(sources)} assets")
    return pairs


def meshlab(path: Path) -> Any:
    """A set of one mesh. The mesh lives no longer than the set."""
    meshes = pymeshlab.MeshSet()
    meshes.load_new_mesh(str(path))
    return meshes


def ply_in_meshlab() -> None:
    faults, fields = DATA / "faults/meshes", FOLDER / "fields.ply"
    # pymeshlab garbles a property named `confidence`, whoever wrote it.
    fields.write_text((faults / "scalar_fields.ply").read_text().replace("confidence", "quality"))
    for flags in ([], ["--text"]):
        for name in ("uv-plain.obj", "uv-seam.obj", "two_textures.ply"):
            sets = [meshlab(faults / name), meshlab(mwr("convert", faults / name, "a.ply", *flags))]
            if not sets[1].current_mesh().has_wedge_tex_coord():
                sets[1].compute_texcoord_transfer_vertex_to_wedge()
            old, new = (meshes.current_mesh() for meshes in sets)
            same = np.allclose(old.wedge_tex_coord_matrix(), new.wedge_tex_coord_matrix())
            require(same, f"MeshLab finds other UVs in {name} as PLY")
            require(old.texture_number() == new.texture_number(), f"{name} has lost a texture")
        meshes = meshlab(mwr("convert", fields, "a.ply", *flags))
        quality = meshes.current_mesh().vertex_scalar_array()
        require(np.allclose(quality, [1, 0.5, 0.2, 0.1]), "MeshLab finds no quality")

        # A whole cage, of triangles and then of quads with seams.
        for source in (DATA / "files/angle_block.STL", DATA / "meshes/spot_control_mesh.obj"):
            whole = ["--levels", "1", "--crease-angle", "30", "--keep-weights", *flags]
            path = mwr("subdivide", source, "cage.ply", *whole)
            require(b"element crease" in path.read_bytes(), f"{source} has no creases")
            meshes, theirs = meshlab(path), trimesh.load_mesh(path, process=False)
            found = meshes.get_geometric_measures()["surface_area"]
            require(abs(found / theirs.area - 1) < 1e-3, f"MeshLab and trimesh differ on {source}")
    print("MeshLab finds the UVs, textures and scalar fields in PLY, and passes over creases")


def main() -> None:
    (FOLDER / "pairs.json").write_text(json.dumps(assets()))
    pose(DATA / "assets/trex.glb", FOLDER / "trex.glb.fine.glb", [0.2, 0.5, 0.8])
    pose(
        DATA / "assets/AnimatedMorphCube.gltf",
        FOLDER / "AnimatedMorphCube.gltf.fine.glb",
        [0.3, 0.6],
    )
    ply_in_meshlab()


if __name__ == "__main__":
    main()
