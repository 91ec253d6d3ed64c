"""What can be written to a file, and shown in a notebook."""

from typing import Any

from ._errors import Error


class Drawable:
    def _subject(self) -> dict[str, Any]:
        """What the compiled part writes or draws."""
        raise NotImplementedError

    def _repr_png_(self) -> bytes | None:
        from ._picture import render  # It imports every subclass.

        try:
            return bytes(render(self))
        except Error:
            return None  # There is nothing to draw, so the notebook shows the text.
