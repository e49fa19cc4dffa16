"""The panels of the liquid problems' figures."""

from typing import TYPE_CHECKING

import numpy as np

from flowcore._base.constants import Array
from flowcore._base.results import Record, declaration
from flowcore.liquid.results import LiquidTransientResult
from flowcore.liquid.steady import LiquidSteadyResult

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_CURVES = 8
_PREFIXES = {"Pa": [(1e6, "MPa"), (1e3, "kPa")]}


def _scaled(record: Record, name: str, extent: Array | None = None) -> tuple[Array, str, float]:
    """A field in a unit that suits its size, with its axis label and the unit's size."""
    declared, values = declaration(record, name), getattr(record, name)
    size = np.abs(values if extent is None else extent).max(initial=0.0)
    for factor, unit in _PREFIXES.get(declared.unit, []):
        if size >= factor:
            return values / factor, f"{declared.label} [{unit}]", factor
    return values, declared.heading, 1.0


def _spread(count: int) -> list[int]:
    return sorted({round(index) for index in np.linspace(0, count - 1, min(count, _MOST_CURVES))})


def _legend_above(axes: "Axes") -> None:
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=4, frameon=False, fontsize="small")
    axes.grid(alpha=0.3)


def _histories(axes: "Axes", result: LiquidTransientResult, name: str) -> None:
    values, label, _ = _scaled(result, name)
    for probe in _spread(len(result.position)):
        axes.plot(result.time, values[:, probe], linewidth=1, label=f"{result.position[probe]:.6g} m")
    axes.set(xlabel=declaration(result, "time").heading, ylabel=label)
    _legend_above(axes)


def pressure_histories(axes: "Axes", result: LiquidTransientResult) -> None:
    _histories(axes, result, "pressure")


def velocity_histories(axes: "Axes", result: LiquidTransientResult) -> None:
    _histories(axes, result, "velocity")


def envelope(axes: "Axes", result: LiquidTransientResult) -> None:
    _, label, unit = _scaled(result, "pressure", np.array([result.peak_pressure, result.min_pressure]))
    position, profiles = result.envelope.position, result.profiles
    highest, lowest = result.envelope.max_pressure / unit, result.envelope.min_pressure / unit
    axes.fill_between(position, lowest, highest, color="0.92")
    axes.plot(position, highest, color="C3", label="highest")
    axes.plot(position, lowest, color="C0", label="lowest")
    if len(profiles.time):
        last = f"at {profiles.time[-1]:.4g} s"
        axes.plot(profiles.position, profiles.pressure[-1] / unit, "k--", linewidth=1, label=last)
    axes.plot(result.peak_position, result.peak_pressure / unit, "o", color="C3", label="peak")
    axes.set(xlabel=declaration(result, "position").heading, ylabel=label)
    _legend_above(axes)


def _map(axes: "Axes", result: LiquidTransientResult, values: Array, label: str, colours: str) -> None:
    profiles = result.profiles
    axes.set(xlabel=declaration(result, "time").heading, ylabel=declaration(result, "position").heading)
    if len(profiles.time) < 2:
        axes.text(0.5, 0.5, "A map needs two profiles or more", ha="center", transform=axes.transAxes)
        return
    mesh = axes.pcolormesh(profiles.time, profiles.position, values.T, shading="nearest", cmap=colours, rasterized=True)
    axes.set(xlim=profiles.time[[0, -1]], ylim=profiles.position[[0, -1]])
    axes.figure.colorbar(mesh, ax=axes, label=label)


def pressure_map(axes: "Axes", result: LiquidTransientResult) -> None:
    values, label, _ = _scaled(result.profiles, "pressure")
    _map(axes, result, values, label, "viridis")


def wall_structure_map(axes: "Axes", result: LiquidTransientResult) -> None:
    values, label, _ = _scaled(result.profiles, "structure")
    _map(axes, result, values[..., -1], f"{label} at the wall", "cividis")


def radial_structure(axes: "Axes", result: LiquidTransientResult) -> None:
    values, label, _ = _scaled(result, "structure")
    assert result.radius is not None
    probe = len(result.position) // 2
    for sample in _spread(len(result.time)):
        axes.plot(result.radius, values[sample, probe], ".-", linewidth=1, label=f"{result.time[sample]:.3g} s")
    axes.set(xlabel=declaration(result, "radius").heading, ylabel=f"{label} at {result.position[probe]:.6g} m")
    _legend_above(axes)


def steady_profile(axes: "Axes", result: LiquidSteadyResult) -> None:
    values, label, _ = _scaled(result, "pressure")
    axes.plot(result.position, values, ".-")
    axes.set(xlabel=declaration(result, "position").heading, ylabel=label)
    axes.grid(alpha=0.3)
