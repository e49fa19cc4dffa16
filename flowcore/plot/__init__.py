"""Figures of results. Matplotlib is an extra, and loads only here."""

from collections.abc import Callable
from functools import partial, singledispatch
from typing import TYPE_CHECKING

from flowcore._base.errors import InputError, suggestion
from flowcore._base.extras import require
from flowcore._base.results import Record, Result
from flowcore.annulus.results import AnnulusFlowResult
from flowcore.core_flow.calibration import Calibration
from flowcore.core_flow.results import CoreFlowResult
from flowcore.core_flow.rig import RigMeasurements
from flowcore.core_flow.shape import CoreShape
from flowcore.fitting.fit import FlowCurveFit
from flowcore.gas.flow_map import FlowMap
from flowcore.gas.profile import GasProfile
from flowcore.gas.results import GasTransientResult
from flowcore.liquid.output.results import LiquidTransientResult
from flowcore.liquid.steady import LiquidSteadyResult
from flowcore.plot import annulus, core_flow, fitting, gas, liquid, panels, wells
from flowcore.wells.circulation import CirculationResult

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Panel = Callable[["Axes"], None]
Views = dict[str, list[Panel]]


@singledispatch
def _views(result: Record) -> Views:
    """Each view's panels, by the view's name."""
    raise NotImplementedError


def _each(panel: Callable[..., None], record: Record, *names: str, **options: str) -> list[Panel]:
    return [partial(panel, record, name, **options) for name in names]


@_views.register(LiquidTransientResult)
def _liquid_views(result: LiquidTransientResult) -> Views:
    views: Views = {
        "histories": _each(panels.histories, result, "pressure", "velocity"),
        "envelope": [partial(liquid.envelope, result)],
        "map": _each(panels.field_map, result, "pressure"),
    }
    if result.cavity_volume is not None:
        views["cavities"] = _each(panels.curve, result, "cavity_volume", against="time")
    if result.structure is not None:
        views["structure"] = [partial(liquid.wall_structure_map, result), partial(liquid.radial_structure, result)]
    return views


@_views.register(GasProfile)
def _profile_views(profile: GasProfile) -> Views:
    along = _each(panels.curve, profile, "pressure", "temperature")
    if not profile.problem.liquid:
        return {"profile": along + _each(panels.curve, profile, "gas_velocity", "gas_density")}
    views: Views = {
        "profile": [*along, partial(gas.velocities, profile), *_each(panels.curve, profile, "holdup")],
        "margins": [partial(gas.margins, profile)],
    }
    if profile.problem.gas.viscosity:
        views["flow_map"] = [partial(gas.line_on_map, profile)]
    return views


@_views.register(GasTransientResult)
def _gas_views(result: GasTransientResult) -> Views:
    rates, content, mapped = ["gas_mass_rate"], "line_pack", "pressure"
    if result.problem.liquid:
        rates, content, mapped = ["liquid_mass_rate"], "liquid_volume", "holdup"
    return {
        "histories": _each(panels.histories, result, "pressure", *rates),
        "inventory": _each(panels.curve, result, content, against="time"),
        "map": _each(panels.field_map, result, mapped),
        **_profile_views(result.final),
    }


@_views.register(AnnulusFlowResult)
def _annulus_views(result: AnnulusFlowResult) -> Views:
    swirls = result.problem.rotation_speed or result.problem.offset
    sections = _each(annulus.cross_section, result, "axial_velocity", *["tangential_velocity"] * bool(swirls))
    return {"section": sections, "pressure": [partial(annulus.pressure_map, result)]}


@_views.register(CoreFlowResult)
def _core_views(result: CoreFlowResult) -> Views:
    drawn = {"pattern_map": core_flow.pattern_map, "parity": core_flow.rig_parity, "reduction": core_flow.reduction}
    return {name: [partial(panel, result)] for name, panel in drawn.items()}


@_views.register(CirculationResult)
def _well_views(result: CirculationResult) -> Views:
    return {"density": [partial(wells.density, result)], "pressure": [partial(wells.pressures, result)]}


@_views.register(FlowCurveFit)
def _fit_views(fit: FlowCurveFit) -> Views:
    return {"fit": [partial(fitting.flow_curve, fit)], "residuals": [partial(fitting.residuals, fit)]}


_views.register(LiquidSteadyResult, lambda result: {"profile": _each(panels.curve, result, "pressure")})
_views.register(FlowMap, lambda found: {"flow_map": [partial(gas.regions, found)]})
_views.register(RigMeasurements, lambda _: {"pattern_map": [partial(core_flow.pattern_map, None)]})
_views.register(Calibration, lambda fit: {"parity": [partial(core_flow.calibration_parity, fit)]})
_views.register(CoreShape, lambda shape: {"outline": [partial(core_flow.outline, shape)]})


def new_figure(size: tuple[float, float], managed: bool) -> "Figure":
    require("plot")
    if managed:
        from matplotlib import pyplot

        return pyplot.figure(figsize=size, layout="constrained")
    from matplotlib.figure import Figure

    return Figure(figsize=size, layout="constrained")


def plot_result(result: Record, kind: str | None = None, *, managed: bool = True, titled: bool = True) -> "Figure":
    """All views, or one. A managed figure belongs to pyplot, so that `show` and notebooks display it."""
    views = _views(result)
    if kind is not None and kind not in views:
        raise InputError(f"got {kind!r}; {suggestion(str(kind), views)}", "kind")
    chosen = [panel for name, view in views.items() if kind in (None, name) for panel in view]
    columns = min(len(chosen), 2)
    rows = -(-len(chosen) // columns)
    figure = new_figure((6.0 * columns, 3.5 * rows + 0.5), managed)
    for index, panel in enumerate(chosen, 1):
        last = index if index < len(chosen) else rows * columns  # an odd one out takes the whole row
        panel(figure.add_subplot(rows, columns, (index, last)))
    if titled and isinstance(result, Result) and result.problem.title:
        figure.suptitle(result.problem.title, parse_math=False, wrap=False)
    return figure
