"""Which tool printed a text."""

import re
from collections.abc import Callable
from typing import NamedTuple

from dualsym.errors import InvalidInput
from dualsym.notation.printouts import code, drawings, exchange, julia, matlab_console, r_console
from dualsym.notation.printouts.grid import Grids
from dualsym.notation.tokens import with_plain_signs
from dualsym_numeric.arithmetic import Field

_PROMPT = re.compile(
    r"(?m)^[ \t]*+(?:>>>?|> |julia>|octave(?::\d+)?>|sage:|In ?\[\d+\]:=?|\(%i\d+\)) ?(.*)"
)
_OUTPUT_LABEL = re.compile(r"(?m)^[ \t]*+(?:Out ?\[\d+\](?://\w+)?[:=]|\(%o\d+\))|^```\w*$")
_TOOLS = (
    (r"\b[tT]ensor\(", "a PyTorch or TensorFlow tensor"),
    (r"\bc\(|\bstructure\(", "R code"),
    (r"rray\(", "a NumPy array"),
    (r"Matrix\(", "a SymPy or Maple matrix"),
    (r"\bmat(?:rix)?\(", "a call of matrix"),
    (r"\{", "a Mathematica list"),
    (r"<", "a Maple matrix"),
)


class Printout(NamedTuple):
    #: What a message calls it.
    form: str
    grids: Grids


def _without_prompts(text: str) -> str:
    """What was typed counts only if nothing was printed."""
    if not any(mark in text for mark in (">", "In", "Out", "sage:", "(%", "```")):
        return text
    text = _OUTPUT_LABEL.sub(lambda match: " " * len(match[0]), text)
    printed = _PROMPT.sub("", text)
    return printed if printed.strip() else _PROMPT.sub(r"\1", text)


def recognized(text: str, field: Field | None, bare: bool = False) -> Printout | None:
    """None for a literal or a table. With `bare`, numbers between spaces count as a display."""
    text = _without_prompts(with_plain_signs(text))
    has_units = field == "quaternion"
    tool = next((name for sign, name in _TOOLS if re.search(sign, text[:2000])), "code")
    readers: list[tuple[str, Callable[[], Grids | None]]] = [
        ("a Matrix Market file", lambda: exchange.matrix_market(text)),
        ("Octave's text format", lambda: exchange.octave_text(text)),
        ("Julia's table", lambda: julia.table(text)),
        ("R's print", lambda: r_console.console(text)),
        (tool, lambda: code.code(text, has_units)),
        ("NumPy's print", lambda: code.printed_array(text, has_units)),
        ("Julia's print", lambda: julia.literal(text)),
        ("a drawn matrix", lambda: drawings.drawing(text, has_units)),
        ("MATLAB's or Octave's display", lambda: matlab_console.console(text, bare)),
    ]
    for form, read in readers:
        try:
            if grids := read():
                return Printout(form, grids)
        except InvalidInput as error:
            raise InvalidInput(f"as {form}, {error}") from None
    return None
