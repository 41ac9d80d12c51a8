"""A whole 4D-Var analysis of a Lorenz-96 case in JAX, until the cost is good enough."""

from functools import partial
from typing import Any

import contest
import jax_contest
import lorenz
from contest import Array
from jax_contest import jax, jnp

guess, values, weights, good_enough = lorenz.read_case()
step = partial(lorenz.step, jnp)


def cost(x: Array) -> Array:
    if "strong" in contest.WORK:
        return jax_contest.strong_cost(step, x, values, weights)
    return lorenz.weak_cost(jnp, x.reshape(-1, 40), values, weights)


def lbfgs(start: Array) -> Array:
    import scipy.optimize

    def stop(intermediate_result: Any) -> None:
        if intermediate_result.fun < good_enough:
            raise StopIteration

    options = {"ftol": 0, "maxiter": 10**5, "maxfun": 10**5}
    function = jax.jit(jax.value_and_grad(cost))
    return scipy.optimize.minimize(function, start, jac=True, method="L-BFGS-B", callback=stop, options=options).fun


@jax.jit
def newton_step(states: Array) -> tuple[Array, Array]:
    """Return the cost, and the states after a block-tridiagonal Gauss-Newton step."""
    value, gradient = jax.value_and_grad(cost)(states)
    eye, precision = jnp.eye(40), lorenz.MODEL_ERROR**-2
    tangents = jnp.concatenate([jax.vmap(jax.jacfwd(step))(states[:-1]), jnp.zeros((1, 40, 40))])

    def eliminate(carried: tuple[Array, Array], row: tuple[Array, Array, Array]) -> tuple[Any, Any]:
        tangent, weight, slope = row
        coupling = precision * tangent
        factor = jax.scipy.linalg.cho_factor(carried[0] + jnp.diag(weight**2) + tangent.T @ coupling)
        solved = jax.scipy.linalg.cho_solve(factor, jnp.column_stack([coupling.T, carried[1] - slope]))
        return (precision * eye - coupling @ solved[:, :-1], coupling @ solved[:, -1]), solved

    solved = jax.lax.scan(eliminate, (0 * eye, jnp.zeros(40)), (tangents, weights, gradient))[1]
    change = jax.lax.scan(lambda x, s: (s[:, :-1] @ x + s[:, -1],) * 2, jnp.zeros(40), solved, reverse=True)[1]
    return value, states + change


def gauss_newton(states: Array) -> Array:
    for _ in range(100):
        value, states = newton_step(states)
        if value < good_enough:
            break
    return value


if contest.FORM == "Gauss-Newton":
    contest.write_answer(gauss_newton(guess))
else:
    contest.write_answer(lbfgs(guess[0] if "strong" in contest.WORK else guess.ravel()))
