"""The geometry of segments in series."""

from collections.abc import Sequence
from typing import Annotated

import numpy as np
from numpy.typing import ArrayLike

from flowcore._base.constants import Array
from flowcore._base.errors import InputError
from flowcore._base.parameters import Choice, Each
from flowcore.conduits.shapes import Annulus, Pipe

MOST_SEGMENTS = 100_000
MOST_SECTIONS = 2000

Segments = Annotated[tuple[Pipe | Annulus, ...], Each(Choice(), MOST_SEGMENTS)]


class Line:
    """Neighbouring segments with one cross-section merge into a section: they differ only in elevation.

    `vertices` bound the segments, and `edges` the sections.
    """

    def __init__(self, segments: Sequence[Pipe | Annulus]) -> None:
        for index, segment in enumerate(segments):
            if isinstance(segment, Annulus) and segment.eccentricity:
                raise InputError(
                    f"got {segment.eccentricity:g}; this problem takes only a concentric annulus, so set it to 0",
                    f"line.{index}.eccentricity",
                )
        shapes = [(type(each), each.area, each.hydraulic_diameter, each.roughness) for each in segments]
        self.first_segment = [i for i, shape in enumerate(shapes) if i == 0 or shape != shapes[i - 1]]
        if len(self.first_segment) > MOST_SECTIONS:
            raise InputError(f"has more than the limit of {MOST_SECTIONS} changes of cross-section", "line")
        lengths = np.array([segment.length for segment in segments])
        self.vertices = np.concatenate([[0.0], np.cumsum(lengths)])
        self.length = float(self.vertices[-1])
        if lengths.min() < 1e-12 * self.length:
            raise InputError("is lost in rounding beside the rest of the line", f"line.{lengths.argmin()}.length")
        self.elevations = np.concatenate([[0.0], np.cumsum([segment.rise for segment in segments])])
        self.sections = [segments[i] for i in self.first_segment]
        self.edges = self.vertices[[*self.first_segment, -1]]
        self.lengths: Array = np.add.reduceat(lengths, self.first_segment)
        self.areas = np.array([section.area for section in self.sections])
        self.diameters = np.array([section.hydraulic_diameter for section in self.sections])
        self.weights: Array = 4 * self.lengths / self.diameters  # pressure lost per unit of wall stress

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
