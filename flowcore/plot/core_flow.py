"""The panels of the core-flow figures."""

from typing import TYPE_CHECKING

import numpy as np

from flowcore._base.constants import Array
from flowcore.core_flow.calibration import Calibration
from flowcore.core_flow.least_speed import MIXTURE_LIMIT, OIL_LIMIT
from flowcore.core_flow.models import SlipModel
from flowcore.core_flow.results import CoreFlowResult
from flowcore.core_flow.rig import CREDIT, obregon_vara_measurements
from flowcore.core_flow.shape import CoreShape
from flowcore.plot.panels import legend_above

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MARKERS = {"annular": "o", "stratified": "s", "intermittent": "^", "bubbles": "D", "dispersed": "v"}


def _credit(axes: "Axes") -> None:
    axes.text(1, -0.24, CREDIT, ha="right", va="top", fontsize="x-small", transform=axes.transAxes)


def _logarithmic(axes: "Axes") -> None:
    from matplotlib.ticker import LogLocator, NullFormatter

    axes.set(xscale="log", yscale="log")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axis.set_major_formatter("{x:g}")
        axis.set_minor_formatter(NullFormatter())


def pattern_map(result: CoreFlowResult | None, axes: "Axes") -> None:
    rig = obregon_vara_measurements()
    for pattern, marker in _MARKERS.items():
        rates = (each[rig.pattern == pattern] / rig.pipe.area for each in (rig.water_flow_rate, rig.oil_flow_rate))
        axes.plot(*rates, marker, markersize=4, label=pattern)
    if result and 0 < result.water_fraction < 1:
        problem = result.problem
        point = problem.water_flow_rate / problem.pipe.area, problem.oil_flow_rate / problem.pipe.area
        if result.core_margin is not None:
            water, diameter = np.geomspace(min(point[0], 0.04), max(point[0], 0.5), 100), problem.pipe.diameter
            least = np.maximum(MIXTURE_LIMIT.at(diameter) - water, OIL_LIMIT.at(diameter))
            axes.plot(water, least, "k--", linewidth=1, label="least for a core in this line")
        axes.plot(*point, "k*", markersize=13, label="this line")
    axes.set(xlabel="Superficial water velocity [m/s]", ylabel="Superficial oil velocity [m/s]")
    _logarithmic(axes)
    legend_above(axes, title="Patterns in a glass pipe of 28.4 mm", title_fontsize="small", alignment="left")
    _credit(axes)


def _parity(axes: "Axes", groups: dict[str, tuple[Array, Array]]) -> None:
    for name, (measured, predicted) in groups.items():
        rms = 100 * np.sqrt(np.mean((predicted / measured - 1) ** 2))
        axes.plot(measured, predicted, "o", markersize=4, label=f"{name}: {rms:.0f} % RMS")
    values = np.concatenate([each for pair in groups.values() for each in pair])
    axes.plot(*[[values.min(), values.max()]] * 2, "k", linewidth=1)
    axes.set(xlabel="Measured gradient [Pa/m]", ylabel="Predicted gradient [Pa/m]")
    _logarithmic(axes)
    legend_above(axes)


def rig_parity(result: CoreFlowResult, axes: "Axes") -> None:
    """This model on the rig's annular points."""
    rig, model = obregon_vara_measurements(), result.problem.model
    predicted = result.problem.replace(pipe=rig.pipe, oil=rig.oil, water=rig.water)._points(
        rig.oil_flow_rate, rig.water_flow_rate
    )
    fitted = "fitted runs" if model == SlipModel() else "regular waves"
    sets = {"other annular points": (rig.pattern == "annular") & ~rig.bamboo, fitted: rig.bamboo}
    _parity(
        axes,
        {
            name: (rig.pressure_drop[each] / rig.pipe.length, predicted.pressure_gradient[each])
            for name, each in sets.items()
        },
    )
    _credit(axes)


def calibration_parity(calibration: Calibration, axes: "Axes") -> None:
    _parity(axes, {"in sample": (calibration.measured, calibration.predicted)})


def reduction(result: CoreFlowResult, axes: "Axes") -> None:
    fraction, points = result._against_water()
    axes.plot(fraction, points.pressure_reduction, label="pressure")
    axes.plot(fraction, points.power_reduction, label="power")
    axes.plot([result.water_fraction] * 2, [result.pressure_reduction, result.power_reduction], "k*", label="this line")
    axes.axvspan(0, 0.04, color="0.9", label="the film may fail")
    axes.set(
        xlabel="Water's share of the flow, at this oil flow rate",
        ylabel="Oil alone over lubricated",
        xlim=(0, None),
        ylim=(0, None),
    )
    legend_above(axes)


def outline(shape: CoreShape, axes: "Axes") -> None:
    axes.fill(1e3 * shape.x, 1e3 * shape.y, color="0.3")
    axes.set(xlabel="x [mm]", ylabel="y [mm]", aspect="equal")
