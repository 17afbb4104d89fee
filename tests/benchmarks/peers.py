"""Our time over a peer's on the same work. Ours includes building the matrix."""

import mpmath
import numpy as np
import scipy.linalg
import sympy

import dualsym as ds
from tests.benchmarks.timing import checked, duration, side_by_side, table, verdict, worst_residual

RANDOM = np.random.default_rng(0)
DIGITS = 100


def gaussian(*shape, complex_entries=False):
    parts = RANDOM.standard_normal((2, *shape))
    return parts + 1j * RANDOM.standard_normal(parts.shape) if complex_entries else parts


def symmetric(size, **options):
    parts = gaussian(size, size, **options)
    return parts + parts.transpose(0, 2, 1)


def row(work, peer, times, must, aim, error):
    ours, theirs, *alone = times
    ratio = ours / theirs

    def shown(value):
        return f"{value:.2f}" if must > 0.2 else f"1/{1 / value:.0f}"

    lapack = f"{ours / alone[0]:.1f}" if alone else ""
    targets = f"{shown(must)}, {shown(aim)}"
    return (
        work,
        peer,
        duration(ours),
        duration(theirs),
        shown(ratio),
        targets,
        verdict(ratio, must, aim),
        lapack,
        error,
    )


def relative(own, other):
    return np.linalg.norm(own - other) / np.linalg.norm(other)


def against_jax():
    import jax

    jax.config.update("jax_enable_x64", True)
    definite = symmetric(1000)
    definite[0] += 100 * np.eye(1000)
    cases = [
        ("cholesky", definite, jax.numpy.linalg.cholesky, scipy.linalg.cholesky, 0.8, 0.5),
        (
            "lu",
            gaussian(1000, 1000),
            lambda A: jax.lax.linalg.lu(A)[0],
            scipy.linalg.lu_factor,
            0.8,
            0.5,
        ),
        (
            "eigh",
            symmetric(1000),
            jax.numpy.linalg.eigh,
            lambda A: scipy.linalg.eigh(A, driver="evd"),
            0.95,
            0.75,
        ),
        ("pinv", gaussian(1000, 500), jax.numpy.linalg.pinv, scipy.linalg.pinv, 0.8, 0.5),
    ]
    for name, (std, inf), rule, ordinary, must, aim in cases:
        jitted = jax.jit(lambda std, inf, rule=rule: jax.jvp(rule, (std,), (inf,)))
        on_device = jax.device_put(std), jax.device_put(inf)
        calls = [
            lambda name=name, std=std, inf=inf: getattr(ds, name)(ds.matrix(std, inf)),
            lambda jitted=jitted, on_device=on_device: jax.block_until_ready(jitted(*on_device)),
            lambda ordinary=ordinary, std=std: ordinary(std),
        ]
        times, (result, (_, tangent), _) = side_by_side(calls, repeats=9)
        if name == "lu":
            own = np.asarray(result.L.inf) + np.asarray(result.U.inf)
        elif name == "eigh":
            own, tangent = np.diag(np.asarray(result.S.inf)), tangent[0]
        else:
            own = np.asarray(result.inf)
        checked(relative(own, np.asarray(tangent)), 1e-9)
        size = "n = 1000" if name != "pinv" else "1000×500"
        yield row(
            f"float `{name}`, {size}",
            "jitted `jax.jvp`",
            times,
            must,
            aim,
            checked(worst_residual(result), 1e-14),
        )


def against_thewalrus():
    from thewalrus.decompositions import takagi

    std, inf = symmetric(500, complex_entries=True)
    calls = [
        lambda: ds.takagi(ds.matrix(std, inf)),
        lambda: takagi(std),
        lambda: scipy.linalg.svd(std),
    ]
    times, (result, (values, _), _) = side_by_side(calls, repeats=5)
    checked(relative(np.diag(np.asarray(result.S.std)), values), 1e-13)
    yield row(
        "float `takagi`, n = 500",
        "thewalrus, A_s only",
        times,
        0.5,
        0.3,
        checked(worst_residual(result), 1e-14),
    )


def against_mpmath():
    cases = [
        ("eigh", symmetric(50), "eigsy", 0, 1 / 15, 1 / 50),
        ("takagi", symmetric(30, complex_entries=True), "svd_c", 1, 1 / 10, 1 / 30),
        ("svd", gaussian(30, 30, complex_entries=True), "svd_c", 1, 1 / 10, 1 / 30),
    ]
    with mpmath.workdps(DIGITS):
        for name, parts, peer, place, must, aim in cases:
            # Thirds, so that every entry has all its digits.
            std, inf = (mpmath.matrix(part.tolist()) / 3 for part in parts)
            calls = [
                lambda name=name, std=std, inf=inf: getattr(ds, name)(
                    ds.matrix(std, inf, dps=DIGITS)
                ),
                lambda peer=peer, std=std: getattr(mpmath, peer)(std),
            ]
            times, (result, theirs) = side_by_side(calls, repeats=3)
            values = result.S.to_mpmath()[0]
            checked(max(abs(values[k, k] - theirs[place][k]) for k in range(std.rows)), 1e-96)
            work = f"mp `{name}`, n = {std.rows}, {DIGITS} digits"
            yield row(
                work,
                f"`mpmath.{peer}`, A_s only",
                times,
                must,
                aim,
                checked(worst_residual(result), 1e-100),
            )


def against_sympy():
    B, B_i, C, C_i = (
        sympy.Matrix(RANDOM.integers(-9, 10, shape)) for shape in [(24, 12)] * 2 + [(12, 24)] * 2
    )
    A, E, identity = B * C, B * C_i + B_i * C, sympy.eye(24)

    def formula():
        X = A.pinv()
        rows, columns = (
            (A.T * A).pinv() * E.T * (identity - A * X),
            (identity - X * A) * E.T * (A * A.T).pinv(),
        )
        return X, rows + columns - X * E * X

    times, (ours, theirs) = side_by_side([lambda: ds.pinv(ds.matrix(A, E)), formula], repeats=3)
    checked(int(ours.to_sympy() != theirs), 1)
    yield row(
        "exact `pinv`, 24×24 of rank 12",
        "the formula on `sympy.Matrix`",
        times,
        1 / 10,
        1 / 50,
        "0",
    )


HEADINGS = [
    "work",
    "peer",
    "ours",
    "theirs",
    "ratio",
    "target, aim",
    "outcome",
    "over LAPACK on A_s",
    "residual",
]


def report(*groups):
    table(HEADINGS, (line for group in groups for line in group()))
