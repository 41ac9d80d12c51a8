"""Write the Exponax models of ks2d-jax and kdv-jax: python export_builtins.py."""

from pathlib import Path

import exponax as ex
import jax
import numpy as np
from reckon_export import export

DATA = Path(__file__).parents[2] / "cmd/reckon/internal/builtin/experiments/data"

# Each stepper is built inside its step, so the file holds the formulas for its
# coefficients and not their values. Reckon computes them once, when it compiles.


def ks2d(u: jax.Array) -> jax.Array:
    return ex.stepper.KuramotoSivashinsky(2, 30.0, 100, 0.15)(u[None])[0]


def kdv(u: jax.Array) -> jax.Array:
    stepper = ex.stepper.KortewegDeVries(1, 30.0, 400, 0.01, hyper_diffusivity=0.01)
    return stepper(u[None])[0]


def main() -> None:
    jax.config.update("jax_enable_x64", True)
    export(ks2d, DATA / "ks2d.mlir", np.random.default_rng(0).normal(size=(100, 100)))
    start = np.cos(4 * np.pi * np.arange(400) / 400)
    export(kdv, DATA / "kdv.mlir", start)
    names = ",".join(f"x[{i}]" for i in range(400))
    values = ",".join(f"{x:.17g}" for x in start)
    (DATA / "kdv-start.csv").write_text(f"time,{names}\n0,{values}\n")
    for name in ("ks2d", "kdv"):  # the samples need not be in every binary
        (DATA / f"{name}.samples.json").unlink()


if __name__ == "__main__":
    main()
