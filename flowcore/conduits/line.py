"""The geometry of segments in series."""

from collections.abc import Sequence
from typing import TypeAlias, cast

import numpy as np
from numpy.typing import ArrayLike

from flowcore._base.constants import Array
from flowcore._base.errors import InputError
from flowcore.conduits.losses import LocalLoss, Loss, Nozzles
from flowcore.conduits.shapes import Annulus, Pipe

MOST_SEGMENTS = 100_000
MOST_SECTIONS = 2000
_LOSS_WIDTH = 1e-10  # of the line's length

Segment: TypeAlias = Pipe | Annulus | LocalLoss | Nozzles


def _shape(segment: Segment, index: int) -> tuple[object, ...]:
    if isinstance(segment, Loss):
        return (index,)
    eccentricity = segment.eccentricity if isinstance(segment, Annulus) else None
    return segment.area, segment.hydraulic_diameter, segment.roughness, segment.wave_speed, eccentricity


class Line:
    """Neighbouring segments with one cross-section merge into a section: they differ only in elevation.

    `vertices` bound the segments, and `edges` the sections. A local loss is a section without length, with a weight
    of 1 and the cross-section of the conduit after it, or else before it. Its two vertices lie a hair before its true
    position, so that both sides have a place of their own, and a probe at it reads the outlet's side. At the inlet
    they lie a hair after it, so that a probe there reads the end.
    """

    def __init__(self, segments: Sequence[Segment]) -> None:
        if all(isinstance(each, Loss) for each in segments):
            raise InputError("holds only local losses; it needs a Pipe or an Annulus too", "line")
        shapes = [_shape(each, index) for index, each in enumerate(segments)]
        self.segments = segments
        self.first_segment = [i for i, shape in enumerate(shapes) if i == 0 or shape != shapes[i - 1]]
        if len(self.first_segment) > MOST_SECTIONS:
            raise InputError(f"has more than the limit of {MOST_SECTIONS} changes of cross-section", "line")
        lengths, rises = np.array(
            [(0, 0) if isinstance(each, Loss) else (each.length, each.rise) for each in segments]
        ).T
        self.true_vertices = np.concatenate([[0.0], np.cumsum(lengths)])
        self.length = float(self.true_vertices[-1])
        self.vertices = self.true_vertices.copy()
        for index in np.flatnonzero(lengths == 0)[::-1]:
            self.vertices[index + 1] -= _LOSS_WIDTH * self.length * lengths[index + 1 : index + 2].any()
            self.vertices[index] = self.vertices[index + 1] - _LOSS_WIDTH * self.length
        leading = np.flatnonzero(lengths)[0] + 1
        self.vertices[:leading] = _LOSS_WIDTH * self.length * np.arange(leading)
        if (spans := np.diff(self.vertices)).min() < 1e-12 * self.length:
            raise InputError("is lost in rounding beside the rest of the line", f"line.{spans.argmin()}.length")
        self.elevations = np.concatenate([[0.0], np.cumsum(rises)])
        firsts = [segments[i] for i in self.first_segment]
        conduits = [index for index, each in enumerate(firsts) if not isinstance(each, Loss)]
        self.conduit_of = np.array(conduits)[np.searchsorted(conduits[:-1], np.arange(len(firsts)))]
        self.sections = cast(list[Pipe | Annulus], [firsts[index] for index in self.conduit_of])
        self.edges = self.vertices[[*self.first_segment, -1]]
        self.lengths: Array = np.add.reduceat(lengths, self.first_segment)
        self.is_loss = self.lengths == 0
        # The pressure that each takes, over density times the square of the flow rate.
        self.losses = np.array(
            [each._coefficient / (2 * each.area**2) if isinstance(each, Loss) else 0 for each in firsts], dtype=float
        )
        self.areas = np.array([section.area for section in self.sections])
        self.diameters = np.array([section.hydraulic_diameter for section in self.sections])
        # Pressure lost per unit of wall stress.
        self.weights: Array = np.where(self.is_loss, 1.0, 4 * self.lengths / self.diameters)

    def wave_speeds(self, liquids_own: float | None) -> Array | None:
        """Of each section, if all are known. A local loss has none, and gets its neighbour's."""
        speeds = [section.wave_speed or liquids_own for section in self.sections]
        return np.array(speeds, dtype=float) if all(speeds) else None

    def true_position(self, position: float) -> float:
        near = np.abs(self.vertices - position).argmin()
        return float(self.true_vertices[near]) if position == self.vertices[near] else float(position)

    def elevation(self, position: ArrayLike) -> Array:
        return np.asarray(np.interp(np.asarray(position, dtype=float), self.vertices, self.elevations))

    def area(self, position: Array) -> Array:
        """At a change of cross-section, the area on the inlet's side."""
        return self.areas[np.searchsorted(self.edges[1:-1], position - 1e-13 * self.length)]

    def with_vertices(self, position: Array) -> Array:
        """Sorted positions, joined by the vertices that are not among them."""
        after = np.clip(np.searchsorted(position, self.vertices), 1, len(position) - 1)
        gap = np.minimum(np.abs(position[after] - self.vertices), np.abs(self.vertices - position[after - 1]))
        return np.sort(np.concatenate([position, self.vertices[gap > 1e-12 * self.length]]))
