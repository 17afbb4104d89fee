"""Random formulas and small matrices, each way of giving them, and their values at a point."""

import operator
from fractions import Fraction

import mpmath
import numpy as np
import sympy

import dualsym as ds

DPS = 40
NAMES = "xy"
BINARY = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
ENTIRE = ["exp", "sin", "cos", "sinh", "cosh"]
REAL_ONLY = ["sqrt", "log", "abs", "atan", "tan", "tanh"]
UNITS = {"real": [], "complex": ["i"], "quaternion": ["i", "j", "k"]}
WAYS = ["text", "cells", "scalars", "sympy", "declared", "parts", "mixed", "complex symbols"]


class OutsideTheDomain(Exception):
    """The input has no value at the point, or a complex one where it was taken to be real."""


def formula(source, depth, entire):
    """A tree with real values. With `entire`, it may also be evaluated at complex points."""
    choice = source.random()
    if depth == 0 or choice < 0.25:
        if source.random() < 0.6:
            return ("symbol", source.choice(NAMES))
        return source.choice(
            [("integer", source.randint(-2, 3)), ("float", source.choice([0.5, -1.5, 2.0, 0.1]))]
        )
    inner = formula(source, depth - 1, entire)
    if choice < 0.65:
        return (source.choice("++--**/"), inner, formula(source, depth - 1, entire))
    if choice < 0.78:
        exponents = [("integer", 2), ("float", 2.0), ("integer", -1)]
        return (
            "^",
            inner,
            source.choice(
                exponents + [("float", 0.5), ("float", 1.5), ("float", 0.7)] * (not entire)
            ),
        )
    return ("call", source.choice(ENTIRE + REAL_ONLY * (not entire)), inner)


def entry(source, field, depth, entire):
    def part():
        tree = formula(source, depth, entire)
        for unit in UNITS[field]:
            if source.random() < 0.6 / len(UNITS[field]):
                tree = ("+", tree, ("*", formula(source, 0, entire), ("unit", unit)))
        if depth and field == "complex" and source.random() < 0.25:
            turn = ("*", ("unit", "i"), formula(source, depth, entire))
            tree = ("call", source.choice(ENTIRE), turn)
        return tree

    if source.random() < 0.25:
        return ("integer", source.randint(0, 1))
    tree = part()
    if source.random() < 0.4:
        tree = ("+", tree, ("*", formula(source, 0, entire), ("unit", "eps")))
        if depth and field != "quaternion" and source.random() < 0.2:
            tree = ("call", source.choice(ENTIRE), tree)
    return tree


def as_text(tree):
    match tree:
        case ("integer" | "float", number):
            return f"({Fraction(number)})"
        case ("symbol" | "unit", name):
            return name
        case ("call", name, inner):
            return f"{name}({as_text(inner)})"
        case (sign, left, right):
            return f"({as_text(left)} {sign} {as_text(right)})"


def evaluated(tree, leaf, call):
    match tree:
        case ("call", name, inner):
            return call(name, evaluated(inner, leaf, call))
        case ("^", base, exponent):
            return call("^", evaluated(base, leaf, call), leaf(*exponent))
        case (sign, left, right):
            return BINARY[sign](evaluated(left, leaf, call), evaluated(right, leaf, call))
    return leaf(*tree)


def _call(library, name, *arguments):
    return ({"abs": abs, "^": pow}.get(name) or getattr(library, name))(*arguments)


def as_scalar(tree):
    def leaf(kind, value):
        if kind in ("integer", "float"):
            return ds.scalar(value, backend="exact")
        return getattr(ds, value) if kind == "unit" else ds.scalar(sympy.Symbol(value))

    return evaluated(tree, leaf, lambda *call: _call(ds, *call))


def as_sympy(tree, field, **facts):
    """With floats wherever SymPy will not round them on the way."""

    def leaf(kind, value):
        if kind == "symbol":
            return sympy.Symbol(value, **facts)
        if kind != "unit":
            return sympy.Rational(value)
        if value == "eps":
            return ds.sym.eps
        if field == "complex":
            return sympy.I
        return sympy.Quaternion(0, *(int(value == unit) for unit in "ijk"))

    def call(name, inner, *exponent):
        if exponent and inner.is_Symbol:
            return (
                inner ** float(exponent[0]) if exponent[0].q <= 2 else _long_power(inner, *exponent)
            )
        if exponent and exponent[0].q > 2:
            return _long_power(inner, *exponent)
        if inner.has(sympy.Float):
            inner = inner.xreplace({f: sympy.Rational(f) for f in inner.atoms(sympy.Float)})
        if name in ENTIRE and inner.is_Symbol:
            inner = 1.0 * inner
        return _call(sympy, name, inner, *exponent)

    return evaluated(tree, leaf, call)


def _long_power(base, exponent):
    return sympy.Pow(base, sympy.Float(exponent, precision=53), evaluate=False)


def built(trees, field, way):
    def each(build):
        return [[build(tree) for tree in row] for row in trees]

    if way == "text":
        return ds.matrix("[" + "; ".join(map(", ".join, each(as_text))) + "]", field=field)
    if way == "cells":
        return ds.matrix(np.array(each(as_text), dtype=object), field=field)
    if way == "scalars":
        return ds.matrix(each(as_scalar), field=field)
    if way == "parts":
        declared = built(trees, field, "declared")
        return ds.matrix(declared.to_sympy()[0], built(trees, field, "text").inf, field=field)
    if way == "mixed":
        return (built(trees, field, "text") + built(trees, field, "declared")) / 2
    facts = {"real": True} if way == "declared" else {}
    return ds.matrix(sympy.Matrix(each(lambda tree: as_sympy(tree, field, **facts))), field=field)


def _without_noise(number):
    with mpmath.workdps(2 * DPS):
        parts = [
            [mpmath.chop(c.to_mpmath()[0], 1e-60) for c in p.components()]
            for p in (number.std, number.inf)
        ]
    units = (1, ds.i, ds.j, ds.k)
    std, inf = (
        sum(ds.scalar(c, dps=2 * DPS) * u for c, u in zip(p, units, strict=False)) for p in parts
    )
    return std + inf * ds.eps


def at_point(trees, field, point):
    """In mp arithmetic alone, with no symbol and no exact function in between."""

    def leaf(kind, value):
        number = point[value] if kind == "symbol" else value
        return getattr(ds, value) if kind == "unit" else ds.scalar(number, dps=2 * DPS)

    def call(name, inner, *exponent):
        inner = _without_noise(inner.to(dps=2 * DPS))
        if abs(inner.std) > 30:
            raise OutsideTheDomain
        value = _call(ds, name, inner, *exponent)
        if inner.field == "real" != value.field:
            raise OutsideTheDomain
        return _without_noise(value)

    try:
        rows = [
            [_without_noise(evaluated(t, leaf, call).to(dps=2 * DPS)) for t in row] for row in trees
        ]
    except ds.DualError:
        raise OutsideTheDomain from None
    A = ds.matrix(rows, field=field)
    if ds.norm(A.std) + ds.norm(A.inf) > 10**12:
        raise OutsideTheDomain
    return ds.matrix(*A.to_mpmath(), field=field, dps=DPS) if 0 not in A.shape else A
