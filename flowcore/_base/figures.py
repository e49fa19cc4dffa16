"""Lays out a record's views as a figure. Matplotlib is an extra, and loads on first use."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from flowcore._base.errors import InputError, suggestion
from flowcore._base.extras import require

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from flowcore._base.results import Drawn

Panel = Callable[["Axes"], None]
Views = dict[str, list[Panel]]  # each view's panels, by the view's name


def new_figure(size: tuple[float, float], managed: bool) -> "Figure":
    require("plot")
    if managed:
        from matplotlib import pyplot

        return pyplot.figure(figsize=size, layout="constrained")
    from matplotlib.figure import Figure

    return Figure(figsize=size, layout="constrained")


def plot_result(result: "Drawn", kind: str | None = None, *, managed: bool = True, titled: bool = True) -> "Figure":
    """All views, or one. A managed figure belongs to pyplot, so that `show` and notebooks display it."""
    views = result._views()
    if kind is not None and kind not in views:
        raise InputError(f"got {kind!r}; {suggestion(str(kind), views)}", "kind")
    chosen = [panel for name, view in views.items() if kind in (None, name) for panel in view]
    columns = min(len(chosen), 2)
    rows = -(-len(chosen) // columns)
    figure = new_figure((6.0 * columns, 3.5 * rows + 0.5), managed)
    for index, panel in enumerate(chosen, 1):
        last = index if index < len(chosen) else rows * columns  # an odd one out takes the whole row
        panel(figure.add_subplot(rows, columns, (index, last)))
    if titled and hasattr(result, "problem") and result.problem.title:
        figure.suptitle(result.problem.title, parse_math=False, wrap=False)
    return figure
