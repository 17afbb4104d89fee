"""A certificate as a proof that a person can follow. The facts shown are the kernel's own."""

from typing import Any

from dualsym.errors import CannotCompute
from dualsym.prover.kernel import certificate
from dualsym.prover.kernel.free import FreeAlgebra
from dualsym.prover.kernel.polynomials import TooLarge
from dualsym.prover.kernel.rules import SIGNATURES
from dualsym.prover.kernel.statement import Statement, Tree, rational
from dualsym.prover.printing import LATEX, TEXT
from dualsym.prover.spelling import EntrySpelling, WordSpelling, sum_tree

# {0}, {1} and so on are the rule's arguments.
REASONS = {
    "hypothesis": "a hypothesis",
    "combine": "this is {0}",
    "adjoint": "the adjoint of {0}",
    "conjugate": "the conjugate of {0}",
    "below": "the strictly lower part of {0}",
    "entry": "a real component of {0}",
    "penrose": "a Penrose equation for {0}",
    "unique": "{1} satisfies the Penrose equations for {0}",
    "constant": "the definition of {0}",
    "commute": "moving {0} past {1}",
    "blocks": "block multiplication",
    "partition": "block multiplication",
    "squares": "from {0} by cancellation: a sum of squared norms is zero only if each is",
    "swap": "{1} is a right inverse of the square matrix {0}",
    "lower_product": "{0} and {2} are lower",
    "lower_quotient": "{0} is lower with a right inverse, and its product with {2} is lower",
    "unipotent": "{0} is lower with a unit diagonal",
    "lower_normal": "{0} is lower and normal",
    "diagonal_commute": "{0} and {1} are diagonal",
    "diagonal_transpose": "{0} is diagonal",
    "diagonal_pinv": "{0} is diagonal",
}
_RULES_WITH_PINV = ("penrose", "unique", "unipotent", "diagonal_pinv")


def transcript(text: str, latex: bool) -> str:
    """The certificate must be one that the kernel accepts."""
    statement, proofs = certificate.read(text)
    try:
        return "\n\n".join(
            _Transcript(statement, field, proofs[field], latex).text()
            for field in certificate.fields_to_prove(statement)
        )
    except (TooLarge, RecursionError):
        raise CannotCompute("the proof is correct, but too large to print") from None


class _Transcript:
    def __init__(self, statement: Statement, field: str, proof: Any, latex: bool) -> None:
        self._statement, self._field, self._latex = statement, field, latex
        self._replay = replay = certificate.Replay(statement, field, proof, lambda work: None)
        for rule, *arguments in replay.steps:
            if rule in _RULES_WITH_PINV:  # its entries can be named only once it has a value
                replay.meaning.value(("pinv", ("std", replay.term_trees[arguments[0]])))
        self._spelling: WordSpelling | EntrySpelling = (
            WordSpelling(replay.algebra, replay.meaning)
            if isinstance(replay.algebra, FreeAlgebra)
            else EntrySpelling(replay.meaning)
        )

    def text(self) -> str:
        replay = self._replay
        method = (
            "at every size" if isinstance(replay.algebra, FreeAlgebra) else "on generic entries"
        )
        lines = [f"Proof over the {self._field} numbers, {method}."]
        for declaration, witness in zip(self._statement.find, replay.witnesses, strict=True):
            lines.append(f"Take {self._equation(('matrix', declaration.name), witness)}.")
        steps = [self._step(n, step) for n, step in enumerate(replay.steps)]
        if self._latex and steps:
            steps = [r"\begin{itemize}", *steps, r"\end{itemize}"]
        return "\n".join([*lines, *steps, self._conclusion()])

    def _step(self, number: int, step: tuple[Any, ...]) -> str:
        fact = self._spelling.poly(self._replay.facts[number])
        kinds = SIGNATURES[step[0]]
        reason = REASONS[step[0]].format(*map(self._argument, kinds, step[1:]))
        equation = self._equation(fact, ("zero", 1, 1))
        if self._latex:
            return rf"\item[({number + 1})] {equation}: {reason}."
        return f"({number + 1}) {equation}\n      {reason}"

    def _conclusion(self) -> str:
        replay = self._replay
        if not all(map(replay.holds, replay.goals)):
            return "The last line is impossible, so nothing satisfies the hypotheses."
        numbers = dict.fromkeys(replay.facts.index(goal) for goal in replay.goals if goal.terms)
        if not numbers:
            return "Multiplied out, the two sides of each goal are the same."
        return f"Multiplied out, the goals are {self._argument('facts', numbers)}."

    def _argument(self, kind: str, value: Any) -> str:
        terms = self._replay.term_trees
        match kind:
            case "term":
                return self._mathematics(terms[value])
            case "constant":
                return self._mathematics(("scalar", value, 1))
            case "fact":
                return f"({value + 1})"
            case "facts":
                return ", ".join(f"({n + 1})" for n in value) or "its form"
            case "products":
                products = (
                    (rational(c), [*(terms[n] for n in u), ("fact", f + 1), *(terms[n] for n in v)])
                    for c, u, f, v in value
                )
                return self._mathematics(sum_tree(products, 1, 1))
        return ""

    def _mathematics(self, tree: Tree) -> str:
        return f"${LATEX.expression(tree)}$" if self._latex else TEXT.expression(tree)

    def _equation(self, left: Tree, right: Tree) -> str:
        formula = ("=", left, right)
        return f"${LATEX.formula(formula)}$" if self._latex else TEXT.formula(formula)
