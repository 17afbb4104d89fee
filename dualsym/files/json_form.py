"""dualsym's own file format, which loses nothing. docs/files.md describes it."""

import json
import math
import re
from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
from flint import arb, fmpq, fmpz

from dualsym import limits
from dualsym.algebra.dual import Dual
from dualsym.algebra.fields import checked_field
from dualsym.algebra.growth import stored_bits
from dualsym.algebra.matrix import Matrix
from dualsym.algebra.value import (
    conditions_of,
    dual_of,
    kind_of,
    source_of,
    with_conditions,
    with_kind,
    wrap,
)
from dualsym.backends.exact.arithmetic import EXACT
from dualsym.backends.exact.conditions import Conditions, Requirement
from dualsym.backends.kinds import EXACT_KIND, chosen_kind, float_kind
from dualsym.errors import DualError, InvalidInput
from dualsym.exact_numbers.element import (
    Exact,
    I,
    fraction,
    is_rational,
)
from dualsym.exact_numbers.generators import IMAGINARY_UNIT, SquareRoot
from dualsym.exact_numbers.order import known_sign
from dualsym.exact_numbers.radicals import sqrt
from dualsym.exact_numbers.ring import Generator, Polynomial, Ring
from dualsym.files.arrays import Variables
from dualsym.limits import LARGEST_EXPONENT
from dualsym.notation.tokens import rational
from dualsym_numeric.arithmetic import FIELDS, Array
from dualsym_numeric.dense import Dense
from dualsym_numeric.multiprecision import object_array

FORMAT, VERSION = "dualsym-matrices", 1
#: Written only where there are conditions, which a reader of version 1 would pass over.
VERSION_WITH_CONDITIONS = 2
_RELATIONS = {"positive": True, "nonzero": False}

_BINARY = re.compile(r"(-?[0-9]+)p(-?[0-9]{1,8})")
_STRING = re.compile(r'"[^"\\]*+(?:\\.[^"\\]*+)*+"?')


class _Writer:
    def __init__(self) -> None:
        self.definitions: list[Any] = []
        self._places: dict[Generator, int] = {}

    def exact(self, number: Exact) -> Any:
        if is_rational(number):
            return str(number)
        return {side: self._terms(number.ring, getattr(number, side)) for side in ("top", "bottom")}

    def _terms(self, ring: Ring, polynomial: Polynomial) -> list[Any]:
        def powers(exponents: tuple[Any, ...]) -> list[list[int]]:
            pairs = zip(ring.generators, exponents, strict=True)
            return [[self._place(generator), int(power)] for generator, power in pairs if power]

        return [[str(c), *powers(exponents)] for exponents, c in polynomial.terms()]

    def _place(self, generator: Generator) -> int:
        if generator not in self._places:
            definition = self._definition(generator)
            self._places[generator] = len(self.definitions)
            self.definitions.append(definition)
        return self._places[generator]

    def _definition(self, generator: Generator) -> dict[str, Any]:
        if generator is IMAGINARY_UNIT:
            return {"kind": "i"}
        if isinstance(generator, SquareRoot):
            top, bottom = (fraction(generator.ring, p) for p in (generator.top, generator.bottom))
            return {"kind": "sqrt", "top": self.exact(top), "bottom": self.exact(bottom)}
        from dualsym.exact_numbers.meaning import to_stored
        from dualsym.files.expression_trees import to_tree

        kind = "root" if generator.degree else "real" if generator.real else "complex"
        given, real_symbols = to_stored(generator.expression(), generator.real)
        listed = {"real_symbols": list(map(to_tree, real_symbols))} if real_symbols else {}
        return {"kind": kind, "expression": to_tree(given), **listed}

    def matrix(self, matrix: Matrix) -> dict[str, Any]:
        if source := source_of(matrix):
            # Digits serve where the exact source has a constant with no saved form.
            with suppress(InvalidInput):
                return self._record(matrix, source)
        return self._record(matrix, dual_of(matrix))

    def _record(self, matrix: Matrix, dual: Dual) -> dict[str, Any]:
        numbers = "exact" if dual.std.arithmetic is EXACT else matrix.backend
        write = {"exact": self.exact, "mp": lambda x: "{}p{}".format(*x.man_exp()), "float": float}[
            numbers
        ]

        def components(part: Dense) -> list[Any]:
            return [[list(map(write, row)) for row in c.parts[0]] for c in part.components()]

        record: dict[str, Any] = {
            "shape": list(matrix.shape),
            "field": matrix.field,
            "backend": matrix.backend,
            "dps": matrix.dps,
            "numbers": numbers,
            "std": components(dual.std),
            "inf": components(dual.inf),
        }
        if data := kind_of(matrix).data:
            record["data"] = data
        if matrix.conditions:
            record["conditions"] = [
                ["positive" if positive else "nonzero", self.exact(number)]
                for number, positive in conditions_of(matrix).requirements()
            ]
        return record


