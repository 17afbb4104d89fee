"""Functions of exact real and complex matrices, from their values on the spectrum.

With the components Z = (A_s − λ)ᵃP_λ, f(A_s) = Σ f[λ, …, λ] Z over all λ and a. The ε part is
Σ f[λ, …, λ, μ, …, μ] Z A_i Z′ over all pairs of components, with a + 1 nodes for each.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import cache
from math import factorial, prod

from dualsym.algebra import functions
from dualsym.algebra.dual import Dual
from dualsym.algebra.equality import is_exactly_zero
from dualsym.algebra.scalar import Scalar
from dualsym.algebra.value import dual_of, wrap
from dualsym.backends.exact.arithmetic import EXACT
from dualsym.backends.exact.backend import ExactBackend
from dualsym.backends.kinds import EXACT_KIND
from dualsym.backends.protocol import OnBranchCut
from dualsym.exact_numbers.complex_roots import complex_sqrt
from dualsym.exact_numbers.order import known_sign
from dualsym_numeric.dense import Dense

#: The coefficient of a given order in the Taylor series at a given point.
Taylor = Callable[[Dense, int], Dense]


def _scalar(function: Callable[..., Scalar], *points: Dense) -> Dense:
    return dual_of(function(*(wrap(Scalar, Dual(point), EXACT_KIND) for point in points))).std


def _over_power(numerator: Dense, factor: Fraction, point: Dense, power: int) -> Dense:
    for _ in range(power):
        numerator = numerator / point
    return numerator * Dense.constant(EXACT, factor)


def _exp(point: Dense, order: int) -> Dense:
    value = _scalar(functions.exp, point.real)
    if point.field == "complex":
        turn = (_scalar(f, point.halves()[1]) for f in (functions.cos, functions.sin))
        value = value * Dense.from_components(list(turn))
    return value / factorial(order)


def _log(point: Dense, order: int) -> Dense:
    if order:
        return _over_power(
            Dense.constant(EXACT, 1), Fraction(-((-1) ** order), order), point, order
        )
    if point.field == "real":
        return _scalar(functions.log, point)
    angle = _scalar(functions.atan2, *point.halves()[::-1])
    return Dense.from_components([_scalar(functions.log, point.abs_squared()) / 2, angle])


def _sqrt(point: Dense, order: int) -> Dense:
    root = point.writable()
    root.parts[0][0, 0] = complex_sqrt(point.parts[0][0, 0], lambda _: 1)
    binomial = prod((Fraction(1, 2) - k for k in range(order)), start=Fraction(1)) / factorial(
        order
    )
    return _over_power(root, binomial, point, order)


_SERIES: dict[str, Taylor] = {"exp": _exp, "log": _log, "sqrt": _sqrt}


def _require_positive(backend: ExactBackend, value: Dense) -> None:
    if known_sign(value.parts[0][0, 0]) == -1:
        raise OnBranchCut
    backend.conditions.require_positive(value.parts[0][0, 0])


def interpolated(name: str, backend: ExactBackend, A: Dual) -> Dual:
    """exp, or log or sqrt of an invertible matrix. Raises `OnBranchCut`."""
    spaces = backend.root_spaces(A.std)
    points = [space.value for space in spaces]
    for point in points:
        if name != "exp" and point.field == "real":
            _require_positive(backend, point)
    components = []
    for which, (point, basis, cobasis) in enumerate(spaces):
        for nodes in range(1, basis.shape[1] + 1):
            if not is_exactly_zero(basis):
                components.append((which, nodes, basis @ cobasis))
                basis = A.std @ basis - basis * point

    @cache
    def difference(first: int, count: int, second: int, other_count: int) -> Dense:
        if first == second or not (count and other_count):
            return _SERIES[name](points[first if count else second], count + other_count - 1)
        before = difference(first, count, second, other_count - 1)
        after = difference(first, count - 1, second, other_count)
        return (before - after) / (points[first] - points[second])

    std = inf = A.std.zeros_like()
    for which, nodes, Z in components:
        std = std + Z * difference(which, nodes, which, 0)
        if not is_exactly_zero(A.inf):
            moved = Z @ A.inf
            for other, other_nodes, other_Z in components:
                inf = inf + (moved @ other_Z) * difference(which, nodes, other, other_nodes)
    return Dual(std, inf)
