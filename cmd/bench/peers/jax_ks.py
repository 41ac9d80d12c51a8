"""Kuramoto-Sivashinsky gradients in Exponax, and the export that Reckon imports."""

import contest
import jax_contest
from jax_contest import jax, jnp

contest.require("exponax")

import exponax

shape: tuple[int, ...]
if contest.WORK == "ks-gradient":
    stepper, shape = exponax.stepper.KuramotoSivashinskyConservative(1, 100.0, 200, 0.1), (1, 200)
else:
    stepper, shape = exponax.stepper.KuramotoSivashinsky(2, 30.0, 100, 0.15), (1, 100, 100)

if contest.FORM == "export":
    (contest.FOLDER / "step.mlir").write_text(jax.jit(lambda u: stepper(u)).lower(jnp.zeros(shape)).as_text())
else:
    jax_contest.measure_strong_gradient(lambda u: stepper(u), shape)
