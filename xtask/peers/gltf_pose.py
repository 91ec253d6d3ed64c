"""A reader of glTF that shares nothing with mwr, and poses skins and morph targets by the spec."""

import base64
import json
import struct
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import numpy as np
from scipy.spatial.transform import Rotation

TYPES = {5120: "i1", 5121: "u1", 5122: "<i2", 5123: "<u2", 5125: "<u4", 5126: "<f4"}
WIDTHS = {"SCALAR": 1, "VEC2": 2, "VEC3": 3, "VEC4": 4, "MAT4": 16}


class Gltf:
    def __init__(self, path: Path) -> None:
        self.path, data, self.chunk = path, path.read_bytes(), b""
        if data[:4] == b"glTF":
            (length,) = struct.unpack_from("<I", data, 12)
            data, self.chunk = data[20 : 20 + length], data[28 + length :]
        self.json: dict[str, Any] = json.loads(data)
        self.buffers = [self.resource(buffer) for buffer in self.json["buffers"]]

    def resource(self, owner: dict[str, Any]) -> bytes:
        """The bytes of a buffer or an image."""
        if "bufferView" in owner:
            view = self.json["bufferViews"][owner["bufferView"]]
            start = view.get("byteOffset", 0)
            return bytes(self.buffers[view["buffer"]][start : start + view["byteLength"]])
        if "uri" not in owner:
            return self.chunk
        if owner["uri"].startswith("data:"):
            return base64.b64decode(owner["uri"].split(",")[1])
        return (self.path.parent / unquote(owner["uri"])).read_bytes()

    def rows(self, owner: dict[str, Any], kind: int, count: int, width: int) -> Any:
        size = np.dtype(TYPES[kind]).itemsize
        stride = self.json["bufferViews"][owner["bufferView"]].get("byteStride", size * width)
        data, start = self.resource(owner), owner.get("byteOffset", 0)
        return np.ndarray((count, width), TYPES[kind], data, start, (stride, size))

    def accessor(self, index: int) -> Any:
        own = self.json["accessors"][index]
        kind, width = own["componentType"], WIDTHS[own["type"]]
        values = np.zeros((own["count"], width))
        if "bufferView" in own:
            values[:] = self.rows(own, kind, own["count"], width)
        if sparse := own.get("sparse"):
            at = self.rows(
                sparse["indices"], sparse["indices"]["componentType"], sparse["count"], 1
            )
            values[at[:, 0]] = self.rows(sparse["values"], kind, sparse["count"], width)
        return values / np.iinfo(TYPES[kind]).max if own.get("normalized") else values

    def animated(self, animation: int, share: float) -> list[dict[str, Any]]:
        """The nodes, some share of the way through an animation, at the nearest earlier keys."""
        nodes = [dict(node) for node in self.json["nodes"]]
        own = self.json["animations"][animation]
        end = max(self.accessor(sampler["input"]).max() for sampler in own["samplers"])
        for channel in own["channels"]:
            sampler = own["samplers"][channel["sampler"]]
            times = self.accessor(sampler["input"])[:, 0]
            key = max(0, int(np.searchsorted(times, share * end, side="right")) - 1)
            values = self.accessor(sampler["output"]).reshape(len(times), -1)
            nodes[channel["target"]["node"]][channel["target"]["path"]] = values[key]
        return nodes

    def posed(self, nodes: list[dict[str, Any]], midpoints: bool = False) -> tuple[Any, Any]:
        """The vertices in the world and the triangles of all that the nodes show.

        With `midpoints`, the vertices are the middles of the edges, skinned with their ends' mean.
        """
        worlds = world_matrices(nodes)
        vertices, triangles, count = [], [], 0
        for node, world in zip(nodes, worlds, strict=True):
            mesh = self.json["meshes"][node["mesh"]] if "mesh" in node else {"primitives": []}
            for primitive in mesh["primitives"]:
                own = {name: self.accessor(at) for name, at in primitive["attributes"].items()}
                points = own["POSITION"]
                weights = node.get("weights", mesh.get("weights", []))
                for target, weight in zip(primitive.get("targets", []), weights, strict=False):
                    points = points + weight * self.accessor(target["POSITION"])
                matrices = np.broadcast_to(world, (len(points), 4, 4))
                if "skin" in node:
                    skin = self.json["skins"][node["skin"]]
                    binds = self.accessor(skin["inverseBindMatrices"]).reshape(-1, 4, 4)
                    joints = worlds[skin["joints"]] @ binds.transpose(0, 2, 1)
                    chosen = joints[own["JOINTS_0"].astype(int)]
                    matrices = np.einsum("vj,vjab->vab", own["WEIGHTS_0"], chosen)
                corners = self.accessor(primitive["indices"]).astype(int)
                if midpoints:
                    edges = corners.reshape(-1, 3)[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)
                    points, matrices = points[edges].mean(axis=1), matrices[edges].mean(axis=1)
                vertices.append(np.einsum("vab,vb->va", matrices[:, :3, :3], points))
                vertices[-1] += matrices[:, :3, 3]
                triangles.append(corners.reshape(-1, 3) + count)
                count += len(points)
        return np.vstack(vertices), np.vstack(triangles)


def world_matrices(nodes: list[dict[str, Any]]) -> Any:
    parents = {child: at for at, node in enumerate(nodes) for child in node.get("children", [])}

    def world(at: int) -> Any:
        node, local = nodes[at], np.eye(4)
        turn = Rotation.from_quat(node.get("rotation", [0, 0, 0, 1])).as_matrix()
        local[:3, :3] = turn * node.get("scale", 1.0)
        local[:3, 3] = node.get("translation", 0.0)
        if "matrix" in node:
            local = np.reshape(node["matrix"], (4, 4)).T
        return world(parents[at]) @ local if at in parents else local

    return np.array([world(at) for at in range(len(nodes))])
