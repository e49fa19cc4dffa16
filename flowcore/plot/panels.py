"""Panels that any result can have. A field is named, and its declaration gives the label."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from flowcore._base.constants import Array
from flowcore._base.figures import Panel
from flowcore._base.results import Record, declaration

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_CURVES = 8
_MOST_MARKERS = 40
_PREFIXES = {"Pa": [(1e6, "MPa"), (1e3, "kPa")]}


def each(panel: Callable[..., None], record: Record, *names: str, **options: str) -> list[Panel]:
    """The same panel for several fields."""
    return [partial(panel, record, name, **options) for name in names]


def scaled(record: Record, name: str, extent: Array | None = None) -> tuple[Array, str, float]:
    """A field in a unit that suits its size, with its axis label and the unit's size."""
    declared, values = declaration(record, name), getattr(record, name)
    size = np.abs(values if extent is None else extent).max(initial=0.0)
    for factor, unit in _PREFIXES.get(declared.unit, []):
        if size >= factor:
            return values / factor, f"{declared.label} [{unit}]", factor
    return values, declared.heading, 1.0


def spread(count: int) -> list[int]:
    return sorted({round(index) for index in np.linspace(0, count - 1, min(count, _MOST_CURVES))})


def legend_above(axes: "Axes", **options: Any) -> None:
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), frameon=False, fontsize="small", **{"ncols": 4} | options)
    axes.grid(alpha=0.3)


def curve(record: Record, name: str, axes: "Axes", against: str = "position") -> None:
    values, label, _ = scaled(record, name)
    axes.plot(getattr(record, against), values, ".-" if len(values) <= _MOST_MARKERS else "-")
    axes.set(xlabel=declaration(record, against).heading, ylabel=label)
    if 0 < np.ptp(values) < 1e-9 * np.abs(values).max():  # or the axis would magnify the rounding
        axes.set_ylim(*sorted([0.95 * values[0], 1.05 * values[0]]))
    axes.grid(alpha=0.3)


def histories(result: Any, name: str, axes: "Axes") -> None:
    values, label, _ = scaled(result, name)
    for probe in spread(len(result.position)):
        axes.plot(result.time, values[:, probe], linewidth=1, label=f"{result.position[probe]:.6g} m")
    axes.set(xlabel=declaration(result, "time").heading, ylabel=label)
    legend_above(axes)


def time_map(axes: "Axes", profiles: Any, values: Array, label: str, colours: str) -> None:
    axes.set(xlabel=declaration(profiles, "time").heading, ylabel=declaration(profiles, "position").heading)
    if len(profiles.time) < 2:
        axes.text(0.5, 0.5, "A map needs two profiles or more", ha="center", transform=axes.transAxes)
        return
    mesh = axes.pcolormesh(profiles.time, profiles.position, values.T, shading="nearest", cmap=colours, rasterized=True)
    axes.set(xlim=profiles.time[[0, -1]], ylim=profiles.position[[0, -1]])
    axes.figure.colorbar(mesh, ax=axes, label=label)


def field_map(result: Any, name: str, axes: "Axes") -> None:
    values, label, _ = scaled(result.profiles, name)
    time_map(axes, result.profiles, values, label, "viridis")
