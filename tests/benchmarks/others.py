"""Quaternions, small calls, growth, the prover and start-up."""

import subprocess
import sys
import time
import timeit
import tracemalloc
from importlib.resources import files

import numpy as np

import dualsym as ds
from tests.benchmarks.peers import gaussian, symmetric
from tests.benchmarks.timing import checked, duration, side_by_side, table, worst_residual


def quaternions():
    import quaternion
    from quatica.decomp import classical_qsvd_full, quaternion_lu

    std, inf = gaussian(200, 200, 4)
    general, theirs = ds.matrix(std, inf, field="quaternion"), quaternion.as_quat_array(std)
    hermitian = (general + general.eta_H("j")).to_numpy()

    def rows():
        for name, parts, options, peer in [
            ("lu", (std, inf), {}, lambda: quaternion_lu(theirs, return_p=True)),
            ("svd", (std, inf), {}, lambda: classical_qsvd_full(theirs)),
            ("takagi", hermitian, {"eta": "j"}, None),
        ]:

            def ours(name=name, parts=parts, options=options):
                return getattr(ds, name)(ds.matrix(*parts, field="quaternion"), **options)

            times, results = side_by_side([ours, peer] if peer else [ours], repeats=3)
            compared = (
                [duration(times[1]), f"{times[0] / times[1]:.2f}"] if peer else ["no routine", ""]
            )
            yield (
                f"`{name}`",
                duration(times[0]),
                *compared,
                checked(worst_residual(results[0]), 1e-14),
            )

    table(["quaternion, n = 200", "ours, dual", "QuatIca, A_s only", "ratio", "residual"], rows())


def proved_digits():
    general, hermitian = ds.matrix(*gaussian(50, 50)), ds.matrix(*symmetric(50))
    quaternions = ds.matrix(*gaussian(50, 50, 4), field="quaternion")

    def rows():
        for name, A in [
            ("eigh", hermitian),
            ("eigh", quaternions + quaternions.H),
            *((name, general) for name in ("svd", "eig", "expm", "inv")),
        ]:
            start = time.process_time()
            ds.enclose(getattr(ds, name), A, dps=100)
            yield f"{A.field} `{name}`", duration(time.process_time() - start)

    table(["n = 50, 100 proved digits", "processor time"], rows())


def inputs(size):
    definite, general = symmetric(size), gaussian(size, size)
    definite[0] += 4 * size**0.5 * np.eye(size)
    complex_symmetric = symmetric(size, complex_entries=True)
    return {
        "cholesky": definite,
        "lu": general,
        "eigh": definite,
        "svd": general,
        "pinv": general,
        "takagi": complex_symmetric,
    }


def small_calls():
    def cost(name, parts):
        function = getattr(ds, name)
        checked(worst_residual(function(ds.matrix(*parts))), 1e-14)
        return duration(
            min(timeit.repeat(lambda: function(ds.matrix(*parts)), number=300, repeat=7)) / 300
        )

    cases = inputs(3)
    table(
        ["3×3, float", *(f"`{name}`" for name in cases)],
        [["one call", *(cost(*case) for case in cases.items())]],
    )


def growth():
    sizes = (200, 500, 1000, 2000)
    cases = [inputs(size) for size in sizes]

    def rows():
        for name in cases[0]:
            calls = [
                lambda name=name, case=case: getattr(ds, name)(ds.matrix(*case[name]))
                for case in cases
            ]
            times, results = side_by_side(
                calls, repeats=1 if name == "takagi" else 3, warm_up=False
            )
            checked(worst_residual(results[-2]), 1e-14)
            del results
            tracemalloc.start()
            calls[-1]()
            peak = tracemalloc.get_traced_memory()[1] / cases[-1][name].nbytes
            tracemalloc.stop()
            exponent = np.polyfit(np.log(sizes), np.log(times), 1)[0]
            yield f"`{name}`", *map(duration, times), f"{exponent:.1f}", f"{peak:.1f}"

    table(
        ["float", *(f"n = {size}" for size in sizes), "exponent", "peak memory over input"], rows()
    )


def prover():
    paths = sorted((files("dualsym_proofs") / "identities").iterdir(), key=str)
    verdicts = ds.prove_all(
        [claim for path in paths if path.name.endswith(".claims") for claim in ds.load_claims(path)]
    )
    checked(sum(not verdict.as_expected for verdict in verdicts), 1)
    slowest = sorted(verdicts, key=lambda verdict: -verdict.seconds)[:3]
    times = [verdict.seconds for verdict in verdicts]
    named = ", ".join(f"`{verdict.claim.id}` {duration(verdict.seconds)}" for verdict in slowest)
    table(
        ["claims", "in all", "median", "slowest"],
        [[len(times), duration(sum(times)), duration(np.median(times)), named]],
    )


def start_up():
    commands = {
        "`import dualsym`": ["-c", "import dualsym"],
        "`dualsym --help`": ["-m", "dualsym", "--help"],
        "import, and a first exact `lu`": ["-c", "import dualsym as ds; ds.lu('[1, eps; 2, 3]')"],
        "import, and a first float `lu`": ["-c", "import dualsym as ds; ds.lu([[1.0]])"],
    }
    calls = [
        lambda words=words: subprocess.run(
            [sys.executable, *words], check=True, capture_output=True
        )
        for words in commands.values()
    ]
    table(list(commands), [map(duration, side_by_side(calls, repeats=5)[0])])
