"""The panels of a circulating well, with depth downwards."""

from typing import TYPE_CHECKING

from flowcore._base.results import declaration
from flowcore.plot.panels import legend_above, scaled

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from flowcore.wells.circulation import CirculationResult


def _by_depth(result: "CirculationResult", axes: "Axes", label: str) -> None:
    for depth in result.annulus.top[1:]:
        axes.axhline(depth, color="0.7", linewidth=0.8, linestyle=":")
    axes.set(xlabel=label, ylabel=declaration(result, "measured_depth").heading, ylim=(result.annulus.bottom[-1], 0))
    legend_above(axes)


def density(result: "CirculationResult", axes: "Axes") -> None:
    values, still = result.circulating_density, result.problem.liquid.density
    axes.plot(values, result.measured_depth, label="circulating")
    axes.axvline(still, color="0.4", linestyle="--", label="the liquid's own")
    # A back-pressure makes the density unbounded towards the surface.
    deep = values[result.measured_depth >= min(0.1 * result.annulus.bottom[-1], result.measured_depth[-1])]
    low, high = min(deep.min(), still), max(deep.max(), still)
    axes.set_xlim(low - 0.1 * (high - low) - 1, high + 0.1 * (high - low) + 1)
    _by_depth(result, axes, declaration(result, "circulating_density").heading)


def pressures(result: "CirculationResult", axes: "Axes") -> None:
    _, label, unit = scaled(result, "string_pressure")
    axes.plot(result.string_pressure / unit, result.measured_depth, label="string")
    axes.plot(result.annulus_pressure / unit, result.measured_depth, label="annulus")
    _by_depth(result, axes, label.replace(" in the string", ""))
