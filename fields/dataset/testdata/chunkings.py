"""Write one array in several formats and chunkings, for BenchmarkChunking.

usage: chunkings.py FOLDER [FRAMES]
"""

import sys
import warnings
from pathlib import Path

import numpy as np
import xarray as xr


def write(folder: Path, frames: int) -> None:
    """Write FORMAT-CHUNKING for a noisy field on a grid of 180 by 360."""
    shape: tuple[int, int, int] = (frames, 180, 360)
    u: np.ndarray = np.random.default_rng(1).standard_normal(shape, dtype="f4")
    u += np.linspace(270, 300, 180, dtype="f4")[:, None]
    u[:, :, np.arange(360) % 90 < 30] = np.nan
    time = ("time", np.arange(frames), {"units": "days since 2000-01-01"})
    dataset = xr.Dataset({"u": (("time", "y", "x"), u)}, {"time": time})
    for name, chunks in {
        "frame": (1, 180, 360),
        "tiles": (frames, 20, 20),
        "points": (frames, 1, 1),
    }.items():
        for kind, level in {"deflate": 1, "plain": 0}.items():
            encoding = {"chunksizes": chunks, "zlib": level > 0, "complevel": level}
            dataset.to_netcdf(folder / f"{kind}-{name}", encoding={"u": encoding})
        if name != "points":  # a file for each would only time the file system
            dataset.to_zarr(folder / f"zarr-{name}", encoding={"u": {"chunks": chunks}})


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    write(Path(sys.argv[1]), int(sys.argv[2]) if len(sys.argv) > 2 else 365)
