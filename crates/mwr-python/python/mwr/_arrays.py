"""From whatever NumPy takes to the contiguous arrays that the compiled part takes."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import Error

Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.uint32]

# A length, or a letter for any length.
Pattern: TypeAlias = tuple[int | str, ...]


def numeric(name: str, value: object, shape: Pattern | None = None) -> NDArray[Any]:
    """An array of real numbers of this shape, in the type that it came in."""
    if isinstance(value, np.ma.MaskedArray) and np.any(value.mask):
        raise Error(f"{name} has masked entries")
    try:
        array = np.asarray(value)
    except (TypeError, ValueError) as cause:
        raise Error(f"{name} is not an array: {cause}") from None
    if array.dtype.kind not in "iuf":
        found = type(value).__name__ if array.ndim == 0 else array.dtype
        raise Error(f"{name} must hold real numbers, not {found}")
    if shape is None:
        return array
    if array.shape == (0,) and isinstance(shape[0], str):
        array = array.reshape([0 if isinstance(length, str) else length for length in shape])
    if array.ndim != len(shape) or any(
        isinstance(wanted, int) and wanted != found
        for wanted, found in zip(shape, array.shape, strict=True)
    ):
        pattern = str(shape).replace("'", "")
        raise Error(f"{name} must have shape {pattern}, but has {array.shape}")
    return array


def floats(name: str, value: object, shape: Pattern | None = None) -> Floats:
    """As `float64`, with no copy if it is so already."""
    array = numeric(name, value, shape)
    if array.dtype == np.float64 and array.flags.c_contiguous and array.flags.aligned:
        return array
    with np.errstate(over="ignore"):  # An infinity is refused later, with its place.
        return np.array(array, np.float64, order="C")


def optional_floats(name: str, value: object, shape: Pattern) -> Floats | None:
    return None if value is None else floats(name, value, shape)


def indices(name: str, value: object, shape: Pattern | None = None) -> Indices:
    """As `uint32`, unless that would change a value."""
    array = numeric(name, value, shape)
    with np.errstate(invalid="ignore"):
        result: Indices = np.require(array, np.uint32, ["C", "A"])
    if result is not array and (changed := np.argwhere(np.atleast_1d(result != array))).size:
        place = changed[0].tolist()
        value = np.atleast_1d(array)[tuple(place)]
        raise Error(f"{name}{place} is {value}, and an index is a whole number from 0 to 2**32 - 1")
    return result


def spread(name: str, value: ArrayLike, shape: tuple[int, ...]) -> Floats:
    """One value for all, or one for each."""
    array = numeric(name, value)
    try:
        array = np.broadcast_to(array, shape)
    except ValueError:
        raise Error(f"{name} must broadcast to shape {shape}, but has {array.shape}") from None
    return floats(name, array)


def columns(**values: object) -> Floats:
    """The values broadcast together, along a new last axis."""
    arrays = [floats(name, value) for name, value in values.items()]
    try:
        return floats("parameters", np.stack(np.broadcast_arrays(*arrays), axis=-1))
    except ValueError:
        shapes = (f"{name} {array.shape}" for name, array in zip(values, arrays, strict=True))
        raise Error(f"the shapes do not broadcast together: {', '.join(shapes)}") from None


def points(name: str, value: object, axes: Pattern) -> Floats:
    """Points in the plane or in space."""
    array = floats(name, value, (*axes, "2 or 3"))
    if array.shape[-1] not in (2, 3):
        raise Error(f"{name} must have 2 or 3 coordinates each, but has shape {array.shape}")
    return array


def pair(value: Any) -> Any:
    """One value for both directions, or one for each."""
    return value if isinstance(value, tuple | list) or np.ndim(value) else (value, value)


def frozen(array: NDArray[Any]) -> NDArray[Any]:
    """Read-only, for an array that only reports what a shape holds."""
    array.flags.writeable = False
    return array


def weighting(
    shape: tuple[int, ...],
    weights: ArrayLike | None,
    normals: ArrayLike | None,
    tangents: ArrayLike | None,
    mu: ArrayLike | None,
    omega: ArrayLike | None,
) -> dict[str, Floats | None]:
    """The arrays that give a weight to each of the points, which have this shape."""
    if sum(form is not None for form in (weights, normals, tangents)) > 1:
        raise Error("give only one of weights, normals and tangents")
    if (mu is None) != (normals is None and tangents is None):
        raise Error("normals and tangents need mu, and mu needs one of them")
    return {
        "weights": optional_floats("weights", weights, (*shape, shape[-1])),
        "normals": None if normals is None else spread("normals", normals, shape),
        "tangents": None if tangents is None else spread("tangents", tangents, shape),
        "mu": None if mu is None else spread("mu", mu, shape[:-1]),
        "omega": spread("omega", 1.0 if omega is None else omega, shape[:-1]),
    }
