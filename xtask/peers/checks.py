"""What the peers' scripts share."""

from typing import Any

import igl
import numpy as np


def require(condition: object, message: str) -> None:
    """Fail with a message unless the condition holds. Unlike `assert`, this is never skipped."""
    if not condition:
        raise AssertionError(message)


def distances(points: Any, mesh: Any) -> Any:
    """From each point to a trimesh mesh, exactly."""
    arrays = np.array(points), np.array(mesh.vertices), np.array(mesh.faces)
    return np.sqrt(igl.point_mesh_squared_distance(*arrays)[0])
