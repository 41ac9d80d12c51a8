"""What the peers share: their inputs, their timing, and how they say that a package is missing.

A peer is run as `peer.py FOLDER SECONDS FORM`, where the folder is named after the work.
"""

import importlib.util
import json
import statistics
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

# A NumPy, JAX or PyTorch array. Several models are written once for all three.
Array = Any

FOLDER, SECONDS, FORM = Path(sys.argv[1]), float(sys.argv[2]), sys.argv[3]
WORK = FOLDER.name
ABSENT_STATUS = 3


def require(*packages: str) -> None:
    for package in ("numpy", *packages):
        if importlib.util.find_spec(package) is None:
            print(f"{package} is not installed", file=sys.stderr)
            sys.exit(ABSENT_STATUS)


def read(name: str) -> Array:
    import numpy as np

    return np.fromfile(FOLDER / f"{name}.f64", "<f8")


def write_answer(*parts: Array) -> None:
    import numpy as np

    np.concatenate([np.asarray(part, "<f8").ravel() for part in parts]).tofile(FOLDER / "answer.f64")


def observations() -> tuple[Array, Array, float]:
    """Return indices and values as (times, count), and their standard deviation."""
    times = int(read("step")[-1]) + 1
    return read("index").astype(int).reshape(times, -1), read("value").reshape(times, -1), float(read("sigma")[0])


def dense_observations(size: int) -> tuple[Array, Array]:
    """Return values and weights 1/sigma as (times, size), with zero where nothing is observed."""
    import numpy as np

    index, value, sigma = observations()
    values, weights = np.zeros((2, len(index), size))
    np.put_along_axis(values, index, value, 1)
    np.put_along_axis(weights, index, 1 / sigma, 1)
    return values, weights


def measure(run: Callable[[], Any]) -> Any:
    """Time `run`, print the timing, and return its last result."""
    times: list[float] = []
    spent = 0.0
    while len(times) < 4 or spent < SECONDS:
        start = time.perf_counter()
        result = run()
        times.append(time.perf_counter() - start)
        spent += times[-1] if len(times) > 1 else 0
    print(json.dumps({"setup": max(0, times[0] - statistics.median(times[1:])), "seconds": times[1:]}))
    return result
