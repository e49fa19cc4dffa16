"""Sections and the nodes that join them, packed as the kernels read them.

The cells of all sections lie end to end in an even and an odd row. Odd grid point k joins even cell k and odd cell k,
and even grid point k joins odd cell k - 1 and even cell k. An even point between two sections is a seam, which no
sweep moves: there the sections end in nodes.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

EVEN, ODD = 0, 1
BLOCK = 8  # grid points; rows are padded to whole blocks, which suit every width of vector
_LEAST_UNIFORM = 16  # grid points

Array = NDArray[np.float64]
Indices = NDArray[np.intp]


def padded(count: int) -> int:
    return -(-count // BLOCK) * BLOCK


def row_length(least: int) -> int:
    """Such that no nearby rows start at one offset in a 4 KiB page, where a processor would take a load from one for
    dependent on a store to the other.
    """
    return least + (88 - least) % 512 if least > 64 else padded(least)


def aligned_rows(rows: int, least_length: int) -> Array:
    """Zeros, each row starting on a cache line."""
    length = row_length(least_length)
    block = np.zeros(rows * length + BLOCK)
    skip = -block.__array_interface__["data"][0] % 64 // 8
    return block[skip : skip + rows * length].reshape(rows, length)


class PointRows(NamedTuple):
    """By grid point of one parity. The largest `peak_jump` within a section is that section's."""

    highest: Array
    lowest: Array
    high_time: Array
    low_time: Array
    jump: Array
    peak_jump: Array


class EdgeRows(NamedTuple):
    pressure: Array
    flow: Array
    peak_flow: Array
    highest: Array
    lowest: Array
    high_time: Array
    low_time: Array


class CavityRows(NamedTuple):
    floor: Array
    volume: Array
    largest: Array


class Side(NamedTuple):
    """Sections in series that meet a node, in the order of their own direction. That points to the node if `toward`
    is 1, and away if it is -1. The one furthest from the node has cells, and the others have none.
    """

    sections: Sequence[int]
    toward: int

    @property
    def meshed(self) -> int:
        return self.sections[0 if self.toward > 0 else -1]


@dataclass(frozen=True)
class Sections:
    """`weight` is that of half a cell, or of the whole length where there are no cells. `edges` holds the numbers
    under which the pressure and the flow rate at each section's start and end are kept.
    """

    pairs: Indices
    weight: Array
    impedance: Array
    edges: Indices


class Layout:
    """A member is a section's part in one side. `ports` are the nodes that have a boundary."""

    def __init__(self, sections: Sections, nodes: Sequence[Sequence[Side]], ports: Sequence[int]) -> None:
        self.sections, self.nodes, self.ports = sections, nodes, ports
        self.start = np.zeros(len(sections.pairs) + 1, dtype=np.intp)
        np.cumsum(sections.pairs, out=self.start[1:])
        self.pairs, self.width = int(self.start[-1]), padded(int(self.start[-1]))
        self.cell_row = row_length(self.width + 2 * BLOCK)
        self.section_of_pair = np.repeat(np.arange(len(sections.pairs)), sections.pairs)
        members = [(section, side) for node in nodes for side in node for section in side.sections]
        self.member_section = np.array([section for section, _ in members], dtype=np.intp)
        # A wall that has a memory keeps it by grid point. A member uses the seam at its start, or a point past all cells.
        at_seam = np.array([side.toward < 0 and section == side.meshed for section, side in members])
        self.member_point = np.where(at_seam, self.start[self.member_section], self.pairs - 1 + np.cumsum(~at_seam))
        self.section_of_point = np.concatenate([self.section_of_pair, self.member_section[~at_seam]])
        self.plain_nodes = [
            index
            for index, node in enumerate(nodes)
            if index not in ports and len(node) > 1 and all(len(side.sections) == 1 for side in node)
        ]

    def by_point(self, values: NDArray[Any], parity: int, inert: float) -> NDArray[Any]:
        """Each swept grid point's value from its section's, and `inert` at the seams and in the padding."""
        row = np.full(self.width, inert, dtype=values.dtype)
        row[: self.pairs] = values[self.section_of_pair]
        if parity == EVEN:
            row[self.start[self.start < self.pairs]] = inert
        return row

    def swept(self, parity: int) -> NDArray[Any]:
        return self.by_point(np.ones(len(self.start), dtype=bool), parity, False)

    def stretches(self, parity: int) -> list[tuple[int, int, bool]]:
        """Runs of blocks: their first point, their stop, and whether all their points are within one section."""
        found, done = [], 0
        for start, stop in pairwise(self.start.tolist()):
            first, last = padded(start + (parity == EVEN)), stop // BLOCK * BLOCK
            if last - first >= _LEAST_UNIFORM:
                found += [(done, first, False), (first, last, True)]
                done = last
        return [each for each in [*found, (done, self.width, False)] if each[0] < each[1]]

    def last_cell(self, side: Side) -> int:
        """Where the wave that reaches the node lies in the two rows of cells, each with a block before and after it."""
        if side.toward > 0:
            return int(self.cell_row + BLOCK + self.start[side.meshed + 1] - 1)
        return int(BLOCK + self.start[side.meshed])

    def node_edge(self, side: Side) -> int:
        return int(
            self.sections.edges[side.sections[-1], 1] if side.toward > 0 else self.sections.edges[side.sections[0], 0]
        )
