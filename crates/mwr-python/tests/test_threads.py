"""Long work leaves the interpreter free, stops on Ctrl-C, and works after a fork.

The work would take minutes, so these need no clock: without the property they do not end.
"""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import mwr
import numpy as np
import pytest
from samples import CUBE, QUADS, assert_same_mesh

START = """
import os, signal, threading, mwr, numpy as np
signal.signal(signal.SIGINT, signal.default_int_handler)
random = np.random.default_rng(0)
"""


def run(script: str) -> str:
    done = subprocess.run([sys.executable, "-c", START + script], capture_output=True, timeout=60)
    assert done.returncode == 0, done.stderr.decode()
    return done.stdout.decode().strip()


@pytest.mark.parametrize(
    ("setup", "work"),
    [
        ("grid = random.random((300, 300, 3))", "mwr.fit_surface(grid, fair=1000)"),
        (
            "net, points = mwr.Curve(random.random((999, 3))), random.random((4_000_000, 3))",
            "net.closest(points)",
        ),
    ],
    ids=["job", "query"],
)
def test_another_thread_can_interrupt(setup: str, work: str) -> None:
    script = f"""
{setup}
threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
try:
    {work}
except KeyboardInterrupt:
    print(len(mwr.subdivide(np.eye(3), [[0, 1, 2]]).faces))
"""
    assert run(script) == "16"


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_forked_child_has_threads_of_its_own() -> None:
    script = """
def work():
    curve = mwr.Curve(random.random((5000, 3)))
    points = [curve(np.linspace(0, 1, count)) for count in (4096, 100_000)]
    return len(points[1]) + len(mwr.subdivide(np.eye(3), [[0, 1, 2]], levels=8).faces)
work()
if os.fork() == 0:
    signal.alarm(50)
    print(work(), flush=True)
    os._exit(0)
os.wait()
"""
    assert run(script) == str(100_000 + 4**8)


def test_threads_share_a_cage_and_an_evaluator() -> None:
    cage = mwr.Cage(CUBE, QUADS, weights="none")
    evaluator, rest = cage.evaluator(5), cage.subdivide(5)

    def work(scale: int) -> np.ndarray:
        assert_same_mesh(cage.subdivide(5), rest)
        np.testing.assert_allclose(evaluator(scale * CUBE), scale * rest.vertices, atol=1e-12)
        return cage(0, 0, 0)

    with ThreadPoolExecutor(4) as pool:
        np.testing.assert_allclose(list(pool.map(work, range(1, 9))), 0.25)
