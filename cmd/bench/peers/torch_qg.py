"""Quasi-geostrophic steps and gradients in eager PyTorch."""

import contest
from contest import Array

contest.require("torch")

import qg
import torch

ocean = qg.Ocean(torch, lambda f, widths: torch.nn.functional.pad(f, (*widths[1], *widths[0])))
start = torch.asarray(contest.read("start").reshape(qg.SHAPE))


def gradient(index: Array, value: Array, sigma: float) -> tuple[Array, Array]:
    first = p = start.detach().requires_grad_()
    seen = [p.ravel()[index[0]]]
    for at in index[1:]:
        p = ocean.step(p)
        seen.append(p.ravel()[at])
    cost = (((torch.stack(seen) - value) / sigma) ** 2).sum() / 2
    return torch.autograd.grad(cost, first)[0], cost.detach() / first.numel()


if "gradient" in contest.WORK:
    indices, values, noise = contest.observations()
    contest.write_answer(*contest.measure(lambda: gradient(torch.asarray(indices), torch.asarray(values), noise)))
else:
    with torch.inference_mode():
        contest.write_answer(contest.measure(lambda: ocean.step(start)))
