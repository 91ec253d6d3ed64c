"""The tests run against the installed module, each in an empty folder."""

import subprocess
from collections.abc import Callable
from pathlib import Path

import pytest
from samples import PROGRAM


def pytest_configure(config: pytest.Config) -> None:
    for rule in ("error", "ignore::mwr.Warning"):
        config.addinivalue_line("filterwarnings", rule)


@pytest.fixture(autouse=True)
def empty_folder(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def program() -> Callable[..., str]:
    """Runs `mwr` with keywords as flags, and returns what it said."""

    def run(*arguments: object, **flags: object) -> str:
        words = [str(PROGRAM), *map(str, arguments)]
        for name, value in flags.items():
            flag = name.replace("_", "-")
            words.append({"True": f"--{flag}", "False": f"--no-{flag}"}.get(str(value), ""))
            words[-1] = words[-1] or f"--{flag}={value}"
        done = subprocess.run(words, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stderr

    return run
