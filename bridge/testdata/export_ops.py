"""Write programs that try the ops: PYTHONPATH=../python python export_ops.py.

Given FOLDER FIRST LAST, it writes one random program of each kind for every seed in
that range instead. `go test ./bridge -run Exports -exports FOLDER` checks them.
"""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array, lax
from jax.scipy import special
from reckon_export import export

Case = tuple[Callable[..., Any], list[Any]]
Random = np.random.Generator


def complex_normal(rng: Random, shape: Any) -> Any:
    return rng.standard_normal(shape) + 1j * rng.standard_normal(shape)


def ints(rng: Random, low: int, high: int, count: int) -> tuple[int, ...]:
    return tuple(int(i) for i in rng.integers(low, high, count))


def real_functions(rng: Random) -> Case:
    def f(x: Array) -> list[Array]:
        unit, positive = jnp.tanh(x), jnp.abs(x) + 0.1
        anywhere: list[Any] = [lax.asinh, lax.sinh, lax.cosh, lax.tan, lax.atan, lax.cbrt]
        anywhere += [lax.erf, lax.erfc, lax.lgamma, lax.digamma, lax.square]
        anywhere += [lax.expm1, lax.logistic, jnp.round, lax.round, jax.nn.softplus]
        return [
            *[g(x) for g in anywhere],
            *[g(unit) for g in (lax.asin, lax.acos, lax.atanh, lax.erf_inv)],
            *[lax.acosh(1 + positive), lax.rsqrt(positive), positive**x, x % 0.7],
            *[lax.bessel_i1e(9 * x), special.polygamma(2, 1 + positive)],
            *[jnp.arctan2(x, unit[::-1]), lax.clamp(-0.5, x, 0.5), jnp.isfinite(x)],
        ]

    return f, [2 * rng.standard_normal(6)]


def complex_functions(rng: Random) -> Case:
    def f(z: Array) -> list[Array]:
        names = "exp expm1 log log1p sqrt rsqrt sin cos tan sinh cosh tanh asin acos"
        names += " atan asinh atanh abs conj logistic"
        w = z[::-1]
        # JAX's derivative of acosh has the wrong sign in the left half-plane.
        others = [z / w, z**w, lax.acosh(jnp.where(z.real < 0, -z, z))]
        return [getattr(lax, name)(z) for name in names.split()] + others

    return f, [complex_normal(rng, 4)]


