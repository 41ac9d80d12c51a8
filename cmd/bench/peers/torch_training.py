"""A training step of the FNO or the VAE in eager PyTorch, from Reckon's starting weights."""

import contest
from contest import Array

contest.require("torch", "safetensors")

import torch
from safetensors.torch import load_file
from torch.nn import functional

GRID, MODES, WIDTH, HARMONICS, GROUPS, BETA = 32, 8, 32, 4, 4, 0.1
FNO = "fno" in contest.WORK

stored = {name: t.float() for name, t in load_file(contest.FOLDER / "weights.safetensors").items()}
mean, scale = stored["state.mean"], stored["state.scale"]
frames = (torch.asarray(contest.read("frames")).float().view(4, -1, len(mean)) - mean) / scale


def torch_layout(name: str, t: Array) -> Array:
    """Store each parameter the way that PyTorch's kernels read it."""
    if name.startswith("spectral"):
        return t.transpose(-1, -2) if contest.FORM == "fft" else t
    return t.movedim((-1, -2), (0, 1)) if t.ndim > 1 else t


w = {n: torch_layout(n, t).contiguous().requires_grad_() for n, t in stored.items() if not n.startswith("state.")}


def layer(name: str) -> tuple[Array, Array]:
    return w[f"{name}.weight"], w[f"{name}.bias"]


def waves() -> Array:
    angle = torch.outer(torch.arange(GRID), torch.arange(1, HARMONICS + 1)) * (2 * torch.pi / GRID)
    line = torch.stack([angle.sin(), angle.cos()], -1).flatten(1)
    return torch.cat([line[:, None].expand(-1, GRID, -1), line.expand(GRID, -1, -1)], -1)


def transforms() -> tuple[Array, Array, Array]:
    """Return the truncated DFT along x, its inverse, and the DFT along y, as real matrices."""
    dft = torch.fft.fft(torch.eye(GRID), norm="ortho")
    along = torch.cat([dft[:MODES].real, dft[:MODES].imag])
    copies = torch.tensor([1.0, *[2.0] * (MODES - 1)] * 2)
    f = torch.cat([dft[:MODES], dft[-MODES:]])
    across = torch.cat([torch.stack([f.real, -f.imag], -1), torch.stack([f.imag, f.real], -1)]).flatten(1)
    return along, (along.T * copies).contiguous(), across


WAVES, (ALONG, BACK, ACROSS) = waves(), transforms()


def spectral_matmul(h: Array, weight: Array) -> Array:
    n = len(h)
    spectrum = ACROSS @ (ALONG @ h).view(n, 2 * GRID, -1)
    parts = spectrum.view(2 * n, -1, WIDTH).transpose(0, 1) @ weight.view(-1, WIDTH, 2 * WIDTH)
    rr, ri, ir, ii = parts.view(-1, n, 4, WIDTH).transpose(0, 1).unbind(2)
    spectrum = torch.stack([rr - ii, ri + ir], 1).view(n, 4 * MODES, -1)
    return BACK @ (ACROSS.T @ spectrum).view(n, GRID, -1, WIDTH)


def spectral_fft(h: Array, weight: Array) -> Array:
    spectrum = torch.fft.fft(torch.fft.rfft(h, dim=2)[:, :, :MODES], dim=1)
    kept = torch.cat([spectrum[:, :MODES], spectrum[:, -MODES:]], 1)
    mixed = (kept.permute(1, 2, 0, 3).contiguous() @ torch.view_as_complex(weight)).permute(2, 0, 1, 3)
    gap = mixed.new_zeros(len(h), GRID - 2 * MODES, MODES, WIDTH)
    return torch.fft.irfft(torch.fft.ifft(torch.cat([mixed[:, :MODES], gap, mixed[:, MODES:]], 1), dim=1), GRID, dim=2)


def fno(x: Array) -> Array:
    spectral = spectral_fft if contest.FORM == "fft" else spectral_matmul
    padded = functional.pad(x.view(-1, 2, GRID, GRID), [2] * 4, mode="circular")
    h = functional.conv2d(padded.contiguous(memory_format=torch.channels_last), *layer("lift")).movedim(1, -1)
    h = h + functional.linear(WAVES, w["position.weight"])
    for i in range(4):
        h = functional.gelu(functional.linear(h, *layer(f"local{i}")) + spectral(h, w[f"spectral{i}.weight"]))
    h = functional.linear(functional.gelu(functional.linear(h, *layer("project"))), *layer("output"))
    return h.movedim(-1, 1).flatten(1) * stored["state.increment"]


def fno_loss() -> Array:
    return ((frames[0] + fno(frames[0]) - frames[1]) / stored["state.increment"]).square().mean()


def activate(name: str, h: Array) -> Array:
    return functional.gelu(functional.group_norm(h, GROUPS, *layer(f"{name}.norm")))


def encode(x: Array) -> tuple[Array, Array]:
    h = x[:, None]
    for name in ("encoder0", "encoder1", "encoder2"):
        h = activate(name, functional.conv1d(functional.pad(h, (2, 2), mode="circular"), *layer(name), stride=2))
    h = h.transpose(1, 2).flatten(1)
    return functional.linear(h, *layer("mean")), functional.linear(h, *layer("log_variance")) - 4


def decode(z: Array) -> Array:
    h = functional.linear(z, *layer("expand")).view(len(z), -1, WIDTH).transpose(1, 2)
    for name in ("decoder0", "decoder1", "decoder2"):
        h = functional.pad(activate(name, h), (1, 1), mode="circular")
        h = functional.conv_transpose1d(h, *layer(name), stride=2, padding=4)
    return h[:, 0]


def vae_loss() -> Array:
    z, log_variance = encode(frames[0])
    sigma = (0.5 * log_variance).exp()
    misfit = (decode(z + sigma * torch.randn_like(z)) - frames[0]).square().sum()
    return (misfit + BETA * (z.square() + sigma.square() - log_variance - 1).sum()) * (0.5 / frames[0].numel())


optimizer = torch.optim.AdamW(w.values(), 1e-3, weight_decay=0, fused=True)


def step() -> None:
    optimizer.zero_grad()
    (fno_loss() if FNO else vae_loss()).backward()
    torch.nn.utils.clip_grad_norm_(w.values(), 1.0)
    optimizer.step()


with torch.no_grad():
    contest.write_answer(fno(frames[0]) * scale if FNO else decode(encode(frames[0])[0]) * scale + mean)
contest.measure(step)
