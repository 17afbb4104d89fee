"""LaTeX as MathML that can wrap."""

import re
from functools import lru_cache
from xml.etree.ElementTree import Element, tostring

from latex2mathml.converter import convert_to_element

from dualsym.documents.widths import width

_LONGEST_UNBROKEN = 24  # letters
_LONGEST_PRODUCT = 16  # elements
# +, −, =, ≠, ≤ and ⊆, as the library writes them.
_SIGNS = {f"&#x{ord(c):05X};" for c in "+−=≠≤⊆"}
_OPENING = {"&#x00028;", "&#x0005B;", "(", "["}
_BRACKETS = _OPENING | {"&#x00029;", "&#x0005D;", ")", "]"}


@lru_cache(maxsize=4096)
def mathml(latex: str) -> str:
    """Browsers break no line inside a formula, so a long one is several, which start at signs."""
    # Without the group, the library gives a matrix's exponent to its last bracket.
    grouped = re.sub(r"\\begin\{\w*matrix\}", r"{\g<0>", latex)
    (row,) = convert_to_element(re.sub(r"\\end\{\w*matrix\}", r"\g<0>}", grouped))
    _tidy(row)
    is_long = width(latex) > _LONGEST_UNBROKEN
    pieces = [Element("math")]
    for child in row:
        piece = pieces[-1]
        follows_operand = len(piece) and (piece[-1].tag != "mo" or piece[-1].text in _BRACKETS)
        if is_long and follows_operand and child.text in _SIGNS:
            child.set("form", "infix")
            pieces.append(Element("math"))
        elif is_long and (len(piece) >= _LONGEST_PRODUCT or _ends_in_a_word(piece)):
            pieces.append(Element("math"))
        pieces[-1].append(child)
    text = "<wbr>".join(tostring(piece, encoding="unicode") for piece in pieces)
    # The library leaves character references in the text. Nothing else may be unescaped.
    return re.sub(r"&amp;#x([0-9A-Fa-f]+);", _character, text)


def _ends_in_a_word(piece: Element) -> bool:
    return len(piece) > 0 and piece[-1].tag == "mtext" and (piece[-1].text or "").endswith("A0;")


def _character(reference: re.Match[str]) -> str:
    character = chr(int(reference[1], 16))
    return f"&#x{reference[1]};" if character in "<>&" else character


def _tidy(row: Element) -> None:
    for parent in row.iter():
        is_matrix = any(child.tag == "mtable" for child in parent) and len(parent) == 3
        previous = None
        for child in parent:
            # Only a matrix needs tall brackets; others would grow with it.
            if child.tag == "mo" and child.text in _BRACKETS and not is_matrix:
                child.set("stretchy", "false")
            # A minus after a sign or a bracket negates, and takes no space.
            is_after_sign = previous is not None and previous.text in _SIGNS | _OPENING
            if child.text == "&#x02212;" and is_after_sign:
                child.set("form", "prefix")
            if child.text == ";":
                child.tag = "mo"
            previous = child
