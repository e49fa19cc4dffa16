"""The panels of the gas problems' figures."""

from typing import TYPE_CHECKING

import numpy as np

from flowcore._base.results import declaration
from flowcore.gas.flow_map import FlowMap, map_of
from flowcore.gas.mixture import Mixture
from flowcore.gas.problem import GasLine
from flowcore.gas.profile import GasProfile
from flowcore.plot.panels import legend_above

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_REGIONS = {"stratified": "#b8dfb4", "not stratified": "#f7e3a8", "not hyperbolic": "#e9a8a0"}


def velocities(profile: GasProfile, axes: "Axes") -> None:
    axes.plot(profile.position, profile.gas_velocity, label="gas")
    axes.plot(profile.position, profile.liquid_velocity, label="liquid")
    axes.set(xlabel=declaration(profile, "position").heading, ylabel="Velocity [m/s]")
    legend_above(axes)


def margins(profile: GasProfile, axes: "Axes") -> None:
    axes.plot(profile.position, profile.relative_slip, label="slip: hyperbolic below 1")
    axes.plot(profile.position, profile.wave_growth, label="gas velocity: stratified below 1")
    axes.axhline(1, color="k", linestyle="--", linewidth=1)
    axes.set(xlabel=declaration(profile, "position").heading, ylabel="Value over its limit", ylim=(0, None))
    legend_above(axes)


def regions(found: FlowMap, axes: "Axes") -> None:
    from matplotlib.colors import ListedColormap
    from matplotlib.patches import Patch

    across, up = np.argsort(found.gas_velocity), np.argsort(found.liquid_velocity)
    region = np.where(found.hyperbolic, np.where(found.stratified, 0, 1), 2)[up][:, across]
    colours = ListedColormap(list(_REGIONS.values()))
    axes.pcolormesh(
        found.gas_velocity[across], found.liquid_velocity[up], region, cmap=colours, vmin=0, vmax=2, rasterized=True
    )
    for name, scale in (("gas_velocity", "x"), ("liquid_velocity", "y")):
        axes.set(**{f"{scale}label": declaration(found, name).heading, f"{scale}scale": "log"})
    patches = [Patch(color=colour, label=name) for name, colour in _REGIONS.items()]
    legend_above(axes, handles=[*patches, *axes.lines])


def line_on_map(profile: GasProfile, axes: "Axes") -> None:
    """The map at the point that comes nearest to leaving stratified flow."""
    mixture, worst = GasLine(profile.problem).mixture, int(profile.wave_growth.argmax())
    j_G, j_L = profile.gas_velocity * (1 - profile.holdup), profile.liquid_velocity * profile.holdup
    flows = (j_G > 0) & (j_L > 1e-9)
    if flows.any():
        axes.plot(j_G[flows], j_L[flows], "k.", markersize=3, label="the line")
    if not mixture.kernel["fanning"]:  # a line without friction has no equilibrium of its own
        mixture = Mixture(mixture.pipe, mixture.gas, mixture.liquid)
    found = map_of(mixture, profile.pressure[worst], profile.temperature[worst], profile.slope[worst])
    regions(found, axes)
    place = f"at {profile.position[worst]:.6g} m"
    axes.text(0.02, 0.97, f"Pressure, temperature and slope {place}", va="top", transform=axes.transAxes)
