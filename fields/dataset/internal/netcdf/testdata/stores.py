"""Write Zarr stores of many encodings, and what xarray reads from them.

usage: stores.py FOLDER [--fixtures]

Beside each NAME.zarr goes NAME.json, with the values of every variable, for
zarr_peer_test.go. With --fixtures only the two small stores of testdata are made.
"""

import itertools
import json
import sys
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numcodecs
import numpy as np
import xarray as xr
import zarr
from zarr import codecs

Encoding = dict[str, Any]
Case = tuple[str, np.ndarray, Encoding]
DIMS = ("time", "lat", "lon")
NUMBERS = ["i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8", "f2", "f4", "f8", "?"]


def expect(store: Path, out: Path) -> None:
    """Write the values that xarray reads: strings, or numbers as text."""
    values: dict[str, list[str]] = {}
    groups = xr.open_groups(store, engine="zarr", decode_times=False)
    for group, dataset in groups.items():
        for name, variable in dataset.variables.items():
            data: np.ndarray = variable.values.ravel()
            if data.dtype.kind in "Mm":
                data = np.where(np.isnat(data), np.nan, data.view("i8"))
            if data.dtype.kind == "S":
                data = data.astype(str)
            if data.dtype.kind not in "UOT":
                data = data.astype(float)
            values[f"{group}/{name}".lstrip("/")] = [str(x) for x in data.tolist()]
    out.write_text(json.dumps(values, separators=(",", ":")) + "\n")


def blosc(version: int, name: str, shuffle: int, block: int = 0) -> Encoding:
    """Return the encoding of one setting of Blosc."""
    if version == 2:
        return {"compressors": [numcodecs.Blosc(name, 5, shuffle, block)]}
    kind: str = ["noshuffle", "shuffle", "bitshuffle"][shuffle]
    return {"compressors": [codecs.BloscCodec(cname=name, shuffle=kind, blocksize=block)]}


def numcodec(version: int, name: str, **config: Any) -> Any:
    """Return a codec of numcodecs in the form that a version takes."""
    if version == 2:
        return numcodecs.get_codec({"id": name, **config})
    return {"name": f"numcodecs.{name}", "configuration": config}


def cases(version: int, x: np.ndarray) -> Iterator[Case]:
    """Yield the name, the values and the encoding of each variable."""
    gaps: np.ndarray = np.where(x > 90, np.nan, x)
    gaps[:4] = np.nan
    for dtype, order in itertools.product(NUMBERS, "<>"):
        kind = np.dtype(order + dtype)
        endian: str = "big" if order == ">" else "little"
        serializer = {"serializer": codecs.BytesCodec(endian=endian)}
        data = (x - 50 if kind.kind in "if" else x).astype(kind)
        yield f"{kind.name}_{endian}", data, serializer if version == 3 else {}
    for name, shuffle, dtype, chunks, block in itertools.product(
        ["lz4", "lz4hc", "zstd", "zlib"],
        range(3),
        ["u1", "i2", "f4", "f8"],
        [(8, 16, 24), x.shape],
        [0, 2048],
    ):
        encoding = blosc(version, name, shuffle, block) | {"chunks": chunks}
        yield f"{name}_{shuffle}_{dtype}_{chunks[0]}_{block}", x.astype(dtype), encoding
    for name in ["zstd", "gzip", "zlib", "bz2", "lz4", "crc32", "adler32", "crc32c"]:
        yield name, x, {"compressors": [numcodec(version, name)]}
    for name, config in {
        "delta": {"dtype": "<f8"},
        "fixedscaleoffset": {"dtype": "<f8", "astype": "<i2", "scale": 10, "offset": 3},
        "quantize": {"dtype": "<f8", "digits": 1},
        "bitround": {"keepbits": 6},
        "astype": {"encode_dtype": "<f4", "decode_dtype": "<f8"},
    }.items():
        yield name, x, {"filters": [numcodec(version, name, **config)]}
    delta = numcodec(version, "delta", dtype="<i4")
    yield "delta_int", x.astype("i4"), {"filters": [delta]}
    yield "shuffle", x, {"compressors": [numcodec(version, "shuffle", elementsize=8)]}
    yield "plain", x, {"compressors": None}
    yield "gaps", gaps, {"write_empty_chunks": False}
    yield "filled", gaps.astype("f4"), {"_FillValue": -999.9}
    yield "missing", gaps, {"missing_value": -1.0}
    yield "packed", gaps, {"dtype": "i2", "scale_factor": 0.01, "_FillValue": -32768}
    yield "zeros", np.zeros(x.shape, "i4"), {"write_empty_chunks": False}
    yield "largest", np.full(x.shape, 65535, "u2"), {}
    words: np.ndarray = x.astype("i4").astype(str)
    yield "bytes", words.astype("S3"), {}
    yield "runes", np.char.add(words, "°"), {}
    yield "strings", np.char.add(words, "°").astype(object), {}
    separator: str = "/" if version == 2 else "."
    for keys in ["v2"] if version == 2 else ["v2", "default"]:
        keyed = {"name": keys, "configuration": {"separator": separator}}
        yield f"keys_{keys}", x, {"chunk_key_encoding": keyed}
    if version == 2:
        return
    turn = codecs.TransposeCodec(order=(1, 2, 0))
    yield "transposed", x, {"filters": [turn]}
    yield "twice", x, {"filters": [turn, codecs.TransposeCodec(order=(0, 2, 1))]}
    yield "checked", x, {"compressors": [codecs.GzipCodec(), codecs.Crc32cCodec()]}
    yield "sharded", gaps, {"shards": (8, 16, 20), "filters": [turn]}
    first = codecs.ShardingCodec(chunk_shape=(2, 4, 5), index_location="start")
    yield "index_first", gaps, {"serializer": first, "compressors": None}


