"""Strang splitting for the Dirac equation in 1D and 2D, as a scheme for zitter."""

import json
import sys
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

Spinor = NDArray[np.complex128]


def flow(phi: Spinor, time: float, diagonal: float, lower: ArrayLike) -> Spinor:
    """Apply exp(-i time M), for M = [[diagonal, conj(lower)], [lower, -diagonal]]."""
    size = np.hypot(diagonal, np.abs(lower))
    turned = np.stack([diagonal * phi[0] + np.conj(lower) * phi[1], lower * phi[0] - diagonal * phi[1]])
    return np.asarray(np.cos(time * size) * phi - 1j * time * np.sinc(time * size / np.pi) * turned)


def solve(request_file: Path) -> None:
    """Read the request, take its steps, and write a solution for each output."""
    request, folder = json.loads(request_file.read_text()), request_file.parent
    sides = list(zip(request["domain"], request["shape"], strict=True))
    points = np.meshgrid(*(np.linspace(a, b, n, endpoint=False) for (a, b), n in sides), indexing="ij")
    modes = np.meshgrid(*(2 * np.pi * np.fft.fftfreq(n, (b - a) / n) for (a, b), n in sides), indexing="ij")
    momentum = request["speed"] * sum(unit * mu for unit, mu in zip([1, 1j], modes, strict=False))
    names = {"np": np, "eps": request["eps"], **dict(zip("xy", points, strict=False))}
    potentials = [compile(request["numpy"][name], name, "eval") for name in ("V", "A1", "A2")]
    tau, axes = request["tau"], tuple(range(1, 1 + len(sides)))

    def free_half_step(phi: Spinor) -> Spinor:
        return np.fft.ifftn(flow(np.fft.fftn(phi, axes=axes), tau / 2, request["mass"], momentum), axes=axes)

    phi, done = np.load(folder / "initial.npy"), 0
    for index, step in enumerate(request["output_steps"]):
        for n in range(done, step):
            v, a1, a2 = (request["coupling"] * eval(code, {**names, "t": (n + 0.5) * tau}) for code in potentials)
            phi = free_half_step(np.exp(-1j * tau * v) * flow(free_half_step(phi), tau, 0.0, -(a1 + 1j * a2)))
        done = step
        np.save(folder / f"solution-{index}.npy", phi)


if __name__ == "__main__":
    solve(Path(sys.argv[1]))
