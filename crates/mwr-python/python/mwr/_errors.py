"""Errors and warnings."""

import math
import numbers
import sys
import warnings
from collections.abc import Iterable
from types import FrameType
from typing import Any


class Error(ValueError):
    """The input cannot be used. The message names the cause."""


class ToleranceError(Error):
    """A tolerance cannot be met. `result` is the nearest fit."""

    result: Any


class Warning(UserWarning):
    """The input was faulty, part of it was left out, or the result may disappoint."""


class Note(Warning):
    """A choice was made for you, such as to join a seam or keep a corner."""


def say(notes: Iterable[tuple[str, bool]]) -> tuple[str, ...]:
    """Warns of each note, as from the line that called this package, and returns their texts."""
    frame: FrameType | None = sys._getframe()
    level, texts = 1, []
    while frame is not None and frame.f_globals.get("__name__", "").startswith("mwr._"):
        frame, level = frame.f_back, level + 1
    for text, is_warning in notes:
        warnings.warn(text, Warning if is_warning else Note, stacklevel=level)
        texts.append(text)
    return tuple(texts)


def missed(tolerance: float | None, distance: float, result: object) -> ToleranceError:
    error = ToleranceError(
        f"the tolerance of {tolerance:.3e} cannot be met; the nearest fit, which is this error's "
        f"`result`, is within {distance:.3e}"
    )
    error.result = result
    return error


def check_degrees(name: str, angle: object) -> None:
    """Warns of a small angle with many decimals, which is what `radians` returns."""
    if isinstance(angle, numbers.Real) and 0 < (value := float(angle)) <= math.pi:
        if abs(value - round(value, 3)) > 1e-6:
            say([(f"{name} is in degrees, and {value:.4f} looks like radians", True)])
