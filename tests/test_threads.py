"""Threads share generators, rings, two global precisions and the modules that load on first use."""

import os
import subprocess
import sys
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor

import flint
import mpmath
import pytest

import dualsym as ds


@pytest.fixture(autouse=True)
def frequent_switches():
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    yield
    sys.setswitchinterval(interval)


def at_once(jobs):
    barrier = threading.Barrier(len(jobs))

    def run(job):
        barrier.wait()
        return job()

    with ThreadPoolExecutor(len(jobs)) as pool:
        return list(pool.map(run, jobs))


@pytest.mark.parametrize("entry", ["{name}", "sin({name}) + sqrt({name}^2 + 1)"])
def test_new_symbols_are_the_same_in_every_thread(entry):
    for attempt in range(4):
        names = (f"shared{len(entry)}_{attempt}_{n}" for n in range(200 // len(entry.split()) ** 2))
        text = "[" + ", ".join(entry.format(name=name) for name in names) + "]"
        first, *others = at_once([lambda text=text: ds.matrix(text)] * 4)
        assert all(set(str(first - other)) == set("[0, ]") for other in others)


def test_new_roots_and_precisions_are_the_same_in_every_thread():
    def job():
        exact = ds.matrix("[cos(pi/43), sqrt(100003), CRootOf(x^3 - 41*x - 1, 0)]")
        return exact, exact.to("mp", dps=137)

    (exact, rounded), *others = at_once([job] * 4)
    for other_exact, other_rounded in others:
        assert str(exact - other_exact) == "[0, 0, 0]"
        assert rounded.equals(other_rounded, rtol=0)


def test_threads_keep_their_own_digits_and_leave_no_trace():
    A = ds.matrix("[2 + eps, 1, 0; 1, 3, 1; 0, 1, 5 - eps]")
    jobs = [lambda dps=dps: str(ds.eigh(A.to("mp", dps=dps))) for dps in (15, 60, 300)]
    jobs += [
        lambda: str(ds.eigh(A).S),
        lambda: str(ds.matrix("[atan(2), sinh(3)]").to("mp", dps=200)),
        lambda: [(A / 3).to_mpmath()[0][0, 0].man_exp for _ in range(50)],
        lambda: {ds.matrix([[mpmath.mpf(1)]]).dps for _ in range(200)},
    ]
    state = mpmath.mp.prec, flint.ctx.prec, list(warnings.filters)
    assert at_once(jobs) == [job() for job in jobs]
    assert (mpmath.mp.prec, flint.ctx.prec, warnings.filters) == state


FIRST_CALLS = """
import sys
from concurrent.futures import ThreadPoolExecutor
import dualsym as ds

sys.setswitchinterval(1e-5)
jobs = [
    lambda: ds.matrix("[x, sin(y)]"),
    lambda: str(ds.eigh("[1, 1, 0; 1, 2, 1; 0, 1, 4]")),
    lambda: ds.svd([[1.0, 2], [3, 4]]),
    lambda: [ds.matrix([[k, 2.5]]) * ds.scalar(k) for k in range(400)],
    lambda: ds.cholesky(ds.matrix("[2, 1; 1, 2]", dps=40)),
    lambda: str(ds.sqrt(3)),
]
with ThreadPoolExecutor(len(jobs)) as pool:
    list(pool.map(lambda job: job(), jobs))
"""


def test_the_first_calls_of_a_process_may_come_from_threads():
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
    subprocess.run([sys.executable, "-c", FIRST_CALLS], check=True, env=environment, timeout=300)
