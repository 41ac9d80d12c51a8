"""Write exponax.json.gz: ten float64 steps of Exponax from seeded starts.

Exponax 0.2.0 keeps only the real part of its ETDRK weights. That is exact for
a real linear operator, but first order for KdV. So KdV is also stored with the
complex weights, computed here by contour means, put into Exponax's stepper.
"""

import gzip
import json
from importlib.metadata import version
from pathlib import Path
from typing import Any

import equinox as eqx
import exponax as ex
import jax
import numpy as np
from numpy.typing import NDArray

STEPS = 10
Array = NDArray[np.float64]


def smooth_noise(seed: int, shape: tuple[int, ...], modes: float) -> Array:
    """Return a unit field with some energy in every mode, aliased ones too."""
    noise = np.random.default_rng(seed).normal(size=shape)
    k = np.meshgrid(*[np.fft.fftfreq(n, 1 / n) for n in shape], indexing="ij")
    weight = np.exp(-sum(axis**2 for axis in k) / modes**2) + 1e-4
    field = np.fft.ifftn(np.fft.fftn(noise) * weight).real
    return np.round(field / field.std(), 5)


def with_complex_weights(stepper: Any) -> Any:
    """Replace the two weights of an ETDRK2 stepper by their complex values."""
    derivative = ex.spectral.build_derivative_operator(1, stepper.domain_extent, stepper.num_points)
    z = np.asarray(stepper._build_linear_operator(derivative)) * stepper.dt
    r = z[..., None] + np.exp(2j * np.pi * (np.arange(64) + 0.5) / 64)
    first = stepper.dt * np.mean(np.expm1(r) / r, axis=-1)
    second = stepper.dt * np.mean((np.expm1(r) - r) / r**2, axis=-1)
    return eqx.tree_at(
        lambda s: (s._integrator._coef_1, s._integrator._coef_2),
        stepper,
        (first, second),
    )


def run(stepper: Any, modes: float, sign: int = 1) -> dict[str, list[float]]:
    """Step from a seeded start. Exponax's (x, y) are stored as (y, x)."""
    shape = (stepper.num_points,) * stepper.num_spatial_dims
    start = smooth_noise(stepper.num_points, shape, modes)
    end = sign * np.asarray(ex.repeat(stepper, STEPS)(sign * start[None]))[0]
    return {"start": start.T.ravel().tolist(), "end": end.T.ravel().round(13).tolist()}


def main() -> None:
    """Run every case and write the file beside this script."""
    jax.config.update("jax_enable_x64", True)
    convective = ex.stepper.KuramotoSivashinskyConservative
    gradient = ex.stepper.KuramotoSivashinsky
    kdv = ex.stepper.KortewegDeVries
    zabusky = {"convection_scale": 1, "dispersivity": 0.022**2, "hyper_diffusivity": 0}
    # Exponax's vorticity is u_y - v_x, the negative of ours.
    flow = ex.stepper.KolmogorovFlowVorticity(2, 2 * np.pi, 32, 0.02, injection_scale=-1, order=4)
    cases = {
        "ks": run(convective(1, 100, 200, 0.1), 12),
        "ks-etdrk4": run(convective(1, 100, 128, 0.1, order=4), 12),
        "ks-gradient": run(gradient(1, 50, 75, 0.1), 6),
        "ks2d": run(gradient(2, 30, 48, 0.15), 4),
        "kdv-real": run(kdv(1, 2, 512, 0.001, **zabusky), 6),
        "kdv": run(with_complex_weights(kdv(1, 2, 512, 0.001, **zabusky)), 6),
        "kdv-damped-real": run(kdv(1, 30, 400, 0.01), 4),
        "kdv-damped": run(with_complex_weights(kdv(1, 30, 400, 0.01)), 4),
        "kolmogorov": run(flow, 5, sign=-1),
    }
    text = json.dumps({"exponax": version("exponax"), "steps": STEPS, "cases": cases})
    target = Path(__file__).with_name("exponax.json.gz")
    target.write_bytes(gzip.compress(text.encode(), mtime=0))


if __name__ == "__main__":
    main()
