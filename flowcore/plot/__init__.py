"""Figures of results. Matplotlib is an extra, and loads only here."""

from collections.abc import Callable
from importlib.util import find_spec
from typing import TYPE_CHECKING

from flowcore._base.errors import InputError, suggestion
from flowcore._base.results import Result
from flowcore.liquid.results import LiquidTransientResult
from flowcore.liquid.steady import LiquidSteadyResult
from flowcore.plot import liquid

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MISSING_MATPLOTLIB = "Figures need matplotlib: install the plot extra, or run `pip install matplotlib`."
Views = dict[str, list[Callable[..., None]]]


def can_plot() -> bool:
    return find_spec("matplotlib") is not None


def _views(result: Result) -> Views:
    """Each view's panels, by the view's name."""
    if isinstance(result, LiquidSteadyResult):
        return {"profile": [liquid.steady_profile]}
    assert isinstance(result, LiquidTransientResult)
    views: Views = {
        "histories": [liquid.pressure_histories, liquid.velocity_histories],
        "envelope": [liquid.envelope],
        "map": [liquid.pressure_map],
    }
    if result.structure is not None:
        views["structure"] = [liquid.wall_structure_map, liquid.radial_structure]
    return views


def _new_figure(size: tuple[float, float], managed: bool) -> "Figure":
    if not can_plot():
        raise ImportError(MISSING_MATPLOTLIB)
    if managed:
        from matplotlib import pyplot

        return pyplot.figure(figsize=size, layout="constrained")
    from matplotlib.figure import Figure

    return Figure(figsize=size, layout="constrained")


def plot_result(result: Result, kind: str | None = None, *, managed: bool = True) -> "Figure":
    """All views, or one. A managed figure belongs to pyplot, so that `show` and notebooks display it."""
    views = _views(result)
    if kind is not None and kind not in views:
        raise InputError(f"got {kind!r}; {suggestion(str(kind), views)}", "kind")
    panels = [panel for name, view in views.items() if kind in (None, name) for panel in view]
    columns = min(len(panels), 2)
    rows = len(panels) // columns
    figure = _new_figure((6.0 * columns, 3.5 * rows + 0.5), managed)
    for index, panel in enumerate(panels, 1):
        panel(figure.add_subplot(rows, columns, index), result)
    if result.problem.title:
        figure.suptitle(result.problem.title, parse_math=False, wrap=False)
    return figure
