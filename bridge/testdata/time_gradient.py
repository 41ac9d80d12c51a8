"""Time in JAX what BenchmarkGradient times in Reckon, and print the median."""

import statistics
import timeit

import exponax as ex
import jax
import jax.numpy as jnp
import numpy as np


def main() -> None:
    jax.config.update("jax_enable_x64", True)
    step = ex.stepper.KuramotoSivashinsky(2, 30.0, 100, 0.15)
    rng = np.random.default_rng(1)
    shape = (16, 1, 100, 100)
    values, mask = rng.normal(size=shape), (rng.random(shape) < 0.25) * 1.0

    def cost(u: jax.Array, values: jax.Array, mask: jax.Array) -> jax.Array:
        def advance(u: jax.Array, seen: tuple[jax.Array, ...]) -> tuple[jax.Array, ...]:
            u = step(u)
            return u, jnp.sum(seen[1] * (u - seen[0]) ** 2)

        _, terms = jax.lax.scan(advance, u, (values[1:], mask[1:]))  # type: ignore[arg-type]
        return (jnp.sum(mask[0] * (u - values[0]) ** 2) + jnp.sum(terms)) / 2

    arguments = [jnp.asarray(a) for a in (values[0], values, mask)]
    gradient = jax.jit(jax.value_and_grad(cost))
    times = timeit.repeat(
        lambda: jax.block_until_ready(gradient(*arguments)), number=1, repeat=40
    )
    print(f"JAX {jax.__version__}: {1e3 * statistics.median(times):.2f} ms")


if __name__ == "__main__":
    main()
