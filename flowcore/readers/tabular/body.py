"""Which rows under a table's headings are its data. No row that could be data is dropped without a word."""

import re
from typing import TYPE_CHECKING

from flowcore.readers.tabular.alignment import check_alignment
from flowcore.readers.tabular.headings import words_of
from flowcore.readers.tabular.numbers import is_number, is_text
from flowcore.readers.tabular.sheets import Row

if TYPE_CHECKING:
    from flowcore.readers.tabular.tables import Table

_TOTAL = re.compile(r"totale?s?|sum(me|a)?|som+[ae]|gesamt")
_STATISTIC = re.compile(r"average|avg|mean|moyenne|media|promedio|mittel(wert)?|(max|min)(imum|imo)?|std(dev)?|count")
_NEARLY_A_NUMBER = re.compile(r"[-+.<>~*]?\s*\d[^a-z]*[a-z]{0,3}[^a-z]*", re.IGNORECASE)
_TITLE_KEY = re.compile(r"(sample|test|mud|fluid|curve)?(name|id)?|interval|run|step|sweep|cycle|segment")

Runs = list[tuple[str, list[Row]]]


def _is_key(row: Row) -> bool:
    return bool(row.filled) and str(row.filled[0]).endswith(":")


def _is_statistic(row: Row, first: Row) -> bool:
    """In a column of labels, "mean" may name a curve."""
    if not is_text(row.filled[0]):
        return False
    column = row.cells.index(row.filled[0])
    word = "".join(words_of(str(row.filled[0])))
    return bool(_TOTAL.fullmatch(word) or (_STATISTIC.fullmatch(word) and not is_text(first.cell(column))))


def _is_complete(row: Row, columns: list[int]) -> bool:
    return all(is_number(row.cell(column)) for column in columns)


def _heads_another_table(table: "Table", index: int, columns: list[int]) -> bool:
    """Headings stand over all the columns that are read, or else over all the numbers that come next."""
    row, kinds = table.rows[index], table.options.kinds.values()
    cells = [str(row.cell(column)) for column in columns]
    if len(row.filled) < 2 or all(any(kind.size_of(cell) for kind in kinds) for cell in cells):
        return False
    if all(map(is_text, cells)) and (table.sheet.delimiter != " " or len(row.cells) >= max(table.width, 3)):
        return True
    following = next((each for each in table.rows[index + 1 : index + 5] if each.has_numbers), Row(0, []))
    numbered = {column for column, cell in enumerate(following.cells) if is_number(cell)}
    if table.sheet.delimiter == " ":
        if (row.has_wide_gaps or "(" in cells[0]) and len(row.cells) == len(following.cells):
            return True
        return bool(numbered) and len(following.cells) < table.width and not numbered.issuperset(columns)
    return not numbered.isdisjoint(columns) and all(is_text(row.cell(column)) for column in numbered)


def data_rows(table: "Table", columns: list[int]) -> Runs:
    """The rows with numbers in some columns, in runs under any subtitles."""
    runs: Runs = [("", [])]
    stray: list[tuple[Row, str]] = []  # errors, unless they turn out to be the footer
    first, after_data = None, False
    for index, row in enumerate(table.rows):
        cells, filled = [row.cell(column) for column in columns], row.filled
        numbers, lead = sum(map(is_number, cells)), str(filled[0]) if filled else ""
        text, adjacent, after_data = next((str(cell) for cell in cells if is_text(cell)), None), after_data, False
        if lead.casefold() == "[step]" or (_is_key(row) and _is_key(table.header)):  # an instrument's next block
            break
        if _is_key(row) and len(filled) > 1 and _TITLE_KEY.fullmatch("".join(words_of(lead))):
            runs.append((" ".join(map(str, filled[1:])), []))
        if not any(is_text(cell) or is_number(cell) for cell in filled) or _is_key(row):
            continue
        if lead.startswith("#") and not numbers:
            continue
        if not row.has_numbers and not _NEARLY_A_NUMBER.fullmatch(lead):
            if not _heads_another_table(table, index, columns):
                runs.append((" ".join(map(str, filled)), []))
            elif adjacent:
                stray.append((row, lead))
            else:
                if any(_is_complete(each, columns) for each in table.rows[index:]):
                    table.note("other", row.line, "was taken for the headings of another table, which was left out")
                break
        elif text is not None:
            if numbers > 1 or (_NEARLY_A_NUMBER.fullmatch(text) and (numbers or (adjacent and ";" in text))):
                raise table.error(row.line, f"cannot read {text!r:.60} as a number")
            stray.append((row, text))
        elif numbers and first and _is_statistic(row, first):
            stray.append((row, lead))
        elif numbers:
            if stray:
                raise table.error(stray[0][0].line, f"cannot read {stray[0][1]!r:.60} as a number")
            first, after_data = first or row, True
            runs[-1][1].append(row)
    if len(runs) > 1 and runs[0][1] and not any(_is_complete(row, columns) for row in runs[-1][1]):
        stray += [(row, "") for row in runs.pop()[1]]
    check_alignment(table, [row for _, run in runs for row in run], columns)
    for row, text in stray:
        if any(is_number(row.cell(column)) for column in columns) or _NEARLY_A_NUMBER.fullmatch(text):
            table.note("footer", row.line, "was taken for a footer, and left out")
    return [run for run in runs if run[1]]