def write_cases(store: Path, version: int) -> None:
    """Write every case, and arrays that only zarr itself writes."""
    x: np.ndarray = np.random.default_rng(1).uniform(0, 100, (9, 17, 25))
    x = np.sort(x.ravel()).reshape(x.shape).round(1)
    data, encodings = {}, {}
    for name, values, encoding in cases(version, x):
        data[name], encodings[name] = (DIMS, values), {"chunks": (4, 8, 10)} | encoding
    dataset = xr.Dataset(data | {"scalar": 2.5, "label": "one"})
    dataset.to_zarr(store, zarr_format=version, encoding=encodings, consolidated=False)
    xr.Dataset({"u": ("n", [1.0, 2.0])}).to_zarr(store, group="a/b", mode="a", zarr_format=version, consolidated=False)
    named: Encoding = {"attributes": {"_ARRAY_DIMENSIONS": ["k"]}}
    if version == 3:
        named = {"dimension_names": ["k"]}
    dates = np.array(["2020-01-01", "NaT", "1960-05-06"], "M8[s]")
    zarr.create_array(store, name="dates", data=dates, zarr_format=version, **named)
    if version == 2:
        fortran = {"order": "F", "chunks": (4, 8, 10), "fill_value": None}
        axes = {"_ARRAY_DIMENSIONS": DIMS}
        zarr.create_array(store, name="f", data=x, zarr_format=2, attributes=axes, **fortran)


def write_fixture(store: Path, version: int) -> None:
    """Write five days on a grid of 2 by 4, with the first three missing in v."""
    u: np.ndarray = np.arange(40.0).reshape(5, 2, 4)
    time: np.ndarray = np.arange("2020-01-01", "2020-01-06", dtype="M8[D]")
    dataset = xr.Dataset(
        {"u": (DIMS, u.astype("f4")), "v": (DIMS, np.where(u < 25, np.nan, u))},
        {"time": time, "lat": [-10.0, 10.0], "lon": [0, 90, 180, 270]},
    )
    dataset["stamp"] = ("time", time.astype(str).astype(object))
    u_encoding = blosc(version, "lz4", 2) | {"chunks": (16, 2, 4)}
    v_encoding = {"chunks": (3, 2, 3), "_FillValue": -999.0}
    v_encoding |= {} if version == 2 else {"shards": (6, 2, 6)}
    encoding = {"u": u_encoding, "v": v_encoding}
    with zarr.config.set({"array.order": "F"}):
        dataset.to_zarr(store, zarr_format=version, encoding=encoding)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    write = write_fixture if "--fixtures" in sys.argv else write_cases
    for number in (2, 3):
        path = Path(sys.argv[1], f"v{number}.zarr")
        write(path, number)
        expect(path, path.with_suffix(".json"))
