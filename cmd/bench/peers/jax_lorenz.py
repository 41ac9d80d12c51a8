"""Lorenz-96 gradients and ensemble forecasts in JAX."""

from functools import partial

import contest
import jax_contest
import lorenz
from contest import Array
from jax_contest import jax, jnp

step = partial(lorenz.step, jnp)


def forecast(x: Array) -> Array:
    return jax.lax.scan(lambda state, _: (step(state), None), x, length=10)[0]


if contest.WORK == "l96-strong-gradient":
    jax_contest.measure_strong_gradient(step, (40,))
elif contest.WORK == "l96-weak-gradient":
    states = contest.read("trajectory").reshape(-1, 40)
    jax_contest.measure_gradient(partial(lorenz.weak_cost, jnp), states, *contest.dense_observations(40))
else:
    ensemble = partial(jax.lax.map, forecast) if contest.FORM == "one member at a time" else jax.vmap(forecast)
    contest.write_answer(jax_contest.measure(ensemble, contest.read("start").reshape(100, -1)))
