"""The three-layer quasi-geostrophic model, for JAX and PyTorch. Arrays are (layer, x, y)."""

from collections.abc import Callable
from typing import Any

import contest
import numpy as np
from contest import Array

NX, NY, DT, A4 = (97, 121, 1200.0, 5e11) if "97x121" in contest.WORK else (769, 961, 600.0, 2e9)
SHAPE = (3, NX, NY)
SPACING = 3840e3 / (NX - 1)
F0, BETA, STRESS, SLIP = 9.375e-5, 1.754e-11, 2e-5, 0.2 / 1.1
DEPTHS, GRAVITIES = np.array([350.0, 750.0, 2900.0]), np.array([0.025, 0.0125])


def second_difference_modes(nodes: int) -> Array:
    return -4 * np.sin(np.pi * np.arange(1, nodes - 1) / (2 * nodes - 2)) ** 2


def sine_matrix(nodes: int) -> Array:
    k = np.arange(1, nodes - 1)
    return np.sin(np.pi * (np.outer(k, k) % (2 * nodes - 2)) / (nodes - 1))


def laplacian(f: Array) -> Array:
    return f[..., 2:, 1:-1] + f[..., :-2, 1:-1] + f[..., 1:-1, 2:] + f[..., 1:-1, :-2] - 4 * f[..., 1:-1, 1:-1]


def arakawa(f: Array, g: Array) -> Array:
    """Return 12 times the Jacobian, for a unit spacing."""
    fx, fy = f[:, 2:] - f[:, :-2], f[:, :, 2:] - f[:, :, :-2]
    gx, gy = g[:, 2:] - g[:, :-2], g[:, :, 2:] - g[:, :, :-2]
    flux_x = f[:, :, 1:-1] * gy - g[:, :, 1:-1] * fy
    flux_y = g[:, 1:-1] * fx - f[:, 1:-1] * gx
    centred = fx[:, :, 1:-1] * gy[:, 1:-1] - fy[:, 1:-1] * gx[:, :, 1:-1]
    return centred + (flux_x[:, 2:] - flux_x[:, :-2]) + (flux_y[:, :, 2:] - flux_y[:, :, :-2])


class Ocean:
    """Heun steps of the pressure. `pad` adds zeros to the last two axes, as ((before, after), (before, after))."""

    def __init__(self, xp: Any, pad: Callable[[Array, Any], Array]) -> None:
        self.xp, self.pad = xp, pad
        jumps = np.diff(np.eye(3), axis=0)
        stretching = jumps.T @ (jumps / GRAVITIES[:, None]) / DEPTHS[:, None] * (F0 * SPACING) ** 2
        values, vectors = np.linalg.eig(stretching)
        order = np.argsort(values.real)
        screening, vectors = values.real[order] * [0, 1, 1], vectors.real[:, order]
        self.diagonal = second_difference_modes(NY) - screening[:, None]
        gain = 4 / ((NX - 1) * (NY - 1)) / (second_difference_modes(NX)[:, None] + self.diagonal[:, None])
        sine_x, sine_y = sine_matrix(NX), sine_matrix(NY)
        uniform = sine_x @ (gain * np.outer(sine_x.sum(0), sine_y.sum(0))) @ sine_y
        walls = 1 + screening[:, None, None] * np.pad(uniform, ((0, 0), (1, 1), (1, 1)))
        walls *= np.array([0, 1, 1])[:, None, None] / walls.sum((1, 2), keepdims=True)
        stress = -STRESS * np.cos(2 * np.pi * (np.arange(NY) + 0.5) / NY)
        wind = np.zeros((3, 1, NY - 2))
        wind[0] = -(stress[2:] - stress[:-2]) * F0 * SPACING / (2 * DEPTHS[0])
        on_wall = np.pad(np.zeros((NX - 2, NY - 2), bool), 1, constant_values=True)

        self.stretching, self.to_layers = xp.asarray(stretching), xp.asarray(vectors.copy())
        self.to_modes, self.gain = xp.asarray(np.linalg.inv(vectors) * DT), xp.asarray(gain)
        self.sine_x, self.sine_y, self.walls = xp.asarray(sine_x), xp.asarray(sine_y), xp.asarray(walls)
        self.planetary = xp.asarray(F0 * BETA * SPACING**3 * (np.arange(NY) - (NY - 1) / 2))
        self.drag = xp.asarray(np.array([0, 0, F0 / DEPTHS[2]])[:, None, None])
        self.wind, self.on_wall = xp.asarray(wind), xp.asarray(on_wall)

    def mix(self, matrix: Array, f: Array) -> Array:
        return (matrix @ f.reshape(3, -1)).reshape(f.shape)

    def sine(self, f: Array) -> Array:
        """Return minus the sine transform of the last axis."""
        return self.xp.fft.rfft(self.pad(f, ((0, 0), (1, f.shape[-1] + 1)))).imag[..., 1:-1]

    def solve(self, f: Array) -> Array:
        if contest.FORM == "matmul":
            return self.sine_x @ (self.gain * (self.sine_x @ f @ self.sine_y)) @ self.sine_y
        spectrum = self.sine(self.sine(f).swapaxes(1, 2)) * self.gain.swapaxes(1, 2)
        return self.sine(self.sine(spectrum).swapaxes(1, 2))

    def walled_laplacian(self, f: Array) -> Array:
        west, east = f[:, 1:2, 1:-1] - f[:, :1, 1:-1], f[:, -2:-1, 1:-1] - f[:, -1:, 1:-1]
        south, north = f[:, :, 1:2] - f[:, :, :1], f[:, :, -2:-1] - f[:, :, -1:]
        middle = self.xp.concatenate([SLIP * west, laplacian(f), SLIP * east], 1)
        return self.xp.concatenate([SLIP * south, middle, SLIP * north], 2)

    def change(self, p: Array) -> Array:
        vorticity = self.walled_laplacian(p)
        q = vorticity - self.mix(self.stretching, p) + self.planetary
        friction = A4 / SPACING**4 * laplacian(self.walled_laplacian(vorticity))
        source = arakawa(q, p) * (1 / (12 * SPACING**2 * F0)) - friction + self.wind
        source = source - self.drag * vorticity[:, 1:-1, 1:-1]
        modes = self.pad(self.solve(self.mix(self.to_modes, source)), ((1, 1), (1, 1)))
        return self.mix(self.to_layers, modes - self.walls * modes.sum((1, 2))[:, None, None])

    def step(self, p: Array) -> Array:
        trial = p + self.change(p)
        p = (p + trial + self.change(trial)) / 2
        total = (p[:, 0, 1:-1] + p[:, -1, 1:-1]).sum(1) + (p[:, :, 0] + p[:, :, -1]).sum(1)
        return self.xp.where(self.on_wall, total[:, None, None] / (2 * (NX + NY - 2)), p)
