"""The stations of a path that is given by its points."""

import numpy as np
from numpy.typing import NDArray

from flowcore._base.constants import Array
from flowcore._base.errors import InputError
from flowcore.readers.tabular.tables import Options

_DOWN = np.array([0.0, 0.0, 1.0])
_CORNER = 1e-4  # of the shorter of two chords, over which a path of straight lines turns


def _unit(vectors: Array) -> Array:
    return np.asarray(vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-300))


def _mirrored(direction: Array, chord: Array) -> Array:
    """The direction at the other end of a circular arc."""
    return np.asarray(2 * (direction @ chord) * chord - direction)


def _arc_by_arc(start: Array, chords: Array) -> Array:
    """Exact for points that came from minimum curvature, but it zigzags through any others."""
    found = [start]
    for chord in chords:
        found.append(_mirrored(found[-1], chord))
    return np.array(found)


def _on_circles(chords: Array, lengths: Array) -> Array:
    """The direction at each point of the circle through it and its neighbours."""
    inner = _unit(chords[:-1] * lengths[1:, None] + chords[1:] * lengths[:-1, None])
    if not len(inner):
        return np.repeat(chords, 2, axis=0)
    return np.vstack([_mirrored(inner[0], chords[0]), inner, _mirrored(inner[-1], chords[-1])])


def _bends(directions: Array) -> Array:
    return np.asarray(2 * np.arcsin(np.minimum(np.linalg.norm(np.diff(directions, axis=0), axis=1) / 2, 1)))


def _smooth(chords: Array, lengths: Array, steps: Array | None) -> tuple[Array, Array] | None:
    """The directions and arcs of the least bent path that keeps to the points."""
    circles = _on_circles(chords, lengths)
    tried = [circles, *(_arc_by_arc(start, chords) for start in (_DOWN, chords[0], circles[0]))]
    for directions in sorted(tried, key=lambda each: _bends(each).sum()):
        bends = _bends(directions)
        shortening = np.sinc(bends / (2 * np.pi))
        arcs = lengths / shortening if steps is None else steps
        ways = (arcs * shortening)[:, None] * _unit(directions[1:] + directions[:-1])
        misfit = np.abs(np.cumsum(ways - lengths[:, None] * chords, axis=0)).max()
        if misfit < 0.05 + 5e-5 * arcs.sum() and bends.sum() <= 2 * _bends(circles).sum() and bends.max() < 2:
            return directions, arcs
    return None


def _cornered(chords: Array, steps: Array) -> tuple[NDArray[np.intp], Array, Array]:
    """Straight lines, with a station just before and just after each corner: the point, direction and depth of each."""
    count = len(steps)
    points = np.repeat(np.arange(count + 1), 2)[1:-1]
    margin = np.repeat(_CORNER * np.minimum(steps[1:], steps[:-1]), 2) * np.tile([-1, 1], count - 1)
    return points, np.repeat(chords, 2, axis=0), np.append(0, np.cumsum(steps))[points] + np.pad(margin, 1)


def stations_through(
    points: Array, depth: Array | None, places: list[str], options: Options
) -> tuple[list[str], Array]:
    """The places and the values of stations. `points` has rows of north, east and down; `depth` is measured."""
    if (lacking := np.isnan(points).any(axis=1) | np.isnan(0.0 if depth is None else depth)).any():
        raise InputError(f"{places[lacking.argmax()]}: a coordinate or the measured_depth is missing")
    kept = np.flatnonzero(np.append(True, np.diff(points, axis=0).any(axis=1)))
    points, places = points[kept], [places[i] for i in kept]
    if len(points) < 2:
        raise InputError(f"{places[0]}: a path needs two different positions")
    chords, lengths = _unit(np.diff(points, axis=0)), np.linalg.norm(np.diff(points, axis=0), axis=1)
    steps = None if depth is None else np.diff(depth[kept])
    if steps is not None and (odd := (lengths > 1.02 * steps + 0.2) | (lengths < 0.6 * steps - 0.2)).any():
        index = odd.argmax()
        raise InputError(
            f"{places[index + 1]}: lies {lengths[index]:.6g} m from the point before, but {steps[index]:.6g} m along "
            "the hole; check the units"
        )
    if smooth := _smooth(chords, lengths, steps):
        chosen: NDArray[np.intp] = np.arange(len(points))
        directions, along = smooth[0], np.append(0, np.cumsum(smooth[1]))
    else:
        chosen, directions, along = _cornered(chords, lengths if steps is None else steps)
    if depth is None and along[-1] > 1.01 * lengths.sum():
        options.note(
            "sparse",
            f"{places[-1]}: the points are far apart. Along arcs the hole is {along[-1]:.6g} m long, which was used, "
            f"and along straight lines {lengths.sum():.6g} m. Add points or a column of measured depths.",
        )
    north, east, down = np.round(directions, 12).T
    top = max(points[0, 2], 0.0) if depth is None else depth[0]
    values = [top + along, np.arctan2(np.hypot(north, east), down), np.arctan2(east + 0.0, north + 0.0) % (2 * np.pi)]
    return [places[i] for i in chosen], np.array([*values, points[chosen, 2]])
