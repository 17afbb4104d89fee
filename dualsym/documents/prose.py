"""Find the formulas in a title or a remark, which is written as text: `A_sᵀ`, `V^ηH`, `εN(A)`.

Only the signs listed here ever become LaTeX, so any text is safe. A doubtful word stays text.
"""

import re
import unicodedata
from itertools import groupby

from dualsym.documents.blocks import Span
from dualsym.documents.latex_text import MATH

_GREEK = "".join(c for c in MATH if unicodedata.name(c).startswith("GREEK"))
_RAISED = {"ᴴ": r"\mathsf{H}", "ᵀ": r"\mathsf{T}", "ᴰ": r"\mathsf{D}", "†": r"\dagger", "⁻": "-"}
_RAISED |= {c: unicodedata.normalize("NFKC", c) for c in "⁰¹²³⁴⁵⁶⁷⁸⁹ⁿᵏ"}
_LOWERED = {c: unicodedata.normalize("NFKC", c) for c in "₀₁₂₃₄₅₆₇₈₉"}
_FUNCTIONS = "conj|det|diag|rank|tr|trace|tril|triu|vec|Re|Im|exp|log|range|ker"
_BINARY = "=+−-<>≠≤≥≈∈⊂⊗×·/"
_TOKEN = re.compile(
    rf"(?P<function>(?:{_FUNCTIONS})(?=\())"
    r"|(?P<below>(?<=\w)_(?:[a-z]{1,2}(?![a-z])|[0-9]+))"
    rf"|(?P<lowered>(?<=\S)[{''.join(_LOWERED)}]+)"
    r"|(?P<above>(?<=\S)\^(?:[ηijk]?H|T|[-−]?[0-9]+|[a-z](?![a-z])))"
    rf"|(?P<raised>(?<=\S)[{''.join(_RAISED)}]+)"
    r"|(?P<letter>[A-Z]|[a-z](?![a-z]))"
    rf"|(?P<symbol>[{_GREEK}ℝℂℍℕℤℚ‖√±])"
    rf"|(?P<sign>[{re.escape(_BINARY)}])"
    r"|(?P<plain>[0-9]+(?:\.[0-9]+)?|[()\[\],;])"
)
_SCRIPTS = {"below": "_", "lowered": "_", "above": "^", "raised": "^"}
# A word, or a part of one such as "rank-k", without the punctuation that ends it.
_STOP = r"[,;:.]?(?:\s|$)"
_WORD = re.compile(rf"((?!{_STOP})(?:\^-|[^\s-])+?(?={_STOP}|(?<!\^)-)|(?<!\S)-(?!\S))")
_VERBS = re.compile(r" (?:is|has|and|or|with|commutes|exists|must|can|may|does|need|gives)\b")


def prose(text: str) -> list[str | Span]:
    """The text, with its formulas as mathematics."""
    pieces = _WORD.split(text)  # the words are at the odd places
    latex = {n: x for n in range(1, len(pieces), 2) if (x := _latex(pieces[n]))}
    sure = {n for n in latex if _is_surely_mathematics(pieces, n)}
    for n in latex:
        is_between = {n - 2, n + 2} <= set(latex) and pieces[n - 1] == pieces[n + 1] == " "
        if pieces[n] in _BINARY and is_between:
            sure |= {n - 2, n, n + 2}
    _join_brackets(pieces, latex, sure)
    for n in [n for n in sure if n + 2 in sure]:
        is_inside = _depth("".join(pieces[: n + 1]), "[]") > 0
        if pieces[n + 1] == " " or (is_inside and pieces[n + 1] in (", ", "; ")):
            latex[n + 1] = pieces[n + 1]
            sure.add(n + 1)
    line: list[str | Span] = []
    for is_math, group in groupby(range(len(pieces)), sure.__contains__):
        joined = "".join(latex[n] if is_math else pieces[n] for n in group)
        line += [Span("math", joined.strip()) if is_math else joined] * bool(joined)
    return line


def _depth(text: str, brackets: str) -> int:
    return text.count(brackets[0]) - text.count(brackets[1])


def _join_brackets(pieces: list[str], latex: dict[int, str], sure: set[int]) -> None:
    """A matrix such as [a, b; 0, a] is one formula."""
    run: list[int] = []
    for n in range(1, len(pieces), 2):
        run = [*run, n] if n in latex and (run or "[" in pieces[n]) else []
        if run and _depth("".join(pieces[k] for k in run), "[]") <= 0:
            sure.update(run if len(run) > 1 else ())
            run = []


def _latex(word: str) -> str:
    """Empty if it is no formula."""
    tokens, place = [], 0
    while place < len(word):
        if not (token := _TOKEN.match(word, place)):
            return ""
        tokens.append(token)
        place = token.end()
    written, scripts = "", ""
    for token in tokens:
        kind, text = token.lastgroup or "", token[0]
        if mark := _SCRIPTS.get(kind):
            written += "{}" * (mark in scripts) + f"{mark}{{{_script(text)}}}"
            scripts = mark if mark in scripts else scripts + mark
        else:
            command = MATH.get(text, text)
            written += rf"\text{{{text}}}" if kind == "function" else command
            written += " " * command.startswith("\\")
            scripts = ""
    return written


def _script(text: str) -> str:
    signs = _RAISED | _LOWERED | {"H": _RAISED["ᴴ"], "T": _RAISED["ᵀ"], "η": r"\eta", "−": "-"}
    return " ".join(signs.get(c, c) for c in text.lstrip("^_"))


def _is_surely_mathematics(pieces: list[str], n: int) -> bool:
    """Numbers, the articles, and capitals such as SVD are so only beside an operator."""
    word, before, after = pieces[n], "".join(pieces[:n]), "".join(pieces[n + 1 :])
    if word == "A":
        starts_sentence = not before.strip() or before.rstrip()[-1] in ".:"
        return not (starts_sentence and re.match(" [a-zA-Zη]", after) and not _VERBS.match(after))
    is_doubtful = re.fullmatch(r"\(?(?:a|[A-Z]{2,}s?|[A-Z][a-z]|[A-Z]+(?:/[A-Z]+)+)\)?", word)
    return not is_doubtful and (any(map(str.isalpha, word)) or "×" in word[1:])
