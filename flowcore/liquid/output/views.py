"""The panels of the liquid problems' figures."""

from typing import TYPE_CHECKING

import numpy as np

from flowcore._base.results import declaration
from flowcore.plot.panels import legend_above, scaled, spread, time_map

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from flowcore.liquid.output.results import LiquidTransientResult


def envelope(result: "LiquidTransientResult", axes: "Axes") -> None:
    _, label, unit = scaled(result, "pressure", np.array([result.peak_pressure, result.min_pressure]))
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
    legend_above(axes)


def wall_structure_map(result: "LiquidTransientResult", axes: "Axes") -> None:
    values, label, _ = scaled(result.profiles, "structure")
    time_map(axes, result.profiles, values[..., -1], f"{label} at the wall", "cividis")


def radial_structure(result: "LiquidTransientResult", axes: "Axes") -> None:
    values, label, _ = scaled(result, "structure")
    assert result.radius is not None
    probe = len(result.position) // 2
    for sample in spread(len(result.time)):
        axes.plot(result.radius, values[sample, probe], ".-", linewidth=1, label=f"{result.time[sample]:.3g} s")
    axes.set(xlabel=declaration(result, "radius").heading, ylabel=f"{label} at {result.position[probe]:.6g} m")
    legend_above(axes)
