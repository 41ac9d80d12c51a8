"""Timing of jitted functions, in float64."""

from collections.abc import Callable

import contest
from contest import Array

contest.require("jax")

import jax
import jax.numpy as jnp

jax.config.update("jax_enable_x64", True)

Step = Callable[[Array], Array]


def measure(function: Callable[..., Array], *arguments: Array) -> Array:
    compiled, on_device = jax.jit(function), [jnp.asarray(a) for a in arguments]
    return contest.measure(lambda: jax.block_until_ready(compiled(*on_device)))


def measure_gradient(cost: Callable[..., Array], *arguments: Array) -> None:
    value, gradient = measure(jax.value_and_grad(cost), *arguments)
    contest.write_answer(gradient, value / gradient.size)


def strong_cost(step: Step, x: Array, values: Array, weights: Array) -> Array:
    if contest.FORM == "recomputed":
        step = jax.checkpoint(step, prevent_cse=False)

    def advance(state: Array, _: None) -> tuple[Array, Array]:
        state = step(state)
        return state, state.ravel()

    later = jax.lax.scan(advance, x, length=len(values) - 1)[1]
    return jnp.sum(((jnp.concatenate([x.reshape(1, -1), later]) - values) * weights) ** 2) / 2


def measure_strong_gradient(step: Step, shape: tuple[int, ...]) -> None:
    start = contest.read("start")
    measure_gradient(
        lambda x, values, weights: strong_cost(step, x, values, weights),
        start.reshape(shape),
        *contest.dense_observations(start.size),
    )
