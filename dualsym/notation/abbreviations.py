"""Names for the long parts that a printed formula repeats, and reading such a print back."""

import itertools
import re
from collections import Counter
from collections.abc import Callable, Iterator

from dualsym.errors import InvalidInput

Cells = list[list[str]]

# Names are used if an entry is longer than this, and they leave at most this share of the text.
_LONGEST_PLAIN_ENTRY, _LARGEST_SHARE = 400, 0.75
_SHORTEST_NAMED = 20
_LONGEST_SPELLED_OUT = 10**7
_TEXT_BRACKET = re.compile(r"(?<!\w)\w*\(|\)")
_LATEX_BRACKET = re.compile(r"(?:\\sqrt|\\operatorname\{CRootOf\} )?\{|\}")
_DEFINITION = re.compile(r"(?:(?<=\s)with|,)\s+([a-z]+[0-9]+) = ")
_FIRST_DEFINITION = re.compile(r"(?<=\s)with\s+[a-z]+1 = ")


def _groups(text: str, latex: bool) -> Iterator[str]:
    """Calls and bracketed sums; in LaTeX, roots."""
    opened: list[re.Match[str]] = []
    for bracket in (_LATEX_BRACKET if latex else _TEXT_BRACKET).finditer(text):
        if bracket[0][-1] in "({":
            opened.append(bracket)
        elif opened and (opening := opened.pop())[0] != "{":
            yield text[opening.start() : bracket.end()]


def _replacer(names: dict[str, str]) -> Callable[[str], str]:
    """A bracket that belongs to a call is not a group by itself."""
    ordered = sorted(names, key=len, reverse=True)
    pattern = re.compile("|".join(rf"(?<!\w){re.escape(group)}" for group in ordered))
    return lambda text: pattern.sub(lambda match: names[match[0]], text)


def abbreviated(cells: Cells, latex: bool = False) -> tuple[Cells, list[str]]:
    """The entries and the definitions of their names, each in terms of earlier ones."""
    whole = "\n".join(cell for row in cells for cell in row)
    if all(len(cell) <= _LONGEST_PLAIN_ENTRY for row in cells for cell in row):
        return cells, []
    stems = (letter * count for count in itertools.count(1) for letter in "xyzw")
    stem = next(s for s in stems if not re.search(rf"(?<![a-z]){s}(?:_\{{)?[0-9]", whole))
    # From the outside in, so that what only one named group holds is not counted as repeated.
    repeated: list[str] = []
    counts = Counter(_groups(whole, latex))
    for group in sorted(counts, key=len, reverse=True):
        if counts[group] > 1 and len(group) >= _SHORTEST_NAMED:
            repeated.append(group)
            for inner in list(_groups(group, latex))[:-1]:
                counts[inner] -= counts[group] - 1
    if not repeated:
        return cells, []
    numbered = enumerate(reversed(repeated), 1)
    names = {group: f"{stem}_{{{n}}}" if latex else f"{stem}{n}" for n, group in numbered}
    replace = _replacer(names)
    definitions = [
        f"{name} = {replace(group[1:-1]) if group[0] == '(' else replace(group[:-1]) + group[-1]}"
        for group, name in names.items()
    ]
    short = [list(map(replace, row)) for row in cells]
    length = sum(map(len, itertools.chain(definitions, *short)))
    return (short, definitions) if length <= _LARGEST_SHARE * len(whole) else (cells, [])


def spelled_out(text: str) -> str:
    """The text with the names that follow its "with" put back in."""
    if not (first := _FIRST_DEFINITION.search(text)):
        return text
    _, *pieces = _DEFINITION.split(text[first.start() - 1 :])
    meanings: dict[str, str] = {}
    left = _LONGEST_SPELLED_OUT

    def meaning(name: re.Match[str]) -> str:
        nonlocal left
        found = meanings.get(name[0], name[0])
        left -= len(found)
        if left < 0:
            raise InvalidInput(
                f"the names stand for over {_LONGEST_SPELLED_OUT} characters; use a .json file"
            )
        return found

    def expanded(formula: str) -> str:
        return re.sub(r"(?<!\w)[a-z]+[0-9]+(?!\w)", meaning, formula.strip())

    names = pieces[::2]
    for place, (name, formula) in enumerate(zip(names, pieces[1::2], strict=True)):
        if name in meanings or not set(re.findall(r"\w+", formula)).isdisjoint(names[place:]):
            raise InvalidInput(f"the name {name} is not defined once, by earlier names; correct it")
        meanings[name] = f"({expanded(formula)})"
    return expanded(text[: first.start()])
