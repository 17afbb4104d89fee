import ast
import json
import sys
from contextlib import suppress
from itertools import islice
from pathlib import Path
from random import Random

import pytest

import dualsym as ds
from dualsym.prover import kernel
from dualsym.prover.budget import Budget
from dualsym.prover.kernel.rules import SIGNATURES
from dualsym.prover.refute.counterexamples import CounterexampleSearch

STORED = sorted((Path(__file__).parents[1] / "stored").glob("*.json"))
VERSION_2 = Path(__file__).parents[1] / "stored" / "version-2"


def stored(name="cancellation"):
    return json.loads(next(p for p in STORED if p.stem == name).read_text(encoding="utf-8"))


def test_the_kernel_imports_only_itself_and_the_standard_library():
    for path in Path(kernel.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                assert (
                    0 < node.level <= len(path.relative_to(Path(kernel.__file__).parent).parts)
                    or node.module.split(".")[0] in sys.stdlib_module_names
                )
            elif isinstance(node, ast.Import):
                assert all(alias.name in sys.stdlib_module_names for alias in node.names)


@pytest.mark.parametrize("path", STORED, ids=lambda path: path.stem)
def test_a_certificate_of_version_1_still_proves_its_claim(path):
    claims = {claim.id: claim for claim in ds.load_claims(path.parent / "version-1.claims")}
    assert ds.check_certificate(path).statement == claims[path.stem].statement


@pytest.mark.parametrize("path", sorted(VERSION_2.glob("*.json")), ids=lambda path: path.stem)
def test_a_certificate_of_version_2_still_proves_its_claim(path):
    claims = {claim.id: claim for claim in ds.load_claims(VERSION_2 / "version-2.claims")}
    checked = ds.check_certificate(path)
    assert checked.statement == claims[path.stem].statement
    assert len(checked.axioms) == (path.stem == "from-an-axiom")


def test_the_stored_certificates_use_every_rule_of_version_1():
    proofs = [proof for path in STORED for proof in stored(path.stem)["proofs"].values()]
    assert {step[0] for proof in proofs for step in proof["steps"]} == set(SIGNATURES) - {"trace"}


def change_coefficient(document):
    steps = document["proofs"]["real"]["steps"]
    next(step for step in steps if step[0] == "combine")[1][0][0] = "7"


def change_field(document):
    document["statement"]["over"] = ["complex"]
    document["proofs"] = {"complex": document["proofs"]["real"]}


ALTERATIONS = {
    "a coefficient": change_coefficient,
    "the field": change_field,
    "one more field": lambda d: d["statement"]["over"].append("complex"),
    "the goal": lambda d: d["statement"]["show"][0].__setitem__(1, ["matrix", "X"]),
    "one more goal": lambda d: d["statement"]["show"].append(["lower", ["matrix", "A"]]),
    "no goal": lambda d: d["statement"]["show"].clear(),
    "no hypothesis": lambda d: d["statement"]["assume"].clear(),
    "a dual matrix": lambda d: d["statement"]["let"][0][3].append("dual"),
    "a size": lambda d: d["statement"]["let"][0].__setitem__(2, "q"),
    "size zero": lambda d: d["statement"]["let"][0].__setitem__(1, 0),
    "a hypothesis of its own": lambda d: d["proofs"]["real"]["steps"].append(["hypothesis", 2]),
    "a step that uses itself": lambda d: d["proofs"]["real"]["steps"].insert(0, ["adjoint", 0]),
    "a negative index": lambda d: d["proofs"]["real"]["steps"].append(["adjoint", -1]),
    "a helper as a rule": lambda d: d["proofs"]["real"]["steps"].append(["off_diagonal", 0]),
    "no last step": lambda d: d["proofs"]["real"]["steps"].pop(),
    "no proof": lambda d: d["proofs"].clear(),
    "a title that could mislead": lambda d: d["statement"].update(text="A = 0"),
    "a name that could mislead": lambda d: d["statement"]["let"].append(["B\nshow", 1, 1, []]),
    "the version": lambda d: d.update(version=2),
}


@pytest.mark.parametrize("alter", ALTERATIONS.values(), ids=ALTERATIONS)
def test_an_altered_certificate_is_rejected(alter):
    document = stored()
    ds.check_certificate(json.dumps(document))
    alter(document)
    with pytest.raises(ds.InvalidInput):
        ds.check_certificate(json.dumps(document))


def test_a_repeated_key_is_rejected():
    text = json.dumps(stored()).replace('"assume"', '"show": [], "assume"')
    with pytest.raises(ds.InvalidInput, match="repeated"):
        ds.check_certificate(text)


def with_term(term):
    document = stored()
    document["proofs"]["real"]["terms"].append(term)
    return json.dumps(document)


GRAM = ["mul", ["T", ["matrix", "A"]], ["matrix", "A"]]
GRAMS = ["add", GRAM, ["mul", ["matrix", "X"], ["T", ["matrix", "X"]]]]
HOSTILE = {
    "long": lambda: "{" + " " * 9_000_000 + "}",
    "deep JSON": lambda: '{"a":' + "[" * 100_000,
    "deep term": lambda: with_term(json.loads('["H",' * 300 + '["matrix","A"]' + "]" * 300)),
    "exponent": lambda: with_term(["power", GRAM, 999_999_999]),
    "many terms": lambda: with_term(["power", GRAMS, 200]),
    "long word": lambda: with_term(["power", ["power", GRAM, 256], 256]),
    "many digits": lambda: with_term(["power", ["power", ["scalar", "99", 1], 256], 256]),
    "scientific": lambda: with_term(["scalar", "1e999999999", 1]),
    "long integer": lambda: '{"version": ' + "9" * 100_000 + "}",
}


@pytest.mark.parametrize("text", HOSTILE.values(), ids=HOSTILE)
def test_a_certificate_past_a_limit_is_refused(text):
    with pytest.raises(ds.InvalidInput):
        ds.check_certificate(text())


def containers(value):
    if isinstance(value, dict | list):
        yield value
        for item in value.values() if isinstance(value, dict) else value:
            yield from containers(item)


def test_a_mutated_certificate_is_refused_cleanly_or_proves_something_true():
    random, accepted = Random(5), 0
    junk = [None, True, 1.5, -1, 0, 1, 2, "", "1", "-1", "n", "A", "dual", "H", "inv", [], {}, [[]]]
    for _ in range(1200):
        document = stored(random.choice(STORED).stem)
        places = [c for c in containers(document[random.choice(["statement", "proofs"])]) if c]
        place = random.choice(places)
        key = random.choice(list(place) if isinstance(place, dict) else range(len(place)))
        if random.random() < 0.2:
            del place[key]
        else:
            place[key] = json.loads(json.dumps(random.choice(random.choice([junk, places]))))
        with suppress(ds.DualError):
            claim = ds.check_certificate(json.dumps(document))
            accepted += 1
            assert not any(islice(CounterexampleSearch(claim, Budget(60)).rounds(), 2)), str(claim)
    assert 0 < accepted < 300


def test_a_size_too_long_to_write_is_refused():
    term = ["zero", 999_999_999, 1]
    for _ in range(9):
        term = ["kron", term, term]
    with pytest.raises(ds.InvalidInput, match="rows or columns"):
        ds.check_certificate(with_term(["kron", term, ["zero", "n", 1]]))
