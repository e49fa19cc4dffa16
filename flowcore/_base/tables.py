"""Results as CSV tables and as JSON, with units from the fields' declarations."""

import csv
import io
import json
import re
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from flowcore._base.constants import Array
from flowcore._base.files import PathLike, whole_file, writable_folder

if TYPE_CHECKING:
    from flowcore._base.results import Record, Result

Table = list[tuple[str, Array]]  # each column under its heading
Tables = dict[str, Callable[[Any], Table]]  # by name, what makes each table from a result


def along(record: "Record", *axes: str) -> Table:
    """The fields that have just these axes."""
    found = [(declared.heading, value) for _, declared, value in record._own_outputs() if declared.axes == axes]
    return [(heading, value) for heading, value in found if value is not None]


def on_grid(record: "Record", outer: str, inner: str, fields: Table) -> Table:
    """Fields of two axes, with a row for each pair of coordinates."""
    (slow_heading, slow), (fast_heading, fast) = along(record, outer)[0], along(record, inner)[0]
    grid = [(slow_heading, np.repeat(slow, len(fast))), (fast_heading, np.tile(fast, len(slow)))]
    return grid + [(heading, values.ravel()) for heading, values in fields]


def _in_time(record: "Record") -> Table:
    """The fields by time and position; of a radial one, its value at the wall."""
    by_radius = along(record, "time", "position", "radius")
    return along(record, "time", "position") + [(f"{name} at the wall", value[..., -1]) for name, value in by_radius]


def _histories(result: Any) -> Table:
    return along(result, "time") + [
        (f"{heading} at {where:.10g} m", values[:, i])
        for heading, values in _in_time(result)
        for i, where in enumerate(result.position)
    ]


TRANSIENT_TABLES: Tables = {
    "histories": _histories,
    "profiles": lambda result: on_grid(result.profiles, "time", "position", _in_time(result.profiles)),
}


def tables(result: "Result") -> dict[str, Table]:
    return {name: table(result) for name, table in result._tables.items()}


def write_csv(table: Table, path: PathLike) -> None:
    headings, columns = zip(*table, strict=True)
    header = io.StringIO()
    csv.writer(header, lineterminator="\n").writerow(headings)
    with whole_file(path) as file:
        file.write(header.getvalue().encode())
        np.savetxt(file, np.column_stack(columns), fmt="%.12g", delimiter=",")


def _cell(value: object) -> str:
    """A leading apostrophe keeps a spreadsheet from taking text for a formula, a number or a date.

    Where the list separator is not a comma, a cell also starts after a semicolon, a tab or a line break.
    """
    if isinstance(value, str):
        value = re.sub(r"(?<=[;\t\r\n])(?=[ \"]*[-=+@])", "'", value)
        return f"'{value}" if re.match(r"\s*[-=+@.\d]|[\t\r]|(true|false)$", value, re.IGNORECASE) else value
    return "" if value is None else f"{value:.12g}" if isinstance(value, float) else str(value)


def mixed_csv(rows: Iterable[Iterable[object]]) -> str:
    """Of numbers and text."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\r\n").writerows(map(_cell, row) for row in rows)
    return text.getvalue()


def write_mixed_csv(rows: Iterable[Iterable[object]], path: PathLike) -> None:
    text = mixed_csv(rows)
    with whole_file(path) as file:  # without the mark, Excel takes UTF-8 for a code page
        file.write(text.encode("ascii" if text.isascii() else "utf-8-sig", "replace"))


def write_tables(result: "Result", path: PathLike) -> list[str]:
    folder, summary, found = writable_folder(path), result.summary(), tables(result)
    for name, table in found.items():
        write_csv(table, folder / f"{name}.csv")
    rows = [("Quantity", "Value"), ("Title", result.problem.title)]
    values = [(declared.heading, summary[name]) for name, declared in summary.outputs.items()]
    write_mixed_csv([*rows, *values, *(("Warning", str(each)) for each in result.warnings)], folder / "summary.csv")
    return [f"{name}.csv" for name in [*found, "summary"]]


def summary_json(result: "Result") -> str:
    summary = result.summary()
    report = {
        "type": type(result.problem).__name__,
        "title": result.problem.title,
        "summary": summary,
        "units": {name: declared.unit for name, declared in summary.outputs.items()},
        "warnings": [str(warning) for warning in result.warnings],
    }
    return json.dumps(report, indent=2, allow_nan=False)
