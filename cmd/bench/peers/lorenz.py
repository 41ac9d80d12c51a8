"""Lorenz-96 for JAX and PyTorch, and the cases' files."""

import json
from typing import Any

import contest
from contest import Array

DT, MODEL_ERROR = 0.01, 0.01


def tendency(xp: Any, x: Array) -> Array:
    if contest.FORM == "roll":
        return (xp.roll(x, -1, -1) - xp.roll(x, 2, -1)) * xp.roll(x, 1, -1) - x + 8
    ring = xp.concatenate([x[..., -2:], x, x[..., :1]], -1)
    return (ring[..., 3:] - ring[..., :-3]) * ring[..., 1:-2] - x + 8


def step(xp: Any, x: Array) -> Array:
    k1 = tendency(xp, x)
    k2 = tendency(xp, x + DT / 2 * k1)
    k3 = tendency(xp, x + DT / 2 * k2)
    k4 = tendency(xp, x + DT * k3)
    return x + DT / 6 * (k1 + 2 * (k2 + k3) + k4)


def weak_cost(xp: Any, states: Array, values: Array, weights: Array) -> Array:
    errors = states[1:] - step(xp, states[:-1])
    return ((errors**2).sum() / MODEL_ERROR**2 + (((states - values) * weights) ** 2).sum()) / 2


def read_case() -> tuple[Array, Array, Array, float]:
    """Return the nearest-in-time first guess, the values, their weights, and the cost that is good enough."""
    import numpy as np

    table = np.genfromtxt(contest.FOLDER / "observations.csv", delimiter=",", skip_header=1)[:, 1:]
    seen, times = ~np.isnan(table), np.arange(len(table))
    guess = np.empty_like(table)
    for i, column in enumerate(seen.T):
        at = times[column]
        guess[:, i] = table[at[np.searchsorted((at[1:] + at[:-1]) / 2, times)], i]
    minimum = json.loads((contest.FOLDER / "expected.json").read_text())["cost"]
    return guess, np.nan_to_num(table), seen.astype(float), minimum + 0.5
