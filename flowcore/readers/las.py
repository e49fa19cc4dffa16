"""A file in the Log ASCII Standard as a table: one section names the columns, and a later one holds their numbers."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from flowcore._base.errors import InputError
from flowcore._base.files import PathLike
from flowcore.readers.tabular.numbers import Cell, is_number, number_in
from flowcore.readers.tabular.sheets import Row, Sheet, check_size
from flowcore.readers.tabular.tables import Options

_ENTRY = re.compile(r"([^.:]*)\.([^\s:]*)([^:]*):?(.*)")


class _Entry(NamedTuple):
    line: int
    mnemonic: str
    unit: str
    value: str
    description: str


class _Section(NamedTuple):
    title: str
    lines: list[tuple[int, str]]

    @property
    def entries(self) -> list[_Entry]:
        matches = ((number, _ENTRY.match(line)) for number, line in self.lines)
        return [_Entry(number, *map(str.strip, found.groups())) for number, found in matches if found]


def is_las(text: str) -> bool:
    return all(re.search(rf"(?im)^ *~({title})", text) for title in (r"c|\w+_definition", r"a|\w+_data"))


def _sections(text: str) -> list[_Section]:
    found = [_Section("", [])]
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if line.startswith("~"):
            found.append(_Section(re.split(r"[^\w]", line[1:].casefold())[0], []))
        elif line and not line.startswith("#"):
            found[-1].lines.append((number, line))
    return found


def _heading(curve: _Entry, options: Options) -> str:
    """A mnemonic is free, so its description may say more."""
    for text in (curve.mnemonic, curve.description.lstrip("0123456789 ")):
        if text in options.columns.values() or any(kind.is_name(text) for kind in options.kinds.values()):
            return text
    return curve.mnemonic


def _rows(path: PathLike, data: _Section, count: int, settings: dict[str, _Entry]) -> Iterator[Row]:
    null, wrap = (settings[key].value if key in settings else "" for key in ("NULL", "WRAP"))
    absent, row = number_in(null, ".") if is_number(null) else None, Row(0, [])
    for number, line in data.lines:
        words = re.findall(r'"[^"]*"|[^\s,]+', line) if "," not in line or ", " in line else line.split(",")
        cells: list[Cell] = [float(each) if re.fullmatch(r"[-+]?\d*\.?\d+", each) else each.strip() for each in words]
        row = Row(row.line or number, row.cells + ["" if cell == absent else cell for cell in cells])
        if len(row.cells) == count:
            if len(row.filled) > 1:  # a log has a row for every depth, surveyed or not
                yield row
            row = Row(0, [])
        elif len(row.cells) > count or wrap.upper() != "YES":
            break
    if row.cells:
        raise InputError(f"{path}, line {row.line}: has {len(row.cells)} values for the {count} curves named above")


def las_sheets(path: PathLike, text: str, options: Options) -> list[Sheet]:
    check_size(path, text)
    sections, found, curves = _sections(text), list[Sheet](), list[_Entry]()
    settings = {
        each.mnemonic.upper(): each for part in sections if part.title[:1] in ("v", "w") for each in part.entries
    }
    for section in sections:
        if section.title.endswith("_data") or section.title.startswith("a"):
            if curves:
                units: list[Cell] = [each.unit for each in curves]
                units[0] = units[0] or (settings["STRT"].unit if "STRT" in settings else "")
                head = [Row(curves[0].line, [_heading(each, options) for each in curves]), Row(curves[0].line, units)]
                found.append(Sheet(path, "", [*head, *_rows(path, section, len(curves), settings)], "\t"))
        elif section.title.endswith("_definition") or section.title.startswith("c"):
            curves = section.entries
    return found
