"""Time SciPy on the shapes of bench_test.go: python scipy_times.py [THREADS]."""

import sys
import timeit
from collections.abc import Callable
from functools import partial

import numpy as np
import scipy.fft

LINES = [(batch, n) for batch in (1, 64) for n in (128, 200, 400, 512)]
PLANES = [(64, 32, 32), (1, 64, 64), (1, 100, 100), (1, 128, 128), (1, 256, 256)]
SINES = [(3 * 119, 95, 1), (3, 119, 95), (3 * 959, 767, 1), (3, 959, 767)]


def report(name: str, call: Callable[[], object], points: int) -> None:
    """Print the best of five timings."""
    calls = max(1, min(1000, 2_000_000 // points))
    best = min(timeit.repeat(call, number=calls, repeat=5)) / calls
    print(f"{name:28}{best * 1e9:12.0f} ns")


def main() -> None:
    """Time each shape in float64, Python's call overhead included."""
    rng = np.random.default_rng(0)
    with scipy.fft.set_workers(int(sys.argv[1]) if sys.argv[1:] else 1):
        for shape in [*LINES, *PLANES]:
            x, axes = rng.normal(size=shape), range(1, len(shape))
            forward = partial(scipy.fft.rfftn, x, axes=axes)
            inverse = partial(scipy.fft.irfftn, forward(), axes=axes)
            report(f"forward{shape}", forward, x.size)
            report(f"inverse{shape}", inverse, x.size)
        for shape in SINES:
            x = rng.normal(size=shape)
            report(f"sine{shape}", partial(scipy.fft.dst, x, type=1, axis=1), x.size)


if __name__ == "__main__":
    main()
