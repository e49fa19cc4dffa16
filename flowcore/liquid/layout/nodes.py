"""A line as the kernel's sections and nodes, and the stations at which it has output."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from flowcore._base.constants import Array, Indices
from flowcore._kernels.liquid.layout import Layout, Sections, Side
from flowcore.conduits.line import Line
from flowcore.liquid.layout.grid import Grid


def _edges(line: Line) -> Indices:
    return np.arange(len(line.sections))[:, None] + np.array([0, 1])


def lattice_layout(grid: Grid, rho_c: Array) -> Layout:
    """A node lies between each two sections that have cells. The inlet is the first port, and the outlet the second."""
    line, meshed = grid.line, np.flatnonzero(grid.pairs).tolist()
    nodes = [
        [Side(range(meshed[0] + 1), -1)],
        *([Side(range(before, after), 1), Side([after], -1)] for before, after in pairwise(meshed)),
        [Side(range(meshed[-1], len(line.sections)), 1)],
    ]
    sections = Sections(grid.pairs, grid.weights, rho_c * grid.impedance_scale / line.areas, _edges(line))
    return Layout(sections, nodes, ports=(0, len(meshed)))


def column_layout(line: Line) -> Layout:
    count = len(line.sections)
    sections = Sections(np.zeros(count, dtype=np.intp), line.weights, np.ones(count), _edges(line))
    return Layout(sections, [[Side(range(count), 1)]], ports=(0,))


class Stations(NamedTuple):
    """In order along the line. `rows` are the kernel's; `end_members` are the outermost that are no local loss."""

    position: Array
    rows: Indices
    end_members: Indices


def stations_of(line: Line, layout: Layout, grid: Grid | None) -> Stations:
    """The edges, and the even grid points between them."""
    edge = np.arange(len(line.edges))
    node = np.append(0, np.cumsum(layout.sections.pairs > 0))  # in a line, a member's number is its section's plus this
    before, after = (
        line.conduit_of[section] + node for section in (np.maximum(edge - 1, 0), np.minimum(edge, edge[-2]))
    )
    position, rows = line.edges, np.column_stack([edge, layout.member_point[before], layout.member_point[after]])
    if grid:
        inner = grid.inner_points
        position = np.append(position, grid.even_positions[inner])
        order = np.argsort(position, kind="stable")
        position, rows = position[order], np.concatenate([rows, np.column_stack([0 * inner - 1, inner, inner])])[order]
    return Stations(position, rows, after[[0, -1]])
