"""A whole 4D-Var analysis of a Lorenz-96 case in eager PyTorch with L-BFGS, until the cost is good enough."""

import sys

import contest
import lorenz
from contest import Array

contest.require("torch")

import torch

*arrays, good_enough = lorenz.read_case()
guess, values, weights = (torch.asarray(a) for a in arrays)
strong = "strong" in contest.WORK
control = (guess[0] if strong else guess).clone().requires_grad_()
optimizer = torch.optim.LBFGS(
    [control], max_iter=10**5, history_size=10, tolerance_change=0, line_search_fn="strong_wolfe"
)


def cost() -> Array:
    if not strong:
        return lorenz.weak_cost(torch, control, values, weights)
    states = [control]
    for _ in range(len(values) - 1):
        states.append(lorenz.step(torch, states[-1]))
    return (((torch.stack(states) - values) * weights) ** 2).sum() / 2


def closure() -> Array:
    optimizer.zero_grad()
    value = cost()
    if value < good_enough:
        contest.write_answer(value.detach())
        sys.exit()
    value.backward()
    return value.detach()


contest.write_answer(optimizer.step(closure))