def integers(rng: Random) -> Case:
    def f(a: Array, b: Array, x: Array) -> list[Array]:
        count, wide = b % 40 - 3, a.astype(jnp.int64)
        return [
            *[a + b, a - b, a * b, -a, abs(a), a**3, ~a],
            *[a.sum(), a.sum(dtype=jnp.int32), a.prod(dtype=jnp.int32)],
            *[lax.div(a, b), lax.rem(a, b), a // count, a & b, a | b, a ^ b],
            *[a << count, a >> count, lax.shift_right_logical(a, count)],
            *[lax.population_count(a), lax.clz(a), a.astype(jnp.uint8), wide * 999],
            *[(1e9 * x).astype(jnp.int32), a.argmax(), wide & -77, count @ count],
        ]

    a, b = rng.integers(-(2**31), 2**31, (2, 8), dtype=np.int32)
    a[:3], b[:3] = [-(2**31), 7, -7], [-1, 0, 2]
    return f, [a, b, 2 * rng.standard_normal(8)]


def control(rng: Random) -> Case:
    def f(x: Array, k: Array) -> list[Any]:
        def row(carry: Array, v: Array) -> tuple[Array, Array]:
            carry = lax.cond(v > 0, lambda: carry * jnp.sqrt(v), lambda: carry - v)
            return carry, jnp.stack([carry, v])

        def sweep(i: Array, y: Array) -> Array:
            return y.at[i].add(y[i - 1] * lax.dynamic_slice(x, (i + k,), (2,))[1])

        return [
            lax.scan(row, x[0], x, reverse=True),
            lax.fori_loop(1, 4, sweep, x),
            lax.switch(k, [jnp.sin, jnp.cos, jnp.exp], x),
            lax.dynamic_update_slice(jnp.outer(x, x), x[:4].reshape(2, 2), (k, k * 0)),
            jnp.interp(x, jnp.linspace(-2, 2, 5), x),
            *[jnp.cumsum(x), lax.cummax(x), jnp.cumprod(x), x[x.argmin()]],
        ]

    return f, [rng.standard_normal(5), rng.integers(-1, 5)]


def solves(rng: Random) -> Case:
    left, lower, transpose, conjugate, unit = (bool(i) for i in ints(rng, 0, 2, 5))

    def f(a: Array, b: Array) -> list[Array]:
        def triangular(a: Array, b: Array) -> Array:
            return lax.linalg.triangular_solve(
                a + 3 * jnp.eye(3),
                b if left else b.mT,
                left_side=left,
                lower=lower,
                transpose_a=transpose,
                conjugate_a=conjugate,
                unit_diagonal=unit,
            )

        def tridiagonal(a: Array, b: Array) -> Array:
            below, above = a[:, 0].at[:, 0].set(0), a[:, 2].at[:, -1].set(0)
            return lax.linalg.tridiagonal_solve(below, a[:, 1] + 6, above, b)

        reals = a.real, b.real
        return [g(*v) for g in (triangular, tridiagonal) for v in (reals, (a, b))]

    return f, [complex_normal(rng, (2, 3, 3)), complex_normal(rng, (2, 3, 2))]


def transforms(rng: Random) -> Case:
    shape = ints(rng, 1, 5, 3)
    axes = tuple(int(i) for i in rng.permutation(3)[: rng.integers(1, 4)])
    lengths = ints(rng, 2, 7, len(axes))
    padding: Any = [(*ints(rng, 0, 3, 1), *ints(rng, -1, 3, 1), i) for i in (0, 1, 2)]

    def f(z: Array) -> list[Array]:
        return [
            *[jnp.fft.fftn(z, axes=axes), jnp.fft.ifftn(z, axes=axes)],
            *[jnp.fft.rfftn(z.real, axes=axes), jnp.fft.irfftn(z, lengths, axes)],
            *[lax.pad(z.real, z.imag.sum(), padding), z.prod(axes), z.real.max(axes)],
            jnp.einsum("abc,dbc->bda", z, z),
        ]

    return f, [complex_normal(rng, shape)]


def indexing(rng: Random) -> Case:
    shape = ints(rng, 2, 5, 3)
    indexed = tuple(int(i) for i in rng.permutation(3)[: rng.integers(1, 4)])
    sizes = tuple(int(rng.integers(1, n + 1)) for n in shape)
    dropped = tuple(i for i in range(3) if sizes[i] == 1 and rng.random() < 0.7)
    batch = ints(rng, 1, 4, int(rng.integers(0, 3)))
    rank = len(batch) + 3 - len(dropped)
    window = tuple(sorted(int(i) for i in rng.permutation(rank)[: 3 - len(dropped)]))
    fixed = rng.integers(-1, 3, (*batch, len(indexed)))
    reading = lax.GatherDimensionNumbers(window, dropped, indexed)
    writing = lax.ScatterDimensionNumbers(window, dropped, indexed)

    def one(x: Array, at: Any) -> list[Array]:
        given = jnp.sin(lax.gather(x, at, reading, sizes, mode="clip"))
        given += jnp.arange(given.size).reshape(given.shape) / given.size
        ops = [lax.scatter, lax.scatter_add, lax.scatter_max]
        return [given] + [op(x, at, given, writing) for op in ops]

    def f(x: Array, at: Array) -> list[Any]:
        return [one(x[0], fixed), one(x[0], at[0]), jax.vmap(one)(x, at)]

    return f, [rng.standard_normal((2, *shape)), np.stack([fixed, fixed[..., ::-1]])]


def windows(rng: Random) -> Case:
    n = int(rng.integers(1, 3))
    space, taps = ints(rng, 5, 8, n), ints(rng, 1, 4, n)
    stride, spacing, dilation = (ints(rng, 1, 3, n) for _ in range(3))
    padding: Any = [(*ints(rng, -1, 3, 1), *ints(rng, 1, 3, 1)) for _ in range(n)]
    features, batches = [(1, 1), (2, 1), (1, 2)][rng.integers(3)]
    long = int(rng.integers(1, 8))

    def f(x: Array, k: Array) -> list[Array]:
        y = x[0, 0]
        options = (stride, padding, spacing, dilation)
        return [
            lax.conv_general_dilated(x, k, *options, None, features, batches),
            lax.reduce_window(y, 0.0, lax.add, taps, *options),
            lax.reduce_window(y, -jnp.inf, lax.max, (long,) * n, stride, "SAME"),
        ]

    kernel = rng.standard_normal((2, 2 // features, *taps))
    return f, [rng.standard_normal((2, 2, *space)), kernel]


KINDS = [real_functions, complex_functions, integers, control]
KINDS += [solves, transforms, indexing, windows]


def write_other_forms(folder: Path) -> None:
    """Print one program in generic form, and as jax.export does, with locations."""
    function, args = windows(np.random.default_rng(1))
    module: Any = jax.jit(function).lower(*args).compiler_ir()
    text = module.operation.get_asm(print_generic_op_form=True)
    (folder / "windows.generic.mlir").write_text(text)
    jax.config.update("jax_hlo_source_file_canonicalization_regex", ".*/")
    function, args = control(np.random.default_rng(1))
    text = jax.export.export(jax.jit(function))(*args).mlir_module()
    (folder / "control.located.mlir").write_text(text)


def main() -> None:
    jax.config.update("jax_enable_x64", True)
    if len(sys.argv) == 1:
        folder, seeds = Path(__file__).parent, range(1, 2)
        write_other_forms(folder)
    else:
        folder, seeds = Path(sys.argv[1]), range(int(sys.argv[2]), int(sys.argv[3]) + 1)
    for seed in seeds:
        for kind in KINDS:
            function, args = kind(np.random.default_rng(seed))
            name = kind.__name__ + (f"_{seed}" if len(seeds) > 1 else "")
            export(function, folder / f"{name}.mlir", *args)


if __name__ == "__main__":
    main()
