"""Linear equations in some unknowns, and the claim that an answer to them is right and whole."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from dualsym.prover.claim import Claim, Use
from dualsym.prover.derive.givens import Givens
from dualsym.prover.derive.linear import bare_unknowns
from dualsym.prover.derive.parts import Splitting
from dualsym.prover.derive.shortening import Rearranging
from dualsym.prover.derive.sums import LINEAR_PROPERTIES, product, total
from dualsym.prover.kernel.notation import given
from dualsym.prover.kernel.sizes import Size
from dualsym.prover.kernel.trees import Declaration, Tree, leaves, substitute
from dualsym.prover.language.library import shipped
from dualsym.prover.search.oracle import Oracle
from dualsym.prover.search.problem import Problem, Setting

INHERITED = ("dual", *LINEAR_PROPERTIES)  # by a parameter, from its unknown


class Answer(NamedTuple):
    """Values are in the order of the unknowns."""

    conditions: list[Tree]
    particular: list[Tree]
    general: list[Tree]


def matrix_of(d: Declaration) -> Tree:
    return ("matrix", d.name)


def zero_of(d: Declaration) -> Tree:
    return ("zero", d.rows, d.cols)


def _minus(x: Tree, y: Tree) -> Tree:
    return ("add", x, ("neg", y))


def _use(lemma: Claim, values: Mapping[str, Tree] | None = None) -> Use:
    same = {d.name: matrix_of(d) for d in lemma.statement.let}
    return Use(lemma, tuple((same | dict(values or {})).items()))


def _from_library(name: str, sizes: Mapping[str, Size], **values: Tree) -> Iterator[Use]:
    if lemma := shipped(name):
        yield Use(lemma, tuple(values.items()), tuple(sizes.items()))


class System:
    """`demands` are the equations and the declared properties. Each unknown has a parameter."""

    def __init__(self, givens: Givens, equations: list[Tree], unknowns: list[Declaration]) -> None:
        self._givens, self._equations, self._unknowns = givens, equations, unknowns
        self.demands = [*equations, *(f for d in unknowns for f in d.formulas())]
        self.parameters: list[Declaration] = []
        for n, d in enumerate(unknowns, 1):
            taken = [x.name for x in (*unknowns, *self.parameters)]
            name = givens.fresh_name(f"W{n}" if unknowns[1:] else "W", taken)
            words = tuple(word for word in d.properties if word in INHERITED)
            self.parameters.append(Declaration(name, d.rows, d.cols, words))

    def used(self, answer: Answer) -> list[Declaration]:
        return [w for w in self.parameters if w.name in leaves("matrix", *answer.general)]

    def _setting(self, values: Iterable[Tree]) -> dict[str, Tree]:
        return {x.name: value for x, value in zip(self._unknowns, values, strict=True)}

    def _homogeneous(self, conditions: list[Tree]) -> list[Tree]:
        """What the difference of two solutions satisfies, with the conditions that bear on it."""
        wide = self._givens.declaring(*self._unknowns)
        tidy, split = Rearranging(wide), Splitting(wide)
        zeros = self._setting(map(zero_of, self._unknowns))
        equations = []
        for kind, *sides in (x for x in self.demands if zeros.keys() & leaves("matrix", x)):
            x = _minus(*sides) if kind == "=" else sides[0]
            x = tidy(_minus(x, substitute(x, zeros)))
            std, inf = map(tidy, split(x))
            x = inf if std[0] == "zero" else x
            equations.append(("=", x, ("zero", *wide.scope.shape(x))) if kind == "=" else (kind, x))
        needed = leaves("matrix", *equations)
        return [*(x for x in conditions if leaves("matrix", x) <= needed), *equations]

    def seems_unique(self, conditions: list[Tree]) -> bool:
        """Whether random instances of the homogeneous equations have only the solution 0."""
        givens, equations = self._givens, self._homogeneous(conditions)
        needed = leaves("matrix", *equations)
        assume = [x for x in givens.hypotheses() if leaves("matrix", x) <= needed]
        let = (*(d for d in givens.let if d.name in needed), *self._unknowns)
        zero = tuple(("=", matrix_of(d), zero_of(d)) for d in self._unknowns)
        problem = Problem(givens.over[-1:], let, (*assume, *equations), (), zero)
        oracle = Oracle(Claim("unique", "", problem), Setting(givens.over[-1], givens.budget))
        return not oracle.refutes(*zero)

    def claim(self, answer: Answer, has_triangles: bool) -> Claim:
        """The conditions are necessary, and sufficient; and the formula gives every solution."""
        unknowns, conditions = self._unknowns, answer.conditions
        givens = self._givens.declaring(*self.used(answer))
        solved = []
        for setting in map(self._setting, (answer.particular, answer.general)):
            solved += [substitute(x, setting) for x in self.demands]
            solved += [
                ("=", ("inf", setting[x.name]), zero_of(x))
                for x in unknowns
                if "dual" not in x.properties and givens.scope.may_be_dual(setting[x.name])
            ]
        solved = list(dict.fromkeys(solved))
        choices = list(map(matrix_of, unknowns))
        if has_triangles:
            choices = list(map(_minus, choices, answer.particular))
        reached = [*conditions, *self._reached(answer, answer.general, choices)]
        show = [given(self._equations, *reached), given(conditions, *solved)]
        whole = givens.declaring(*unknowns)
        if not has_triangles:
            return whole.claim("solve", show)
        helpers = list(self._about_diagonals(answer))
        sufficient = givens.assuming(*conditions).claim("sufficient", solved, helpers)
        other, alike = self._two_solutions(answer)
        uses = [_use(sufficient), _use(alike, dict(zip(other, answer.particular, strict=True)))]
        necessary = replace(
            whole.assuming(*self._equations).claim("necessary", reached),
            steps=tuple(conditions),
            uses=tuple(replace(use, after=len(conditions)) for use in uses),
        )
        both = [replace(_use(lemma), is_conditional=True) for lemma in (sufficient, necessary)]
        return whole.claim("solve", show, both)

    def _reached(self, answer: Answer, values: list[Tree], choices: list[Tree]) -> list[Tree]:
        """The unknowns have these values, at parameters that may be chosen so."""
        setting = {w.name: x for w, x in zip(self.parameters, choices, strict=True)}
        pairs = zip(self._unknowns, values, strict=True)
        formulas = [("=", matrix_of(x), value) for x, value in pairs]
        formulas += [f for w in self.used(answer) for f in w.formulas()]
        return [substitute(f, setting) for f in formulas]

    def _two_solutions(self, answer: Answer) -> tuple[list[str], Claim]:
        """How any two solutions differ, and the names of the second.

        With triangles, the search finds that only from the homogeneous equations.
        """
        bare = bare_unknowns(self._unknowns)
        taken = [d.name for d in (*bare, *self.parameters)]
        others = [d._replace(name=self._givens.fresh_name(f"{d.name[:60]}_", taken)) for d in bare]
        xs, ys = (list(map(matrix_of, ds)) for ds in (bare, others))
        givens, tidy = (
            self._givens.declaring(*bare),
            Rearranging(self._givens.declaring(*self.parameters)),
        )
        rests = [
            tidy(_minus(*pair)) for pair in zip(answer.general, answer.particular, strict=True)
        ]
        homogeneous = givens.assuming(*self._homogeneous(answer.conditions))
        lemma = homogeneous.claim("homogeneous", self._reached(answer, rests, xs))
        differences = list(map(_minus, xs, ys))
        both = [*self.demands, *(substitute(x, self._setting(ys)) for x in self.demands)]
        values = [total(pair, pair[0]) for pair in zip(ys, rests, strict=True)]
        claim = (
            givens.declaring(*others)
            .assuming(*answer.conditions, *both)
            .claim(
                "alike",
                self._reached(answer, values, differences),
                [_use(lemma, self._setting(differences))],
            )
        )
        return [d.name for d in others], claim

    def _about_diagonals(self, answer: Answer) -> Iterator[Use]:
        """The lemmas that show a diagonal to be zero, or real."""
        for d, value in zip(self._unknowns, answer.particular, strict=True):
            own = [x for x in self._equations if d.name in leaves("matrix", x)]
            diagonal = [x[0] for x in own if x[1][0] == "diag"]
            is_upper = "upper" in d.properties
            if "=" in diagonal and d.rows != d.cols:
                m, k = (d.cols, d.rows) if is_upper else (d.rows, d.cols)
                x, g = ("H", value) if is_upper else value, ("pinv", ("eye", k, m))
                yield from _from_library("leading-triangle", {"m": m, "k": k}, X=x, G=g)
            elif "real" in diagonal and is_upper and value[0] == "mul" and d.rows == d.cols:
                first = product(value[1:-1], d.rows)
                yield from _from_library("real-diagonals", {"n": d.rows}, T=first, R=value[-1])
