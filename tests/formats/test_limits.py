"""Input past a limit is refused, and damaged input raises nothing but DualError."""

import io
import json
import random
import zipfile
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest

import dualsym as ds

STORED = Path(__file__).parent / "stored"
PAST_A_LIMIT = [
    "1e999999999",
    "1e-999999999",
    "1e" + "9" * 5000,
    "9" * 300_000,
    "2^999999999",
    "x^999999999",
    "2^(999999999/7)",
    "(9^99999)^99999",
    "(a + b + c + d + e)^1000",
    "*".join(f"(a{n} + b{n})" for n in range(40)),
    "*".join(["1e99999"] * 1000),
    "exp(999999999*log(10))",
    "exp(exp(exp(100)))",
    "10^(x + 999999999)",
    "(" * 100_000 + "1" + ")" * 100_000,
    ",".join(["1e99999"] * 100_000),
]


@pytest.mark.parametrize("entry", PAST_A_LIMIT, ids=lambda entry: entry[:24])
def test_text_past_a_limit(tmp_path, entry):
    with pytest.raises(ds.InvalidInput, match=r"limit|digits"):
        ds.matrix(f"[{entry}]")
    (tmp_path / "a.csv").write_text(f"{entry}\n")
    with pytest.raises(ds.InvalidInput):
        ds.load(tmp_path / "a.csv")


@pytest.mark.parametrize(
    "content",
    [
        "[" * 100_000,
        '{"a":' * 100_000,
        r"\begin{bmatrix}" + "{" * 100_000,
        r"\begin{bmatrix}" + r"\sqrt" * 100_000,
    ],
    ids=["literal", "json", "braces", "commands"],
)
def test_deep_nesting(tmp_path, content):
    (tmp_path / "a.txt").write_text(content)
    with pytest.raises(ds.InvalidInput, match="nest"):
        ds.load(tmp_path / "a.txt")


def test_sizes_and_powers_past_a_limit(tmp_path):
    header = io.BytesIO()
    np.lib.format.write_array_header_1_0(
        header, {"descr": "<f8", "fortran_order": False, "shape": (10**6, 10**6)}
    )
    with zipfile.ZipFile(tmp_path / "a.npz", "w") as archive:
        archive.writestr("A.npy", header.getvalue())
    with (tmp_path / "a.csv").open("wb") as file:
        file.truncate(2**27)
    for call in [
        lambda: ds.load(tmp_path / "a.npz"),
        lambda: ds.load(tmp_path / "a.csv"),
        lambda: ds.eye(10**9),
        lambda: ds.matrix("[2]") ** 999999999,
        lambda: ds.matrix("[2]", dps=10**9),
    ]:
        with pytest.raises(ds.InvalidInput, match=r"limit|from 1 to"):
            call()


def test_large_input_within_the_limits_is_read():
    assert ds.matrix("[" + "(" * 50 + "1e5000" + ")" * 50 + "^2]")[0, 0] == 10**10000
    assert ds.scalar("sqrt(1e9000 + 1)") > ds.scalar("1e4500")


SEEDS = {
    ".csv": b'Title\nx;y\n1,5;-2e3\n"3+4i";1/7*eps\n',
    ".txt": b"A_s = [1 -2.5; sqrt(2)*x^2 (1+j)/3]; A_i = 2*[[0, 1], [exp(1), CRootOf(x^3-2, 0)]]",
    ".latex": rb"A=\frac12\left(\begin{array}{cc}\sqrt[3]{2}&a_{1}^{2}\\"
    rb" \mathbf{i}&\cos(x)\epsilon\end{array}\right)",
    **{path.suffix: path.read_bytes() for path in sorted(STORED.glob("format-1.*"))},
}
SNIPPETS = [
    *'[](){},;^*/-+=.\\"&_#%\n\t 09eijk',
    "eps",
    "\\end",
    "\\frac",
    "1e400",
    "/0",
    "sqrt(-",
    "log(0",
    "null",
    "ε",
]


def damaged(content, source):
    content = bytearray(content)
    for _ in range(source.choice([1, 1, 2, 4])):
        start = source.randrange(len(content) + 1)
        other = source.randrange(len(content) + 1)
        pieces = [
            b"",
            source.choice(SNIPPETS).encode(),
            source.randbytes(1),
            content[other : other + 9],
        ]
        content[start : start + source.choice([0, 1, 1, 5])] = source.choice(pieces)
    return bytes(content)


def with_a_value_replaced(document, source):
    node = document = json.loads(document)
    while True:
        key = source.choice(list(node) if isinstance(node, dict) else range(len(node)))
        if not (isinstance(node[key], list | dict) and node[key]) or source.random() < 0.15:
            node[key] = source.choice(
                [None, -1, 0, 10**9, 1.5, True, "", "x", "1/0", [], {}, [[]], ["Pow"]]
            )
            return json.dumps(document).encode()
        node = node[key]


def fuzz(folder, suffix, rounds, seed=0):
    """How many damaged files still load."""
    source, path, loaded = random.Random(seed), folder / f"damaged{suffix}", 0
    for round_number in range(rounds):
        damage = with_a_value_replaced if suffix == ".json" and round_number % 2 else damaged
        path.write_bytes(damage(SEEDS[suffix], source))
        names = ["exact", "rounded", "double", "root", "symbols"] if suffix == ".json" else [None]
        with suppress(ds.DualError):
            assert repr(ds.load(path, variable=source.choice(names)))
            loaded += 1
    return loaded


@pytest.mark.parametrize("suffix", SEEDS)
def test_damaged_files_raise_only_dual_errors(tmp_path, suffix):
    assert 0 < fuzz(tmp_path, suffix, 200) < 200
