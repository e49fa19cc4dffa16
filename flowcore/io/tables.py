"""Results as CSV tables and as JSON, with units from the fields' declarations."""

import csv
import io
import json
import re
from collections.abc import Iterable
from functools import singledispatch

import numpy as np

from flowcore._base.constants import Array
from flowcore._base.files import PathLike, whole_file, writable_folder
from flowcore._base.results import Record, Result, declaration
from flowcore.annulus.results import AnnulusFlowResult
from flowcore.core_flow.results import CoreFlowResult
from flowcore.gas.results import GasTransientResult
from flowcore.gas.steady import GasSteadyResult
from flowcore.liquid.output.results import LiquidTransientResult
from flowcore.liquid.steady import LiquidSteadyResult
from flowcore.wells.circulation import CirculationResult

Table = list[tuple[str, Array]]
TABLE_NAMES = {  # by problem
    "LiquidSteady": ("profile", "segments"),
    "LiquidTransient": ("histories", "profiles", "envelope"),
    "GasSteady": ("profile",),
    "GasTransient": ("histories", "profiles", "final"),
    "AnnulusFlow": ("pressure", "section"),
    "CoreFlow": ("water_fractions",),
    "Circulation": ("profile", "annulus"),
}


def _along(record: Record, *axes: str) -> Table:
    found = [(declared.heading, value) for _, declared, value in record._own_outputs() if declared.axes == axes]
    return [(heading, value) for heading, value in found if value is not None]


@singledispatch
def tables(result: Result) -> dict[str, Table]:
    """Each table's columns, by the table's name."""
    raise NotImplementedError


@tables.register
def _(result: LiquidSteadyResult) -> dict[str, Table]:
    starts = (f"Start [{declaration(result, 'position').unit}]", result.position[:-1])
    return {"profile": _along(result, "position"), "segments": [starts, *_along(result, "segment")]}


def _in_time(record: Record) -> Table:
    """The fields by time and position; of a radial one, its value at the wall."""
    by_radius = _along(record, "time", "position", "radius")
    return _along(record, "time", "position") + [(f"{name} at the wall", value[..., -1]) for name, value in by_radius]


def _transient_tables(result: LiquidTransientResult | GasTransientResult) -> dict[str, Table]:
    histories = _along(result, "time")
    for heading, values in _in_time(result):
        histories += [(f"{heading} at {where:.10g} m", values[:, i]) for i, where in enumerate(result.position)]

    profiles = result.profiles
    (time_heading, time), (position_heading, position) = _along(profiles, "time")[0], _along(profiles, "position")[0]
    rows = [(time_heading, np.repeat(time, len(position))), (position_heading, np.tile(position, len(time)))]
    rows += [(name, values.ravel()) for name, values in _in_time(profiles)]
    return {"histories": histories, "profiles": rows}


@tables.register
def _(result: LiquidTransientResult) -> dict[str, Table]:
    return _transient_tables(result) | {"envelope": _along(result.envelope, "position")}


@tables.register
def _(result: GasSteadyResult) -> dict[str, Table]:
    return {"profile": _along(result, "position")}


@tables.register
def _(result: GasTransientResult) -> dict[str, Table]:
    return _transient_tables(result) | {"final": _along(result.final, "position")}


@tables.register
def _(result: AnnulusFlowResult) -> dict[str, Table]:
    (position_heading, position), (angle_heading, angle) = _along(result, "position") + _along(result, "angle")
    wall = [(position_heading, np.repeat(position, len(angle))), (angle_heading, np.tile(angle, len(position)))]
    wall += [(heading, values.ravel()) for heading, values in _along(result, "position", "angle")]
    points = result.at(
        angle=np.radians(np.arange(0, 360, 5))[:, None], fraction=np.linspace(0, 1, 21), position=position[-1] / 2
    )
    return {"pressure": wall, "section": [(heading, values.ravel()) for heading, values in _along(points, "point")]}


@tables.register
def _(result: CoreFlowResult) -> dict[str, Table]:
    points = result._against_water()[1]
    names = [name for name in result.summary() if hasattr(points, name)]
    return {"water_fractions": [(declaration(result, name).heading, getattr(points, name)) for name in names]}


@tables.register
def _(result: CirculationResult) -> dict[str, Table]:
    return {"profile": _along(result, "depth"), "annulus": _along(result.annulus, "section")}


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


def write_tables(result: Result, path: PathLike) -> list[str]:
    folder, summary, found = writable_folder(path), result.summary(), tables(result)
    for name, table in found.items():
        write_csv(table, folder / f"{name}.csv")
    rows = [("Quantity", "Value"), ("Title", result.problem.title)]
    values = [(declared.heading, summary[name]) for name, declared in summary.outputs.items()]
    write_mixed_csv([*rows, *values, *(("Warning", str(each)) for each in result.warnings)], folder / "summary.csv")
    return [f"{name}.csv" for name in [*found, "summary"]]


def summary_json(result: Result) -> str:
    summary = result.summary()
    report = {
        "type": type(result.problem).__name__,
        "title": result.problem.title,
        "summary": summary,
        "units": {name: declared.unit for name, declared in summary.outputs.items()},
        "warnings": [str(warning) for warning in result.warnings],
    }
    return json.dumps(report, indent=2, allow_nan=False)
