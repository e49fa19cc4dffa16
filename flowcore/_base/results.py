"""Results. A field's one declaration gives its label and unit to summaries, figures and exports."""

import math
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field, fields, replace
from functools import cache
from importlib import import_module
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar, cast

import numpy as np

from flowcore._base.display import Row, html_table, number_text
from flowcore._base.errors import SolverError, ValidityWarning, warned
from flowcore._base.figures import Views, plot_result
from flowcore._base.plausibility import implausible
from flowcore._base.tables import Tables, write_tables
from flowcore._base.value import Problem

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from xarray import Dataset


@dataclass(frozen=True)
class Output:
    label: str
    unit: str
    axes: tuple[str, ...]
    absent: str  # what a summary prints for None; empty leaves the line out
    of_solver: bool = False  # it describes the computation and not the flow

    @property
    def heading(self) -> str:
        return f"{self.label} [{self.unit}]" if self.unit else self.label


def output(label: str, unit: str = "", *axes: str, absent: str = "", of_solver: bool = False) -> Any:
    """Declare a result field. An array names its axes; a field without axes goes into the summary."""
    return field(metadata={"output": Output(label, unit, axes, absent, of_solver)})


class Summary(dict[str, float | str | None]):
    """The scalar results by dotted name, in SI. Printing it gives a table with units."""

    outputs: dict[str, Output]

    def rows(self) -> list[Row]:
        """Those that are worth printing."""
        return [
            Row(declared.label, (declared.absent,), "")
            if value is None
            else Row(declared.label, (value,), declared.unit)
            for declared, value in zip(self.outputs.values(), self.values(), strict=True)
            if value is not None or declared.absent
        ]

    def __str__(self) -> str:
        rows = self.rows()
        width = max((len(row.name) for row in rows), default=0)
        return "\n".join(f"{row.name:<{width}}  {number_text(row.values[0])} {row.unit}".rstrip() for row in rows)

    def _repr_html_(self) -> str:
        return html_table("", self.rows())


@cache
def _members(record: Any) -> list[tuple[str, Output | None]]:
    return [(member.name, member.metadata.get("output")) for member in fields(record)]


def _is_finite(value: Any) -> bool:
    if value is None or isinstance(value, str):
        return True
    if isinstance(value, np.ndarray):
        return bool(np.logical_and.reduce(np.isfinite(value), axis=None))
    return math.isfinite(value)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Record:
    """A group of declared fields, and of further records."""

    def _own_outputs(self) -> Iterator[tuple[str, Output, Any]]:
        return (
            (name, declared, getattr(self, name)) for name, declared in _members(cast(Hashable, type(self))) if declared
        )

    def _outputs(self, path: str = "") -> list[tuple[str, Output, Any]]:
        members = _members(cast(Hashable, type(self)))
        found = [(path + name, declared, getattr(self, name)) for name, declared in members if declared]
        for name, declared in members:
            if not declared and isinstance(inner := getattr(self, name), Record):
                found += inner._outputs(f"{path}{name}.")
        return found

    def summary(self) -> Summary:
        scalars = [(name, declared, value) for name, declared, value in self._outputs() if not declared.axes]
        summary = Summary((name, value) for name, _, value in scalars)
        summary.outputs = {name: declared for name, declared, _ in scalars}
        return summary

    def __repr__(self) -> str:
        shown = [
            f"{name}=<{', '.join(declared.axes)}>" if declared.axes else f"{name}={number_text(value)}"
            for name, declared, value in self._own_outputs()
            if value is not None
        ]
        return f"{type(self).__name__}({', '.join(shown)})"

    def _repr_html_(self) -> str:
        arrays = [
            Row(declared.label, (f"{name}[{', '.join(declared.axes)}]",), declared.unit)
            for name, declared, value in self._own_outputs()
            if declared.axes and value is not None
        ]
        return html_table(type(self).__name__, self.summary().rows() + arrays, getattr(self, "warnings", ()))


def declaration(record: Record, name: str) -> Output:
    return next(declared for found, declared, _ in record._outputs() if found == name)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Drawn(Record):
    """A record that has figures."""

    def _views(self) -> Views:
        raise NotImplementedError

    def plot(self, kind: str | None = None) -> "Figure":
        """A matplotlib figure: the overview, or the one view that `kind` names."""
        return plot_result(self, kind)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Result(Drawn):
    problem: Problem
    warnings: tuple[ValidityWarning, ...]

    _tables: ClassVar[Tables] = {}

    def __post_init__(self) -> None:
        for name, _, value in self._outputs():
            if not _is_finite(value):
                raise SolverError(f"The result's {name} is not finite; check the sizes and units of the input.")

    # NetCDF files and reports are bound by name: they are built on results, and load only when asked for.
    def to_xarray(self) -> "Dataset":
        """Every field under its dotted name, with units. The attributes hold the case and the warnings."""
        return cast("Dataset", import_module("flowcore.io.netcdf").to_dataset(self))

    def save(self, path: Any) -> None:
        """Write a NetCDF file, which `load_result` reads."""
        import_module("flowcore.io.netcdf").save_result(self, path)

    def to_csv(self, folder: Any) -> list[str]:
        """Write the summary and the result's tables into a folder, and return the files' names."""
        return write_tables(self, folder)

    def report(self, path: Any, units: str = "si") -> None:
        """Write one self-contained HTML page, in "si" or "oilfield" units."""
        import_module("flowcore.plot.report").write_report(self, path, units)

    def _hidden_arrays(self) -> dict[str, Any]:
        """What a saved result needs beyond its fields."""
        return {}

    @classmethod
    def _from_hidden(cls, problem: Any, arrays: dict[str, Any]) -> dict[str, Any]:
        """The arguments that `_hidden_arrays` stood for."""
        return {}


ResultT = TypeVar("ResultT", bound=Result)


def delivered(result: ResultT, later_ends: Iterable[tuple[str, Any]] = ()) -> ResultT:
    """The last step of a solve: put the doubts about the input before the result's own warnings, and raise them all."""
    doubts = implausible(result.problem, later_ends)
    return warned(replace(result, warnings=(*doubts, *result.warnings)) if doubts else result)


class Reading(SimpleNamespace):
    """A run's flow at one time: `time`, `position`, and each field by position."""

    @classmethod
    def of(cls, fields: Record) -> "Reading":
        """From a record with one time."""
        return cls(
            **{
                name: value[0] if value is not None and declared.axes[0] == "time" else value
                for name, declared, value in fields._own_outputs()
            }
        )
