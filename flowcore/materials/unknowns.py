"""What a rheology tells a fit: where the search for each parameter starts, and how far it may go."""

from collections.abc import Mapping
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from flowcore._base.constants import Array

Parameters: TypeAlias = dict[str, Any]

FLOW_INDEX_RANGE = 0.05, 5
_INDICES = np.geomspace(*FLOW_INDEX_RANGE, 41)


class Unknown(NamedTuple):
    """The search runs in units of `scale`, or in the logarithm if that is None."""

    start: float
    lowest: float
    highest: float
    scale: float | None = None


Unknowns: TypeAlias = dict[str, Unknown]


class Points(NamedTuple):
    """The points to be fitted, and the parameters that keep their values."""

    rate: Array
    stress: Array
    weight: Array
    fixed: Mapping[str, Any]

    def law_unknowns(self, *, yield_stress: str = "", consistency: str, flow_index: str = "") -> Unknowns:
        """Those of a Herschel-Bulkley law, under the given names. Without a name, one has its Newtonian value."""
        base, factor, index = self._first_law(
            self.fixed.get(yield_stress) if yield_stress else 0.0,
            self.fixed.get(consistency),
            self.fixed.get(flow_index) if flow_index else 1.0,
        )
        found = {
            yield_stress: Unknown(base, 0.0, np.inf, float(self.stress.min())),
            consistency: Unknown(factor, max(1e-9 * factor, 1e-30), 1e30),
            flow_index: Unknown(index, *FLOW_INDEX_RANGE, 1.0),
        }
        return {name: each for name, each in found.items() if name}

    def _first_law(
        self, yield_stress: float | None, consistency: float | None, index: float | None
    ) -> tuple[float, float, float]:
        """At a given flow index the law is linear in its other two parameters, so every index is tried at once."""
        rate, stress, weight = self.rate, self.stress, self.weight
        indices = _INDICES if index is None else np.array([index])
        powers, share = (rate / rate.max()) ** indices[:, None], weight**2 / (weight**2).sum()
        mean_power, mean_stress = powers @ share, float(stress @ share)
        centred = powers - mean_power[:, None]
        slope = centred @ (share * stress) / np.maximum(centred**2 @ share, 1e-300)
        if consistency is not None:
            slope = consistency * rate.max() ** indices
        base = np.maximum(mean_stress - slope * mean_power, 0.0) if yield_stress is None else yield_stress + 0 * slope
        if consistency is None:
            slope = (powers * (stress - base[:, None])) @ share / np.maximum(powers**2 @ share, 1e-300)
            slope = np.maximum(slope, 1e-3 * mean_stress)
        best = ((base[:, None] + slope[:, None] * powers - stress) ** 2 @ share).argmin()
        return float(base[best]), float(slope[best] / rate.max() ** indices[best]), float(indices[best])
