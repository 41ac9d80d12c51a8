"""Time NumPy's OpenBLAS on the square products of BenchmarkGemm."""

import time

import numpy as np

SECONDS = 0.3


def gigaflops(n: int) -> float:
    a, b, c = np.random.default_rng(1).standard_normal((3, n, n))
    np.matmul(a, b, out=c)
    count, start = 0, time.perf_counter()
    while (elapsed := time.perf_counter() - start) < SECONDS:
        np.matmul(a, b, out=c)
        count += 1
    return 2e-9 * n**3 * count / elapsed


if __name__ == "__main__":
    for size in (40, 100, 400, 1024, 2048):
        print(f"{size}\t{gigaflops(size):.1f} GFLOP/s")