def to_json(matrices: Mapping[str, Matrix]) -> str:
    writer = _Writer()
    records = {name: writer.matrix(matrix) for name, matrix in matrices.items()}
    conditional = any("conditions" in record for record in records.values())
    version = VERSION_WITH_CONDITIONS if conditional else VERSION
    document = {"format": FORMAT, "version": version, "generators": writer.definitions}
    try:
        return json.dumps({**document, "matrices": records}, allow_nan=False) + "\n"
    except ValueError:
        raise InvalidInput(
            "an earlier step overflowed, leaving NaN or infinity; scale the matrix"
        ) from None


class _Reader:
    def __init__(self, definitions: list[Any]) -> None:
        self._values: list[Exact] = []
        self._budget = limits.DigitBudget()
        for definition in definitions:
            self._values.append(self._generator(definition))

    def _generator(self, definition: dict[str, Any]) -> Exact:
        kind = definition["kind"]
        if kind == "i":
            return I
        from dualsym.exact_numbers.meaning import from_stored
        from dualsym.exact_numbers.reading import Reader, is_real
        from dualsym.exact_numbers.turns import stored_function
        from dualsym.files.expression_trees import from_tree

        if kind == "sqrt":
            top, bottom = self._exact(definition["top"]), self._exact(definition["bottom"])
            if not is_real(top / bottom) or known_sign(top / bottom) == -1:
                raise InvalidInput("a square root is not real")
            return bottom * sqrt(top / bottom)
        expression = from_tree(definition["expression"])
        if kind == "root" or (
            not expression.args and expression.is_number and expression.is_algebraic
        ):
            return Reader(True)(expression)
        real = {"real": True, "complex": False}[kind]
        real_symbols = map(from_tree, definition.get("real_symbols", ()))
        return stored_function(from_stored(expression, real, real_symbols), real)

    def _exact(self, record: Any) -> Exact:
        if isinstance(record, dict):
            return self._polynomial(record["top"]) / self._polynomial(record["bottom"])
        return rational(record)

    def _polynomial(self, terms: list[Any]) -> Exact:
        total = fmpq(0)
        for coefficient, *powers in terms:
            term = rational(coefficient)
            for place, power in powers:
                value = self._values[range(len(self._values)).index(place)]
                # A power of a root is saved reduced, and only that of a symbol can be high.
                free = not is_rational(value) and not any(g.degree for g in value.ring.generators)
                degrees = [] if is_rational(value) else [g.degree for g in value.ring.generators]
                highest = LARGEST_EXPONENT if free else max([64, *degrees])
                if type(power) is not int or not 0 < power <= highest:
                    raise InvalidInput(f"the exponent {power!r:.20} is past the limits")
                term *= value**power
                self._budget.spend(stored_bits(term))
            total += term
        return total

    def _ball(self, record: Any) -> Any:
        match = _BINARY.fullmatch(record)
        if match is None:
            raise InvalidInput(f"{record!r:.40} is not a binary number within the limits")
        return arb((fmpz(match[1]), int(match[2])))

    def _array(self, rows: list[Any], shape: tuple[int, int], numbers: str) -> Array:
        if len(rows) != shape[0] or any(type(r) is not list or len(r) != shape[1] for r in rows):
            raise InvalidInput("its entries do not fill its shape")
        flat = [entry for row in rows for entry in row]
        if numbers != "float":
            return object_array(
                list(map(self._exact if numbers == "exact" else self._ball, flat)), shape
            )
        if not all(type(entry) in (int, float) and math.isfinite(entry) for entry in flat):
            raise InvalidInput("an entry is not a finite number")
        return np.array(flat, dtype=float).reshape(shape)

    def matrix(self, record: dict[str, Any]) -> Matrix:
        kind = chosen_kind(record["backend"], record["dps"], EXACT_KIND)
        if kind.backend == "float" and "data" in record:
            kind = float_kind({"float16": np.float16, "float32": np.float32}[record["data"]])
        (rows, columns), numbers = record["shape"], record["numbers"]
        if (
            numbers not in (kind.backend, "exact")
            or not type(rows) is type(columns) is int
            or min(rows, columns) < 0
        ):
            raise InvalidInput("its shape or its kind of number is wrong")
        limits.require_few_entries((rows, columns))
        stored = EXACT_KIND if numbers == "exact" else kind

        def part(components: list[Any]) -> Dense:
            if len(components) != 2 ** FIELDS.index(checked_field(record["field"])):
                raise InvalidInput("its components do not match its field")
            arrays = (self._array(component, (rows, columns), numbers) for component in components)
            return Dense.from_components([Dense(stored.arithmetic, "real", a) for a in arrays])

        matrix = wrap(Matrix, Dual(part(record["std"]), part(record["inf"])), stored)
        conditions = Conditions(self._requirement(*pair) for pair in record.get("conditions", ()))
        if conditions and kind != EXACT_KIND:
            raise InvalidInput("it has conditions, and is not exact")
        return with_kind(with_conditions(matrix, conditions), kind)

    def _requirement(self, relation: str, number: Any) -> Requirement:
        from dualsym.exact_numbers.reading import is_real

        requirement = Requirement(self._exact(number), _RELATIONS[relation])
        if (requirement.positive and not is_real(requirement.number)) or requirement.is_broken():
            raise InvalidInput("a condition can never hold")
        return requirement


