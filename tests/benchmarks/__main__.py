"""`python -m tests.benchmarks [GROUP...]` prints the tables of docs/performance.md."""

import argparse
import os
import platform
from importlib.metadata import version

from tests.benchmarks import others, peers

PEERS = {
    "jax": peers.against_jax,
    "thewalrus": peers.against_thewalrus,
    "mpmath": peers.against_mpmath,
    "sympy": peers.against_sympy,
}
OTHERS = {
    "quaternions": others.quaternions,
    "small": others.small_calls,
    "growth": others.growth,
    "enclose": others.proved_digits,
    "prover": others.prover,
    "start": others.start_up,
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("groups", nargs="*", metavar="GROUP", help=", ".join([*PEERS, *OTHERS]))
    groups = parser.parse_args().groups or [*PEERS, *OTHERS]
    if unknown := set(groups) - {*PEERS, *OTHERS}:
        parser.error(f"there is no group {unknown.pop()}")
    libraries = ", ".join(
        f"{name} {version(name)}" for name in ("numpy", "scipy", "python-flint", "mpmath", "sympy")
    )
    machine = f"{os.cpu_count()} cores, {platform.machine()}"
    print(f"{machine}, Python {platform.python_version()}, {libraries}")
    if compared := [PEERS[name] for name in groups if name in PEERS]:
        peers.report(*compared)
    for name in groups:
        if name in OTHERS:
            OTHERS[name]()


main()
