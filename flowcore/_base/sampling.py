"""Where and when a transient is sampled, and the size limits of every transient."""

from typing import Annotated

import numpy as np

from flowcore._base.constants import Array, Indices
from flowcore._base.errors import InputError
from flowcore._base.parameters import Each, Quantity

MOST_CELLS = 1_000_000
MOST_STEPS = 10**9
MOST_WORK = 10**13  # steps times points
MOST_SAMPLES = 50_000  # updates kept in a history before it is thinned
MOST_VALUES = 200_000_000  # in the histories, and again in the profiles

Probes = Annotated[tuple[float, ...], Each(Quantity("m"), 100_000)]
ProfileTimes = Annotated[tuple[float, ...], Each(Quantity("s"), 100_000)]


def _within(values: tuple[float, ...], end: float, field: str, unit: str, span: str) -> Array:
    given = np.array(values)
    if min(values) < -1e-9 * end or max(values) > (1 + 1e-9) * end:
        outside = np.flatnonzero((given < -1e-9 * end) | (given > (1 + 1e-9) * end))
        raise InputError(
            f"got {given[outside[0]]:.10g} {unit}, which is outside the {span}; give 0 to {end:.10g} {unit}",
            f"{field}.{outside[0]}",
        )
    return np.asarray(np.minimum(np.maximum(given, 0.0), end))


def probe_positions(probes: tuple[float, ...] | None, length: float, field: str = "probes") -> Array:
    return _within(probes or (0.0, length), length, field, "m", "line")


def chosen_times(profile_times: tuple[float, ...], duration: float) -> Array:
    return np.unique(_within(profile_times, duration, "profile_times", "s", "duration"))


def even_times(duration: float, interval: float) -> Array:
    return np.arange(int(duration / interval) + 1, dtype=np.float64) * interval


def samples_before(times: Array, now: float) -> int:
    """A result's last sample is the one at the time reached. It replaces any within rounding of it."""
    return int(times.searchsorted(now * (1 - 1e-12)))


def check_work(duration: float, steps: float, points: int, cure: str) -> None:
    if steps > MOST_STEPS or steps * points > MOST_WORK:
        raise InputError(
            f"got {duration:g} s, which takes {steps:.3g} steps on {points} points. The limits are "
            f"{MOST_STEPS:.0e} steps and {MOST_WORK:.0e} steps times points: use a shorter duration, {cure}",
            "duration",
        )


def check_output_size(history_values: float, profile_values: float, interval: float | None) -> None:
    sizes = {
        "output_interval" if interval else "probes": (history_values, "use fewer probes or a longer output_interval"),
        "profile_times": (profile_values, "ask for fewer profiles"),
    }
    for field, (values, cure) in sizes.items():
        if values > MOST_VALUES:
            raise InputError(f"would keep {values:.3g} values, and the limit is {MOST_VALUES:.2g}; {cure}", field)


def fractional_index(position: Array, among: Array) -> Array:
    return np.asarray(np.interp(position, among, np.arange(len(among), dtype=float)))


def between_stations(position: Array, stations: Array) -> tuple[Indices, Array]:
    """Each position's station, and the share of the way to the next at which it lies."""
    index = fractional_index(position, stations)
    station = np.floor(index + 1e-9).astype(np.intp)
    share = index - station
    return station, np.where(share < 1e-9, 0.0, share)
