"""Write every numeric variable of some files as netCDF4 reads it, for peer_test.go.

Each variable is a line "count name", then count little-endian float64 values,
with NaN where netCDF4 masks. An empty line ends a file.
"""

import sys
import warnings
from typing import BinaryIO

import netCDF4
import numpy as np


def write_group(group: netCDF4.Dataset, prefix: str, out: BinaryIO) -> None:
    """Write a group's variables, then those of its subgroups."""
    for name, variable in group.variables.items():
        if isinstance(variable.datatype, np.dtype) and variable.datatype.kind in "iuf":
            masked: np.ma.MaskedArray = np.ma.asarray(variable[...], dtype="<f8")
            values: np.ndarray = np.ma.filled(masked, np.nan)
            out.write(f"{values.size} {prefix}{name}\n".encode())
            out.write(values.tobytes())
    for name, child in group.groups.items():
        write_group(child, f"{prefix}{name}/", out)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    for path in sys.argv[1:]:
        with netCDF4.Dataset(path) as dataset:
            write_group(dataset, "", sys.stdout.buffer)
        sys.stdout.buffer.write(b"\n")
