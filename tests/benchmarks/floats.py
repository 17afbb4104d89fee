"""Float matrices and stacks against jitted `jax.jvp`.

Ours includes building the matrix or the stack. JAX's input is already on its device.
"""

from functools import partial

import numpy as np

import dualsym as ds
from tests.benchmarks.apart import Row

SIX = ("cholesky", "lu", "eigh", "svd", "qr", "inv")


def parts(name, shape):
    std, inf = np.random.default_rng(0).standard_normal((2, *shape))
    if name == "cholesky":
        std = std @ std.mT + shape[-1] * np.eye(shape[-1])
    return (std + std.mT, inf + inf.mT) if name in ("cholesky", "eigh") else (std, inf)


def sample(array):
    return np.ravel(array)[:: np.size(array) // 500 + 1]


def ours(shape, name):
    std, inf = parts(name, shape)
    function, build = getattr(ds, name), ds.matrix if len(shape) == 2 else ds.stack

    def slopes(result):
        """What is unique in the ε part."""
        if name == "lu":
            return sample(result.L.to_numpy()[1] + result.U.to_numpy()[1])
        if name in ("eigh", "svd"):
            return sample(result.S.to_numpy()[1].diagonal(0, -2, -1))
        return sample(abs(result.R.to_numpy()[1]) if name == "qr" else result.to_numpy()[1])

    return lambda: function(build(std, inf)), slopes


def theirs(shape, name):
    import jax

    jax.config.update("jax_enable_x64", True)
    rule = {
        "lu": lambda A: jax.lax.linalg.lu(A)[0],
        "svd": partial(jax.numpy.linalg.svd, full_matrices=False),
    }.get(name) or getattr(jax.numpy.linalg, name)
    jitted = jax.jit(lambda std, inf: jax.jvp(rule, (std,), (inf,)))
    std, inf = map(jax.device_put, parts(name, shape))

    def slopes(result):
        tangent = result[1]
        if name in ("eigh", "svd", "qr"):
            tangent = tangent[0] if name == "eigh" else tangent[1]
        return sample(np.abs(tangent) if name == "qr" else np.asarray(tangent))

    return lambda: jax.block_until_ready(jitted(std, inf)), slopes


def row(work, shape, cases, must, aim):
    peer = "jitted `jax.jvp`" + ", batched" * (len(shape) == 3)
    return Row(work, peer, must, aim, cases, partial(ours, shape), partial(theirs, shape))


SIZES = {3: (5, 3), 30: (1.4, 1), 100: (1.2, 0.9), 300: (1, 0.75), 1000: (0.7, 0.55)}
STACKS = {"cholesky": (0.6, 0.2), "eigh": (2.5, 0.9)}
ROWS = {f"six-{n}": row(f"six, n = {n}", (n, n), SIX, *goals) for n, goals in SIZES.items()} | {
    f"stack-{name}": row(f"10,000 4×4 `{name}`", (10_000, 4, 4), (name,), *goals)
    for name, goals in STACKS.items()
}
