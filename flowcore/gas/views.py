"""The panels of the gas problems' figures."""

from typing import TYPE_CHECKING

from flowcore._base.results import declaration
from flowcore.gas.flow_map import map_of
from flowcore.gas.mixture import Mixture
from flowcore.gas.problem import GasLine
from flowcore.plot.panels import legend_above

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from flowcore.gas.profile import GasProfile


def velocities(profile: "GasProfile", axes: "Axes") -> None:
    axes.plot(profile.position, profile.gas_velocity, label="gas")
    axes.plot(profile.position, profile.liquid_velocity, label="liquid")
    axes.set(xlabel=declaration(profile, "position").heading, ylabel="Velocity [m/s]")
    legend_above(axes)


def margins(profile: "GasProfile", axes: "Axes") -> None:
    axes.plot(profile.position, profile.relative_slip, label="slip: hyperbolic below 1")
    axes.plot(profile.position, profile.wave_growth, label="gas velocity: stratified below 1")
    axes.axhline(1, color="k", linestyle="--", linewidth=1)
    axes.set(xlabel=declaration(profile, "position").heading, ylabel="Value over its limit", ylim=(0, None))
    legend_above(axes)


def line_on_map(profile: "GasProfile", axes: "Axes") -> None:
    """The map at the point that comes nearest to leaving stratified flow."""
    mixture, worst = GasLine(profile.problem).mixture, int(profile.wave_growth.argmax())
    j_G, j_L = profile.gas_velocity * (1 - profile.holdup), profile.liquid_velocity * profile.holdup
    flows = (j_G > 0) & (j_L > 1e-9)
    if flows.any():
        axes.plot(j_G[flows], j_L[flows], "k.", markersize=3, label="the line")
    if not mixture.kernel["fanning"]:  # a line without friction has no equilibrium of its own
        mixture = Mixture(mixture.pipe, mixture.gas, mixture.liquid)
    found = map_of(mixture, profile.pressure[worst], profile.temperature[worst], profile.slope[worst])
    found._draw(axes)
    place = f"at {profile.position[worst]:.6g} m"
    axes.text(0.02, 0.97, f"Pressure, temperature and slope {place}", va="top", transform=axes.transAxes)
