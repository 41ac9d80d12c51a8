"""Write layers.safetensors: each layer's value and gradients, as PyTorch computes them."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import torch
from safetensors.torch import save_file
from torch import Tensor
from torch.nn import functional

Layer = Callable[..., Tensor]


def channels_first(layer: Layer) -> Layer:
    return lambda x, *parameters: layer(x.movedim(-1, 1), *parameters).movedim(1, -1)


def torch_kernel(weight: Tensor) -> Tensor:
    return weight.movedim((-1, -2), (0, 1))


def conv(x: Tensor, weight: Tensor, bias: Tensor, stride: int, mode: str) -> Tensor:
    axes, kernel = x.ndim - 2, weight.shape[0]
    before = (kernel - stride) // 2
    x = functional.pad(x, [before, kernel - stride - before] * axes, mode=mode)
    op = functional.conv1d if axes == 1 else functional.conv2d
    return op(x, torch_kernel(weight), bias, stride)


def conv_transpose(x: Tensor, weight: Tensor, bias: Tensor, stride: int) -> Tensor:
    """Circular: the middle of the result for three copies of x."""
    axes, kernel = x.ndim - 2, weight.shape[0]
    op = functional.conv_transpose1d if axes == 1 else functional.conv_transpose2d
    y = op(x.repeat(1, 1, *[3] * axes), torch_kernel(weight), bias, stride)
    for axis in range(2, x.ndim):
        n = x.shape[axis] * stride
        y = y.narrow(axis, n + (kernel - stride) // 2, n)
    return y


def spectral(x: Tensor, weight: Tensor) -> Tensor:
    w = torch.complex(weight[..., 0, :], weight[..., 1, :])
    axes = tuple(range(2, x.ndim))
    spectrum = torch.fft.rfftn(x, dim=axes)[..., : w.shape[-3]]
    if x.ndim == 3:
        mixed = torch.einsum("bix,xio->box", spectrum, w)
    else:
        half = w.shape[0] // 2
        rows = [*range(half), *range(half - w.shape[0], 0)]
        mixed = spectrum.new_zeros(len(x), w.shape[-1], *spectrum.shape[2:])
        mixed[:, :, rows] = torch.einsum("biyx,yxio->boyx", spectrum[:, :, rows], w)
    result: Tensor = torch.fft.irfftn(mixed, s=x.shape[2:], dim=axes)
    return result


def group_norm(x: Tensor, weight: Tensor, bias: Tensor) -> Tensor:
    return functional.group_norm(x, 2, weight, bias)


def conv_case(stride: int, mode: str = "circular") -> Layer:
    return channels_first(partial(conv, stride=stride, mode=mode))


UP = channels_first(partial(conv_transpose, stride=2))

# The layer, and the shapes of its input, weight and bias.
CASES: dict[str, tuple[Layer, list[tuple[int, ...]]]] = {
    "dense": (lambda x, w, b: functional.linear(x, w.T, b), [(2, 5, 3), (3, 4), (4,)]),
    "gelu": (functional.gelu, [(2, 19)]),
    "silu": (functional.silu, [(2, 19)]),
    "conv1d": (conv_case(2), [(2, 8, 3), (6, 3, 2), (2,)]),
    "conv2d": (conv_case(1), [(2, 4, 5, 2), (3, 3, 2, 3), (3,)]),
    "conv2d_strided": (conv_case(2), [(2, 4, 6, 2), (3, 3, 2, 3), (3,)]),
    "conv_walls": (conv_case(1, "constant"), [(2, 7, 2), (3, 2, 3), (3,)]),
    "transpose1d": (UP, [(2, 4, 3), (6, 2, 3), (2,)]),
    "transpose2d": (UP, [(2, 3, 2, 3), (4, 4, 2, 3), (2,)]),
    "spectral1d": (channels_first(spectral), [(2, 9, 2), (3, 2, 2, 3)]),
    "spectral2d": (channels_first(spectral), [(2, 6, 7, 2), (4, 2, 2, 2, 3)]),
    "spectral_all": (channels_first(spectral), [(2, 3, 4, 2), (3, 3, 2, 2, 1)]),
    "group_norm": (channels_first(group_norm), [(2, 3, 2, 6), (6,), (6,)]),
}


def main() -> None:
    torch.manual_seed(1)
    torch.set_default_dtype(torch.float64)
    tensors: dict[str, Tensor] = {}
    for name, (layer, shapes) in CASES.items():
        inputs = [torch.randn(shape, requires_grad=True) for shape in shapes]
        y = layer(*inputs)
        cotangent = torch.randn_like(y)
        gradients = torch.autograd.grad(y, inputs, cotangent)
        tensors |= {f"{name}.y": y, f"{name}.y.grad": cotangent}
        for part, value, gradient in zip(("x", "weight", "bias"), inputs, gradients, strict=False):
            tensors |= {f"{name}.{part}": value, f"{name}.{part}.grad": gradient}
    path = Path(__file__).with_name("layers.safetensors")
    save_file({name: t.detach().contiguous() for name, t in tensors.items()}, path)


if __name__ == "__main__":
    main()
