"""Whether each cell stands under its own heading. A table whose rows may have slipped sideways is refused."""

import re
from itertools import pairwise
from typing import TYPE_CHECKING

from flowcore.readers.tabular.headings import is_counter
from flowcore.readers.tabular.numbers import is_number, is_text
from flowcore.readers.tabular.sheets import Row

if TYPE_CHECKING:
    from flowcore.readers.tabular.tables import Table

_REMARKS = re.compile(r"comment|remar|note|annot|bemerk|obs|stat|etat|estado|flag")
_CURE = "give every column one heading, or give `columns` by number"


def _is_for_remarks(table: "Table", column: int) -> bool:
    return bool(_REMARKS.match(str(table.header.cell(column)).casefold()))


def _check_spaced(table: "Table", rows: list[Row]) -> None:
    """Spaces leave no trace of an empty cell. Words after the last number are a remark."""
    width = table.width
    has_remarks = _is_for_remarks(table, width - 1)
    ends_in_number = any(is_number(row.cell(width - 1)) for row in rows)
    for row in rows:
        last, after = row.cell(width - 1), row.cell(width)
        if has_remarks and all(is_number(row.cell(column)) for column in range(width - 1)):
            continue
        if ends_in_number and is_text(last) and not has_remarks:
            raise table.error(row.line, f"has {last!r:.60} where other rows have a number; separate the cells by tabs")
        if len(row.cells) != width and (is_text(last) or not is_text(after)):
            raise table.error(row.line, f"has {len(row.cells)} cells under {width} headings; separate them by tabs")


def _steps(rows: list[Row], column: int) -> list[int]:
    """Between the numbers of a column, if all are whole."""
    cells = [re.sub(r"[.,]0*$", "", str(row.cell(column))) for row in rows]
    if not all(each.isdecimal() and len(each) < 9 for each in cells):
        return []
    return [later - earlier for earlier, later in pairwise(map(int, cells))]


def _counts_up(rows: list[Row], column: int) -> bool:
    steps = _steps(rows, column)
    return bool(steps) and min(steps) > 0 and 2 * steps.count(1) >= len(steps)


def _check_wider(table: "Table", rows: list[Row]) -> None:
    """The column without a heading could be the first as well as the last."""
    row, width = rows[0], table.width
    first = row.cells.index(row.filled[0])
    heading, counts = str(table.header.cell(first)), _counts_up(rows, first)
    if counts and (not heading or is_counter(heading)):
        return
    if counts or (len(table.header.cells) <= width and any(is_number(each.cell(width)) for each in rows)):
        raise table.error(row.line, f"has more cells than the {width} headings of line {table.header.line}; {_CURE}")


def _check_narrower(table: "Table", rows: list[Row], columns: list[int]) -> None:
    """The heading without a column could be any but those of the columns that are read."""
    row, reached, corner = rows[0], max(each.width for each in rows), str(table.header.cell(0))
    if corner.endswith(":") or not corner:  # it heads no column
        slipped = bool(corner) or max(len(each.cells) for each in rows) < table.width
        slipped = slipped and is_number(row.cell(0))
    elif all(_is_for_remarks(table, column) for column in range(reached, table.width)):
        slipped = False
    elif is_counter(corner) and is_number(row.cell(0)):
        slipped = len({each.cell(0) for each in rows}) > 1 and 2 * _steps(rows, 0).count(1) < len(rows) - 1
    else:
        slipped = not (
            max(len(each.cells) for each in rows) >= table.width
            or all(column in columns or is_text(row.cell(column)) for column in range(max(columns)))
        )
    if slipped:
        raise table.error(
            row.line, f"has {reached} cells under the {table.width} headings of line {table.header.line}; {_CURE}"
        )


def check_alignment(table: "Table", rows: list[Row], columns: list[int]) -> None:
    """`columns` are those that are read."""
    if not (table.width and rows):
        return
    if table.sheet.delimiter == " " and not table.options.by_number:
        _check_spaced(table, rows)
    if table.sheet.delimiter == "," and len(table.header.cells) <= table.width:
        for row in rows:
            if any(map(is_number, row.cells[table.width :])):
                raise table.error(
                    row.line, "has more numbers than there are headings; is its comma also a decimal mark?"
                )
    if table.options.by_number:
        return
    if 2 * sum(row.cell(table.width) != "" for row in rows) > len(rows):
        _check_wider(table, rows)
    elif table.sheet.delimiter != " " and all(row.width < table.width for row in rows):
        _check_narrower(table, rows, columns)