def _guarded(read: Any, *arguments: Any) -> Any:
    try:
        return read(*arguments)
    except (
        ArithmeticError,
        AttributeError,
        LookupError,
        RecursionError,
        TypeError,
        ValueError,
    ) as error:
        cause = str(error) if isinstance(error, DualError) else f"{type(error).__name__}: {error}"
        raise InvalidInput(f"the saved matrix is damaged ({cause:.120}); save it again") from None


def json_variables(text: str) -> Variables:
    brackets = np.frombuffer(_STRING.sub("", text).encode(), np.uint8)
    steps = np.isin(brackets, (91, 123)).astype(np.int32) - np.isin(brackets, (93, 125))
    if steps.cumsum(dtype=np.int32).max(initial=0) > limits.DEEPEST_NESTING:
        raise InvalidInput(
            f"brackets nest over the limit of {limits.DEEPEST_NESTING}; save it again"
        )
    document = _guarded(json.loads, text)
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InvalidInput(f"this JSON is not in the format {FORMAT}; write it with ds.save")
    version = document.get("version")
    if type(version) is not int or version not in (VERSION, VERSION_WITH_CONDITIONS):
        raise InvalidInput(
            f"it has format version {version!r:.20}, and this release reads "
            f"{VERSION} and {VERSION_WITH_CONDITIONS}; upgrade dualsym"
        )
    reader, records = _guarded(
        lambda: (_Reader(document["generators"]), dict(document["matrices"]))
    )
    return {str(name): partial(_guarded, reader.matrix, record) for name, record in records.items()}
