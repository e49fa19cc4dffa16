"""When a transient is updated and sampled, and the limits of its size."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from flowcore._base import sampling
from flowcore._base.constants import Array

_PROFILES = 201
_PROFILE_VALUES = 4_000_000


@dataclass(frozen=True)
class Clock:
    """Update k of the ends falls at k periods minus `lag`. On a lattice a period is two steps."""

    duration: float
    step: float
    period: float
    lag: float

    def sample_times(self, interval: float | None) -> Array:
        if interval:
            return sampling.even_times(self.duration, interval)
        updates = int((self.duration + self.lag) / self.period)
        stride = max(math.ceil(updates / sampling.MOST_SAMPLES), 1)
        times = np.arange(1 - stride, updates + 1, stride, dtype=np.float64) * self.period - self.lag
        times[0] = 0.0
        return times

    def profile_times(self, chosen: tuple[float, ...] | None, values_each: int) -> Array:
        if chosen:
            return sampling.chosen_times(chosen, self.duration)
        intervals = max(min(_PROFILES, _PROFILE_VALUES // values_each), 2) - 1
        times = np.arange(intervals + 1, dtype=np.float64) * (self.duration / intervals)
        times[-1] = self.duration
        return times

    def check_output_size(self, interval: float | None, values_each: int, profile_values: int) -> None:
        samples = self.duration / interval if interval else min(self.duration / self.period, sampling.MOST_SAMPLES)
        sampling.check_output_size(samples * values_each, profile_values, interval)


def fall_on_updates(corners: Iterable[Array], period: float) -> bool:
    """Whether there are corners after the start, and all of them a whole number of periods after it."""
    periods = np.concatenate([[], *(each[each > 0] / period for each in corners)])
    return periods.size > 0 and bool((np.abs(periods - np.maximum(np.rint(periods), 1)) < 1e-6).all())
