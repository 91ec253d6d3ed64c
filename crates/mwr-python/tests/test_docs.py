"""The examples in the docstrings and the manual run."""

import doctest
import re
import shutil
from pathlib import Path

import mwr
import numpy as np
import trimesh
from samples import ROOT, TORUS


def test_every_docstring_example_holds() -> None:
    finder, runner = doctest.DocTestFinder(), doctest.DocTestRunner()
    tests = doctest.DocTestFinder(recurse=False).find(mwr)
    for name in mwr.__all__:
        tests += finder.find(getattr(mwr, name), name, module=False, globs={"mwr": mwr, "np": np})
    results = [runner.run(test) for test in tests]
    sources = [path.read_text("utf-8") for path in Path(mwr.__file__).parent.glob("*.py")]
    assert sum(result.failed for result in results) == 0
    assert sum(result.attempted for result in results) == "".join(sources).count(">>> ")


def test_the_manual_runs() -> None:
    trimesh.creation.icosphere(1).export("coarse.stl")
    shutil.copy(TORUS, "cage.obj")
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text("utf-8"), re.S)
    exec("\n".join(blocks), {})
    assert trimesh.load("fine.stl").is_watertight and Path("part.step").exists()
