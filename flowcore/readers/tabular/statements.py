"""Units that a file states outside its headings, as in "Stress unit: dyne/cm2" or "All depths are in feet"."""

import re
from collections.abc import Iterator
from functools import lru_cache

from flowcore.readers.tabular.headings import Kind, words_of
from flowcore.readers.tabular.numbers import is_text
from flowcore.readers.tabular.sheets import Row

_UNIT = r"units?|uom|unidad(?:es|e)?|unit[eé]s?|einheit(?:en)?"
_LINKS = re.compile(
    rf"{_UNIT}|all|the|is|are|and|of|for|in|given|values?|measured|reported|expressed|note|"
    r"en|em|de|da|do|la|les|las|as|sont|son|sao|der|alle|sind|und"
)
_TOKEN = re.compile(r"\([^()]*\)|\[[^\[\]]*\]|[^\W\d_]+|\d+|°")
_LONGEST_NAME = 4  # words
_LONGEST_LINE = 300


def _is_link(token: str) -> bool:
    return bool(_LINKS.fullmatch("".join(words_of(token))))


def _name_at(tokens: list[str], start: int, kinds: tuple[Kind, ...]) -> tuple[int, list[Kind]]:
    """Where the longest name from a token on ends, and what it names."""
    for stop in range(min(start + _LONGEST_NAME, len(tokens)), start, -1):
        if all(each.isalpha() for each in tokens[start:stop]):
            name = "".join(words_of(" ".join(tokens[start:stop])))
            if named := [kind for kind in kinds if kind.is_topic(name)]:
                return stop, named
    return start, []


def _unit_at(text: str, kinds: list[Kind]) -> str | None:
    """The unit with which a text begins, if that is all of its clause and no value follows it."""
    unit, *rest = re.split(rf"[\t,;:=]|\.\s|\sand\s|[-\s](?:{_UNIT})\b|(?<=[)\]])\s+(?=\d)", text, flags=re.IGNORECASE)
    if re.fullmatch(r"\s*[-+]?[\d.]+\s*", next(filter(str.strip, rest), "")):
        return None
    return unit.strip(" .") if any(kind.size_of(unit) for kind in kinds) else None


@lru_cache(maxsize=1024)
def _statements(line: str, kinds: tuple[Kind, ...]) -> tuple[tuple[Kind, str], ...]:
    """A clause holds names, linking words and then a unit. Any other word makes it a remark on something else."""
    matches = list(_TOKEN.finditer(line))
    tokens, found = [each[0] for each in matches], list[tuple[Kind, str]]()
    named, says_unit, foreign, index = list[Kind](), False, False, 0
    while index < len(tokens):
        start = matches[index].start()
        if foreign and re.search(r"[\t,;]|\.\s|\s\s", line[matches[index - 1].end() : start]):
            named, says_unit, foreign = [], False, False
        subjects, (stop, more) = named or list(kinds) * says_unit, _name_at(tokens, index, kinds)
        if foreign or (tokens[index][0] in "([" and not subjects):
            found += _statements(tokens[index][1:-1], kinds) if tokens[index][0] in "([" else ()
            index += 1
        elif unit := _unit_at(line[start:], subjects):
            found += [(kind, unit) for kind in subjects if named or kind.size_of(unit)]
            says_unit, named = says_unit and not named, []
            index = next((i for i, each in enumerate(matches) if each.start() >= start + len(unit)), len(tokens))
        elif more:
            named, index = named + more, stop
        elif _is_link(tokens[index]) or (named and tokens[index][0] in "(["):
            says_unit = says_unit or bool(re.fullmatch(_UNIT, tokens[index], re.IGNORECASE))
            index += 1
        else:
            if named and says_unit and re.search(r"[:=\t]\s*$", line[:start]):  # a unit, though none that is known
                found += [(kind, re.split(r"[\t,;]", line[start:])[0].strip()) for kind in named]
            foreign, index = True, index + 1
    return tuple(found)


def stated_units(rows: list[Row], kind: Kind, kinds: tuple[Kind, ...], delimiter: str) -> Iterator[tuple[int, str]]:
    """The line and the text of each unit that some rows give to a quantity."""
    for row in rows:
        if (filled := row.filled) and is_text(filled[0]):
            line = (" " if delimiter == " " else "\t").join(map(str, filled))[:_LONGEST_LINE]
            yield from ((row.line, unit) for each, unit in _statements(line, kinds) if each is kind)
