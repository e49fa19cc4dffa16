"""Which column holds which quantity, and in which unit."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

from flowcore._base.errors import InputError
from flowcore._base.units import in_unit, read_number

_SYMBOLS = {
    "γ": " gamma ",
    "τ": " tau ",
    "σ": " tau ",
    "η": " eta ",
    "θ": " theta ",
    "μ": "u",
    "°": " deg ",
    "º": " deg ",
}
_FILLERS = {"in", "en", "em", "measured", "dot", "grid", "true", "north", "magnetic", "tn", "gn"}
_DATUMS = {"rkb", "rt", "kb", "df", "brt", "drf", "md", "tvd"}
_MULTIPLIERS = {"x", "10", "100", "1000", "e"}
_UNIT_WORDS = {"cp", "pa", "mpa", "rad", "rpm", "rps", "hz", "min", "lb", "lbf", "psi", "bar", "mm", "yd", "gon"}
# A heading with one of these is some other quantity than the one that it names.
_OTHER_QUANTITY = re.compile(
    r"\b(normal|oscil|oszil|ampli|yield|modul|fit|err|std|sd\b|dev|uncert|consta|coef|sinus|wave|complex|komplex|"
    r"plastic|max|min(?!\b.)|build|turn|dogleg|dls|delta|subsea|ss\b|gel|relax|pres|druck|seuil|limit|target|set\b|"
    r"axial|escoam|ecoulem|fluenc|fliess|flow|log|ln\b|msl|tvdss|vs\b|closure|section)"
)
_COUNTER = re.compile(r"(meas|data|mess)?(no?|nr|ndeg|num(ber|ero)?|id|index|row|pts?|points?|p[ou]nk?to?e?|station)*")
_LONGEST_HEADING = 120


@lru_cache(maxsize=4096)
def words_of(text: str) -> tuple[str, ...]:
    """Without case, accents or punctuation."""
    text = text.replace("º", "°").replace("˚", "°")
    letters = unicodedata.normalize("NFKD", text).casefold()
    plain = "".join(_SYMBOLS.get(each, each) for each in letters if not unicodedata.combining(each))
    return tuple(re.findall(r"[a-z]+|\d+", plain, re.ASCII))


def is_counter(heading: str) -> bool:
    """Whether its column numbers the points."""
    return bool(heading) and bool(_COUNTER.fullmatch("".join(words_of(heading[:30]))))


@dataclass(frozen=True, eq=False)
class Kind:
    """A quantity. `names` are separated by commas, the surest first; each key of `units` lists spellings likewise.

    `topics` are further words by which a sentence may refer to it.
    """

    names: str
    units: Mapping[str, float]
    si_unit: str
    topics: str = ""

    @cached_property
    def ranks(self) -> dict[str, int]:
        return {"".join(words_of(name)): rank for rank, name in enumerate(self.names.split(","))}

    @cached_property
    def _sizes(self) -> dict[str, float]:
        return {
            "".join(words_of(each)): size for spellings, size in self.units.items() for each in spellings.split(",")
        }

    def size_of(self, unit: str) -> float | None:
        """In SI. Only the case of its letters tells mPa from MPa."""
        key = "".join(word for word in words_of(unit) if word not in _DATUMS)
        if key == "mpa" and key in self._sizes:
            return 1e6 if "MPa" in unit else 1e-3 if "mPa" in unit else None
        return self._sizes.get(re.sub(rf"^(m|ft)({'|'.join(_DATUMS)})$", r"\1", key))

    def is_name(self, text: str) -> bool:
        rank, others, _ = _read(text[:_LONGEST_HEADING], self)
        return rank is not None and not others and "".join(_split_unit(text[:_LONGEST_HEADING], self)[0]) in self.ranks

    def is_topic(self, word: str) -> bool:
        """Of a sentence, in the singular or the plural. A single letter could be anything."""
        forms = {word, word.removesuffix("s"), word.removesuffix("es"), word.removesuffix("n")}
        return any(len(each) > 1 and (each in self.ranks or each in self.topics.split(", ")) for each in forms)

    def given_size(self, unit: object) -> float:
        if size := self.size_of(str(unit)):
            return size
        size = in_unit(read_number(f"1 {unit}"), self.si_unit)
        if not size > 0:
            raise InputError(f"got {unit!r}, which is no unit")
        return size


class Heading(NamedTuple):
    """`size` is the unit's, if one is known. `bare` says that there is no text that could have been a unit."""

    column: int
    text: str
    rank: int
    labelled: tuple[str, ...]  # its further words
    size: float | None
    bare: bool


def _split_unit(text: str, kind: Kind) -> tuple[tuple[str, ...], float | None]:
    """A unit fills a pair of brackets, or else ends the heading."""
    for found in re.finditer(r"\[([^\[\]]*)\]|\(((?:[^()]|\([^()]*\))*)\)", text):
        if size := kind.size_of(found[0]):
            return words_of(text[: found.start()] + " " + text[found.end() :]), size
    if not text.endswith((")", "]")) and "".join(words_of(text)) not in kind.ranks:
        for start in re.finditer(r"(?<=[\W_])[^\W_]|°", text):
            if size := kind.size_of(text[start.start() :]):
                return words_of(text[: start.start()]), size
    return words_of(text), None


@lru_cache(maxsize=4096)
def _read(text: str, kind: Kind) -> tuple[int | None, tuple[str, ...], float | None]:
    """The rank of the name in a heading, the other words, and the unit's size."""
    words, size = _split_unit(text, kind)
    spans = sorted(((i, j) for j in range(len(words) + 1) for i in range(j)), key=lambda span: span[0] - span[1])
    named = next(((i, j) for i, j in spans if "".join(words[i:j]) in kind.ranks), None)
    start, stop = named or (0, 0)
    others = tuple(word for word in words[:start] + words[stop:] if word not in _FILLERS | _DATUMS)
    rank = kind.ranks["".join(words[start:stop])] if named else None
    return rank, others, None if _MULTIPLIERS & set(others) else size


def is_qualifier(text: str) -> bool:
    """Whether a word makes another quantity of the name under it."""
    return "".join(words_of(text)) in {"normal", "axial", "yield", "oscillation", "complex", "subsea", "closure"}


def heading_of(column: int, text: str, below: list[str], kind: Kind) -> Heading | None:
    """`below` holds the cells between the heading and the numbers. A column without the name has rank -1."""
    if not text or len(text) > _LONGEST_HEADING:
        return None
    rank, others, size = _read(text, kind)
    sizes = [found for cell in below if (found := kind.size_of(cell))]
    if size and sizes and sizes[0] != size:
        size, sizes = None, []
    doubtful = below or (_MULTIPLIERS | _UNIT_WORDS) & set(others) or (others and re.search(r"[(\[/]", text))
    bare = not doubtful and rank is not None and size is None
    size = size or next(iter(sizes), None)
    if _OTHER_QUANTITY.search(" ".join(others)) or (rank is None and not size):
        return None
    return Heading(column, text, -1 if rank is None else rank, others, size, bare)


def best(headings: list[Heading]) -> list[Heading]:
    """Those with the surest name: a plain one before any with further words, and that before a unit alone."""
    if not headings:
        return []

    def doubt(each: Heading) -> tuple[bool, bool, bool, int]:
        if each.labelled:
            return each.rank < 0, True, False, 0
        return each.rank < 0, False, not (each.size or each.bare), each.rank

    least = min(map(doubt, headings))
    return [each for each in headings if doubt(each) == least]
