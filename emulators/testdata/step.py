"""Time a PyTorch training step of the networks in BenchmarkFNOStep and BenchmarkVAEStep."""

import statistics
import time
from collections.abc import Callable

import torch
from torch import Tensor, nn
from torch.nn import functional

WIDTH, MODES, GRID, LATENT, BETA = 32, 8, 32, 32, 0.1


class Spectral(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.weight = nn.Parameter(0.1 * torch.randn(2 * MODES, MODES, WIDTH, WIDTH, 2))

    def forward(self, x: Tensor) -> Tensor:
        # Truncating between the two transforms is faster than rfft2.
        spectrum = torch.fft.fft(torch.fft.rfft(x)[..., :MODES], dim=2)
        kept = torch.cat([spectrum[:, :, :MODES], spectrum[:, :, -MODES:]], 2)
        by_mode = kept.permute(2, 3, 0, 1).contiguous()
        mixed = (by_mode @ torch.view_as_complex(self.weight)).permute(2, 3, 0, 1)
        gap = mixed.new_zeros(len(x), WIDTH, GRID - 2 * MODES, MODES)
        full = torch.cat([mixed[:, :, :MODES], gap, mixed[:, :, MODES:]], 2)
        y: Tensor = torch.fft.irfft(torch.fft.ifft(full, dim=2), GRID)
        return y


class FNO(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.lift = nn.Conv2d(2, WIDTH, 5, padding=2, padding_mode="circular")
        self.waves = torch.randn(1, 16, GRID, GRID)
        self.position = nn.Conv2d(16, WIDTH, 1, bias=False)
        self.spectral = nn.ModuleList(Spectral() for _ in range(4))
        self.local = nn.ModuleList(nn.Conv2d(WIDTH, WIDTH, 1) for _ in range(4))
        self.head = nn.Sequential(nn.Conv2d(WIDTH, WIDTH, 1), nn.GELU(), nn.Conv2d(WIDTH, 2, 1))

    def forward(self, frames: Tensor) -> Tensor:
        h = self.lift(frames[0]) + self.position(self.waves)
        for spectral, local in zip(self.spectral, self.local, strict=True):
            h = functional.gelu(spectral(h) + local(h))
        return functional.mse_loss(frames[0] + self.head(h), frames[1])


class Up(nn.ConvTranspose1d):
    """A circular transposed convolution of kernel 6 and stride 2."""

    def __init__(self, outputs: int) -> None:
        super().__init__(WIDTH, outputs, 6, 2, padding=4)

    def forward(self, input: Tensor, output_size: list[int] | None = None) -> Tensor:
        return super().forward(functional.pad(input, (1, 1), mode="circular"), output_size)


class VAE(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.encoder, self.decoder = nn.Sequential(), nn.Sequential()
        for inputs, outputs in ((1, WIDTH), (WIDTH, WIDTH), (WIDTH, 1)):
            down = nn.Conv1d(inputs, WIDTH, 6, 2, padding=2, padding_mode="circular")
            self.encoder += nn.Sequential(down, nn.GroupNorm(4, WIDTH), nn.GELU())
            self.decoder += nn.Sequential(nn.GroupNorm(4, WIDTH), nn.GELU(), Up(outputs))
        self.heads, self.expand = nn.Linear(16 * WIDTH, 2 * LATENT), nn.Linear(LATENT, 16 * WIDTH)

    def forward(self, x: Tensor) -> Tensor:
        mean, log_variance = self.heads(self.encoder(x).flatten(1)).chunk(2, 1)
        sigma = (0.5 * log_variance).exp()
        z = mean + sigma * torch.randn_like(mean)
        misfit = (self.decoder(self.expand(z).view(-1, WIDTH, 16)) - x).square().sum()
        divergence = (mean.square() + sigma.square() - log_variance - 1).sum()
        loss: Tensor = (misfit + BETA * divergence) * (0.5 / x.numel())
        return loss


def stepper(network: nn.Module, batch: Tensor) -> Callable[[], None]:
    optimizer = torch.optim.AdamW(network.parameters(), 1e-3, fused=True)

    def step() -> None:
        optimizer.zero_grad()
        network(batch).backward()
        nn.utils.clip_grad_norm_(network.parameters(), 1.0)
        optimizer.step()

    return step


def median_milliseconds(step: Callable[[], None], count: int) -> float:
    times = []
    for _ in range(count + 5):
        start = time.perf_counter()
        step()
        times.append(time.perf_counter() - start)
    return 1e3 * statistics.median(times[5:])


if __name__ == "__main__":
    fno, vae = stepper(FNO(), torch.randn(2, 16, 2, GRID, GRID)), stepper(VAE(), torch.randn(64, 1, 128))
    print(f"FNO {median_milliseconds(fno, 20):.2f} ms, VAE {median_milliseconds(vae, 100):.2f} ms")
