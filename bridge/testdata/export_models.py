"""Write the models in this folder: PYTHONPATH=../python python export_models.py."""

from pathlib import Path
from typing import Any

import equinox as eqx
import exponax as ex
import flax.linen as nn
import jax
import jax.numpy as jnp
import numpy as np
from jax import Array, lax
from reckon_export import export

HERE = Path(__file__).parent
rng = np.random.default_rng(1)


def lorenz96(x: Array) -> Array:
    def tendency(x: Array) -> Array:
        return (jnp.roll(x, -1) - jnp.roll(x, 2)) * jnp.roll(x, 1) - x + 8

    def rk4(x: Array, _: None, dt: float = 0.01) -> tuple[Array, None]:
        k1 = tendency(x)
        k2 = tendency(x + dt / 2 * k1)
        k3 = tendency(x + dt / 2 * k2)
        return x + dt / 6 * (k1 + 2 * k2 + 2 * k3 + tendency(x + dt * k3)), None

    return lax.scan(rk4, x, length=5)[0]


def heat(u: Array) -> Array:
    def sweep(_: int, u: Array) -> Array:
        around = u[2:, 1:-1] + u[:-2, 1:-1] + u[1:-1, 2:] + u[1:-1, :-2]
        u = u.at[1:-1, 1:-1].add(0.2 * (around - 4 * u[1:-1, 1:-1]))
        u = u.at[0].set(1.0).at[-1].set(u[-2])
        return u.at[:, 0].set(u[:, -2]).at[:, -1].set(jnp.tanh(u[:, 1]))

    return lax.fori_loop(0, 3, sweep, u)


def channel(state: dict[str, Array], time: Array, dt: Array, wind: Array, drag: Array) -> dict[str, Array]:
    u, h = state["u"], state["h"]
    u = u + dt * (jnp.roll(h, 1) - h + wind * jnp.cos(time) - drag * u)
    return {"u": u, "h": h + dt * (u - jnp.roll(u, -1))}


def speed(u: Array) -> Array:
    return jnp.sqrt(1 + u[::2] ** 2)


def modes(z: Array) -> dict[str, Array]:
    angle = jnp.arange(8) * jnp.pi / 4
    return {"h": z[0] * jnp.cos(angle) + z[1], "u": z[2] * jnp.sin(angle)}


class FlaxNet(nn.Module):
    @nn.compact
    def __call__(self, x: Array) -> Array:
        y = nn.gelu(nn.GroupNorm(2)(nn.Conv(4, (3, 3), padding="CIRCULAR")(x)))
        y = nn.avg_pool(y, (2, 2), strides=(2, 2))
        y = nn.ConvTranspose(2, (3, 3), strides=(2, 2))(nn.softplus(y))
        return x + nn.Dense(2)(nn.softmax(y))


def equinox_net() -> Any:
    keys = jax.random.split(jax.random.key(0), 3)
    return eqx.nn.Sequential(
        [
            eqx.nn.Conv2d(2, 4, 3, padding=1, key=keys[0]),
            eqx.nn.Lambda(jax.nn.relu),
            eqx.nn.MaxPool2d(2, 2),
            eqx.nn.Conv2d(4, 4, 2, groups=2, dilation=2, key=keys[1]),
            eqx.nn.Lambda(jnp.ravel),
            eqx.nn.LayerNorm(16),
            eqx.nn.Linear(16, 3, key=keys[2]),
        ]
    )


def main() -> None:
    def write(name: str, function: Any, *args: Any, **kwargs: Any) -> None:
        export(function, HERE / f"{name}.mlir", *args, **kwargs)

    normal = rng.standard_normal
    write("equinox_cnn_f32", equinox_net(), normal((2, 8, 8)))
    image = normal((1, 6, 6, 2))
    weights = FlaxNet().init(jax.random.key(0), image)
    write("flax_cnn_f32", lambda x: FlaxNet().apply(weights, x), image)
    write("exponax_burgers_f32", ex.stepper.Burgers(1, 1.0, 32, 0.01), normal((1, 32)))

    jax.config.update("jax_enable_x64", True)
    stepper = ex.stepper.KuramotoSivashinsky(2, 30.0, 10, 0.15)
    write("exponax_ks2d", stepper, normal((1, 10, 10)))
    stepper = ex.stepper.KortewegDeVries(1, 30.0, 33, 0.01, order=4)
    write("exponax_kdv", stepper, normal((1, 33)))
    stepper = ex.stepper.KolmogorovFlowVorticity(2, 6.28, 12, 0.01, injection_mode=2)
    write("exponax_kolmogorov", ex.RepeatedStepper(stepper, 2), normal((1, 12, 12)))
    write("lorenz96", lorenz96, 2 + 3 * normal(40))
    write("heat", heat, normal((6, 7)))
    state = {"u": normal(8), "h": normal(8)}
    write("channel", channel, state, 0.3, dt=0.1, wind=normal(8), drag=0.2)
    write("speed", speed, normal(8))
    write("modes", modes, normal(3))


if __name__ == "__main__":
    main()
