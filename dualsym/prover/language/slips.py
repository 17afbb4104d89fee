"""What people write from habit, and how the claim language spells it."""

import re
from collections.abc import Iterable
from difflib import get_close_matches

DECLARATION = "a declaration reads like 'A, B: m x n dual'"
MARKS = "write A^T, A^H, A^etaH, A^2, inv(A) or pinv(A)"
GROUP = "# starts a comment; write group(A) for the group inverse"

_IN_TEXT = {
    r"<=+>|<-+>|[⇔⟺↔]|\\iff": "write iff",
    r"==": "write = for an equation",
    r"=+>|-+>|[⇒⟹→]|\\implies": "write implies",
    r"&+|∧": "write and",
    r"\|\||∨": "write or, or norm(A) for a norm",
    r"~=|<>|/=": "write !=",
    r"[!~¬]": "write not",
    r"=<": "write <=",
    r"[⪰≽⪯≼≻≺]": "write >=, <=, > or <",
    r"[∃∀]": "write exists(X: m x n, ...) or forall(X: m x n, ...)",
    r"[|‖]": "write norm(A) or det(A)",
    r"⊗": "write kron(A, B)",
    r"[∘⊙]|\.\*": "write hadamard(A, B)",
    r"\*\*": "write A^2 for a power",
    r"@": "write * for a product",
    r"['′’]": "write A^T for the transpose, or A^H for the conjugate transpose",
    r"\^\{?\*": "write A^H for the conjugate transpose",
    r"\^?\{?†|\^\{?\+|\^\{?\\dagger": "write pinv(A) for the Moore-Penrose inverse",
}
_WORDS = {
    **dict.fromkeys(("psd", "spsd", "positive-semidefinite", "semi-definite"), "semidefinite"),
    **dict.fromkeys(("pd", "spd", "hpd", "positive-definite", "posdef"), "definite"),
    **dict.fromkeys(("nonsingular", "non-singular", "regular"), "invertible"),
    **dict.fromkeys(("antisymmetric", "anti-symmetric", "skew"), "skew-symmetric"),
    **dict.fromkeys(("projector", "projection"), "idempotent"),
    **dict.fromkeys(("null", "ker", "nullspace"), "kernel"),
    **dict.fromkeys(("im", "ran", "col", "image"), "range"),
    **dict.fromkeys(("tr",), "trace"),
    **dict.fromkeys(("rk",), "rank"),
    **dict.fromkeys(("abs",), "norm"),
    **dict.fromkeys(("inverse",), "inv"),
    "lower-triangular": "lower",
    "upper-triangular": "upper",
    "transpose": "A^T",
    "adjoint": "A^H",
}
_EXPONENTS = {"D": "drazin(A)", "d": "drazin(A)", "dagger": "pinv(A)", "t": "A^T", "h": "A^H"}


def for_text(text: str, offset: int) -> str:
    """Advice on what stands at the place where reading stopped, if there is any."""
    for pattern, advice in _IN_TEXT.items():
        if any(x.start() <= offset < x.end() for x in re.finditer(pattern, text)):
            return advice
    if joined := re.search(r":\s*(\w+?)x(\w+)\b(?!\s*[x×+*])", text[: offset + 1]):
        return f"write {joined[1]} x {joined[2]}, with spaces; {DECLARATION}"
    return ""


def for_word(word: str, known: Iterable[str]) -> str:
    """ "; write …" with the name that was probably meant, or nothing."""
    meant = _WORDS.get(word.lower()) or next(
        iter(get_close_matches(word.lower(), known, 1, 0.8)), ""
    )
    return f"; write {meant}" if meant else ""


def for_exponent(word: str) -> str:
    return f"; write {_EXPONENTS[word]}" if word in _EXPONENTS else ""
