"""Quasi-geostrophic steps and gradients in JAX."""

import contest
import jax_contest
import numpy as np
import qg
from contest import Array
from jax_contest import jax, jnp


class Ocean(qg.Ocean):
    def __init__(self) -> None:
        super().__init__(jnp, lambda f, widths: jnp.pad(f, ((0, 0), *widths)))
        pivots = [1 / (self.diagonal - 2)]
        for _ in range(qg.NX - 3):
            pivots.append(1 / (self.diagonal - 2 - pivots[-1]))
        self.pivots = jnp.asarray(np.array(pivots))

    def mix(self, matrix: Array, f: Array) -> Array:
        # Sums of layers fuse, which a product of matrices does not.
        return sum(matrix[:, k, None, None] * f[k] for k in range(3))

    def solve(self, f: Array) -> Array:
        if contest.FORM != "fft and Thomas":
            return super().solve(f)
        rows = self.sine(f).swapaxes(0, 1) * (2 / (qg.NY - 1))
        zero = jnp.zeros_like(rows[0])
        rows = jax.lax.scan(lambda x, r: ((r[0] - x) * r[1],) * 2, zero, (rows, self.pivots))[1]
        rows = jax.lax.scan(lambda x, r: (r[0] - x * r[1],) * 2, zero, (rows, self.pivots), reverse=True)[1]
        return self.sine(rows.swapaxes(0, 1))


ocean, start = Ocean(), contest.read("start").reshape(qg.SHAPE)


def cost(p: Array, index: Array, value: Array, sigma: Array) -> Array:
    def advance(state: Array, at: Array) -> tuple[Array, Array]:
        state = ocean.step(state)
        return state, state.ravel()[at]

    seen = jnp.concatenate([p.ravel()[index[:1]], jax.lax.scan(advance, p, index[1:])[1]])
    return jnp.sum(((seen - value) / sigma) ** 2) / 2


if "gradient" in contest.WORK:
    jax_contest.measure_gradient(cost, start, *contest.observations())
else:
    contest.write_answer(jax_contest.measure(ocean.step, start))
