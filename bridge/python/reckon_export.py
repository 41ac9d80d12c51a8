"""Export a JAX function for Reckon. Copy this file next to your model.

    from reckon_export import export
    export(step, "step.mlir", u0, dt=0.1)

Then `reckon bridge check step.mlir` verifies the import against JAX.
"""

import base64
import inspect
import json
import os
import re
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

SAMPLES_VERSION = 1


def export(
    function: Callable[..., Any],
    path: str | os.PathLike[str],
    /,
    *args: Any,
    **kwargs: Any,
) -> None:
    """Write `function` as StableHLO text, and its samples beside it.

    The arguments are arrays, numbers or pytrees of them. They fix the shapes and
    types, and are the point at which the import is verified, so make them typical
    rather than zero. Whatever else the function uses is stored as constants.

    For step.mlir, the samples go to step.samples.json: the arguments, the results,
    random cotangents and the vector-Jacobian product.
    """
    leaves, tree = jax.tree_util.tree_flatten((args, kwargs))
    arrays = [jnp.asarray(np.asarray(leaf)) for leaf in leaves]

    def flat(*values: jax.Array) -> Any:
        positional, keywords = jax.tree_util.tree_unflatten(tree, values)
        return function(*positional, **keywords)

    flat.__name__ = getattr(function, "__name__", type(function).__name__)
    traced = jax.jit(flat, keep_unused=True).trace(*arrays)
    text = traced.lower(lowering_platforms=("cpu",)).as_text()
    text = _name_arguments(text, _argument_names(function, args, kwargs))
    samples = json.dumps(_samples(flat, arrays), indent=1) + "\n"
    _write(Path(path), text)
    _write(Path(path).with_suffix(".samples.json"), samples)


def _argument_names(function: Callable[..., Any], args: Sequence[Any], kwargs: dict[str, Any]) -> list[str]:
    """Name each leaf by its path, such as state['u'], in flattening order."""
    try:
        parameters = list(inspect.signature(function).parameters.values())
    except (TypeError, ValueError):
        parameters = []
    known = [p.name for p in parameters if p.kind in (p.POSITIONAL_ONLY, p.POSITIONAL_OR_KEYWORD)]
    named = [(known[i] if i < len(known) else f"arg{i}", a) for i, a in enumerate(args)]
    return [
        name + jax.tree_util.keystr(keys)
        for name, value in named + sorted(kwargs.items())
        for keys, _ in jax.tree_util.tree_leaves_with_path(value)
    ]


def _name_arguments(text: str, names: Sequence[str]) -> str:
    """Add the names as locations. JAX's own would also record your file paths."""
    head, main, rest = text.partition("func.func public @main(")
    signature, newline, body = rest.partition("\n")
    argument = re.compile(r"%arg(\d+): tensor<.*?>( \{.*?\})?(?=, %arg|\) (->|\{))")
    if len(argument.findall(signature)) != len(names):
        raise ValueError("JAX turned constants into arguments: turn jax_use_simplified_jaxpr_constants off")

    def located(match: re.Match[str]) -> str:
        name = re.sub(r'["\\\n]', "_", names[int(match[1])])
        return f'{match[0]} loc("{name}")'

    return head + main + argument.sub(located, signature) + newline + body


def _as_real(array: jax.Array) -> jax.Array:
    """Give a complex array a last axis for its two parts, as Reckon does."""
    if jnp.iscomplexobj(array):
        return jnp.stack([array.real, array.imag], axis=-1)
    return array


def _samples(flat: Callable[..., Any], arrays: Sequence[jax.Array]) -> dict[str, Any]:
    def on_reals(*reals: jax.Array) -> list[jax.Array]:
        values = [
            jax.lax.complex(real[..., 0], real[..., 1]) if jnp.iscomplexobj(a) else real
            for real, a in zip(reals, arrays, strict=True)
        ]
        return [_as_real(jnp.asarray(r)) for r in jax.tree.leaves(flat(*values))]

    arguments = [_as_real(array) for array in arrays]
    results = jax.jit(on_reals)(*arguments)
    rng = np.random.default_rng(0)
    cotangents = [
        rng.standard_normal(r.shape).astype(r.dtype)
        if jnp.issubdtype(r.dtype, jnp.floating)
        else np.zeros(r.shape, jax.dtypes.float0)
        for r in results
    ]
    try:
        pull_back = jax.jit(lambda at, c: jax.vjp(on_reals, *at)[1](c))
        gradients = pull_back(arguments, cotangents)
    except (ValueError, NotImplementedError) as error:
        warnings.warn(f"the samples have no gradient: {error}", stacklevel=3)
        cotangents, gradients = [], []
    return {
        "version": SAMPLES_VERSION,
        "arguments": [_encode(array) for array in arguments],
        "results": [_encode(array) for array in results],
        "cotangents": [_encode(array) for array in cotangents],
        "gradients": [_encode(array) for array in gradients],
    }


def _encode(array: Any) -> str:
    if array.dtype == jax.dtypes.float0:
        array = np.zeros(array.shape)
    return base64.b64encode(np.asarray(array, "<f8").tobytes()).decode()


def _write(path: Path, text: str) -> None:
    """Replace the file only once all of it is written."""
    partial = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        partial.write_text(text, encoding="utf-8")
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
