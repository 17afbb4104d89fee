"""The table of laws, by the names that certificates use."""

import inspect
from collections.abc import Callable
from typing import NamedTuple

from ..notation import Term
from ..rejection import Rejected
from ..trees import Tree


class Law(NamedTuple):
    formula: Callable[..., Tree]
    signature: inspect.Signature

    @property
    def reason(self) -> str:
        sentence = (self.formula.__doc__ or self.formula.__name__).partition("\n")[0].rstrip(".")
        return sentence[0].lower() + sentence[1:]

    def at(self, *terms: Term) -> Tree:
        try:
            self.signature.bind(*terms)
        except TypeError:
            raise Rejected("a law has the wrong number of terms") from None
        return self.formula(*terms)


LAWS: dict[str, Law] = {}


def law(formula: Callable[..., Tree]) -> Callable[..., Tree]:
    """The first line of its docstring is the reason that a printed proof gives."""
    LAWS[formula.__name__] = Law(formula, inspect.signature(formula))
    return formula
