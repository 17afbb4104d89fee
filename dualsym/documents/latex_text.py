"""Any text as ASCII LaTeX that compiles with the base fonts."""

import re
import unicodedata

from dualsym.documents.blocks import one_line

_TEXT = {
    **{c: "\\" + c for c in "#$%&_{}"},
    "\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}",
    "<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", '"': "''", "`": "{`}",
    "[": "{[}", "]": "{]}", "*": "{*}",  # a command before them would take them as its own
    "§": r"\S{}", "–": "--", "—": "---", "‘": "{`}", "’": "'", "“": "``", "”": "''",
    "…": r"\dots{}",
    "ß": r"\ss{}", "ø": r"\o{}", "Ø": r"\O{}", "ł": r"\l{}", "Ł": r"\L{}", "æ": r"\ae{}",
}  # fmt: skip
_GREEK = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ"
_GREEK_NAMES = """alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho
    sigma tau upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega"""
MATH = {
    **{c: "\\" + name for c, name in zip(_GREEK, _GREEK_NAMES.split(), strict=True)},
    **{c: rf"\mathbb{{{unicodedata.normalize('NFKC', c)}}}" for c in "ℝℂℍℕℤℚ"},
    "−": "-", "×": r"\times", "·": r"\cdot", "±": r"\pm", "†": r"{}^\dagger", "‖": r"\|",
    "≠": r"\neq", "≤": r"\leq", "≥": r"\geq", "≈": r"\approx", "∈": r"\in", "⊂": r"\subset",
    "⇒": r"\Rightarrow", "⇔": r"\Leftrightarrow", "→": r"\to", "√": r"\surd", "∞": r"\infty",
    "∀": r"\forall", "∃": r"\exists", "⊗": r"\otimes", "⁻": "{}^{-}",
}  # fmt: skip
_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0308\u030a\u030c\u0327", "`'^~=\"rvc", strict=True)
)
_SCRIPTS = {"<super>": "^", "<sub>": "_"}


def latex_text(text: str) -> str:
    """A character that the base fonts lack is written as its code point."""
    separated = re.sub("-(?=-)", "-\0", unicodedata.normalize("NFC", one_line(text)))
    return "".join(map(_character, separated))


def _character(c: str) -> str:
    if c == "\0":  # keeps two hyphens from becoming a dash
        return "{}"
    if c in MATH:
        return rf"\({MATH[c]}\)"
    if c in _TEXT or c.isascii():
        return _TEXT.get(c, c)
    plain, kind = unicodedata.normalize("NFKD", c), unicodedata.decomposition(c).partition(" ")[0]
    if kind in _SCRIPTS and plain.isascii() and plain.isalnum():
        return rf"\({{}}{_SCRIPTS[kind]}{{\mathrm{{{plain}}}}}\)"
    if len(plain) == 2 and plain[0].isascii() and plain[0].isalpha() and plain[1] in _ACCENTS:
        return rf"\{_ACCENTS[plain[1]]}{{{plain[0]}}}"
    return f"{{[}}U+{ord(c):04X}{{]}}"
