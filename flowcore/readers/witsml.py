"""The trajectories of WITSML 1.3 to 2.1."""

import math
import re
from collections import Counter
from collections.abc import Iterator
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np

from flowcore._base.errors import InputError
from flowcore._base.files import PathLike
from flowcore.readers.stations import FIELDS, Stations
from flowcore.readers.tabular.tables import Options

_TAGS = dict(zip(FIELDS, ("md", "incl", "azi", "tvd"), strict=True))


def _children(element: Element) -> Iterator[tuple[str, Element]]:
    return ((child.tag.rpartition("}")[2].casefold(), child) for child in element)


def _text(element: Element | None, *tags: str) -> str:
    """Of the descendant at the end of a path of tags."""
    for tag in tags:
        element = None if element is None else dict(_children(element)).get(tag)
    return "" if element is None else (element.text or "").strip()


def _measure(element: Element | None, name: str, options: Options, place: str) -> float:
    if element is not None and not _text(element):  # from 2.1 on, a depth holds its value beside its datum
        element = next((child for tag, child in _children(element) if tag.endswith("depth")), None)
    if element is None or not _text(element):
        return math.nan
    if not (size := options.sizes.get(name) or options.kinds[name].size_of(element.get("uom", ""))):
        raise InputError(f"{place}: cannot tell the unit {element.get('uom', '')!r} of the {name}; give `units`")
    try:
        return size * float(_text(element))
    except ValueError:
        raise InputError(f"{place}: cannot read {element.text!r:.60} as a number") from None


def _datum(depth: Element | None) -> str:
    if depth is None:
        return ""
    return (depth.get("datum") or _text(depth, "datum", "uuid") or _text(depth, "datum", "title")).casefold()


def _stations(path: PathLike, trajectory: Element, name: str, options: Options) -> Stations | None:
    listed = [dict(_children(each)) for tag, each in _children(trajectory) if tag == "trajectorystation"]
    kept = [
        (f"{path}, station {number}", station)
        for number, station in enumerate(listed, 1)
        if _text(station.get("statustrajstation")) != "rejected"
    ]
    if not kept:
        return None
    rows = np.array(
        [[_measure(each.get(tag), key, options, place) for key, tag in _TAGS.items()] for place, each in kept]
    )
    order = np.argsort(rows[:, 0], kind="stable")  # WITSML sets no order
    first = kept[order[0]][1]
    same_datum = _datum(first.get("tvd")) in ("", _datum(first.get("md")))
    return Stations(name, [kept[i][0] for i in order], rows[order].T, same_datum)


def _told_apart(found: list[tuple[Stations, Element]]) -> list[Stations]:
    """A name is only a label. One that repeats gets its wellbore, its well or else a number."""
    names = [stations.name for stations, _ in found]
    for tags in (("namewellbore",), ("wellbore", "title"), ("namewell",), ()):
        extras = [_text(each, *tags) if tags else str(number) for number, (_, each) in enumerate(found, 1)]
        counts, pairs = Counter(names), Counter(zip(names, extras, strict=True))
        names = [
            f"{name} ({extra})" if extra and pairs[name, extra] < counts[name] else name
            for name, extra in zip(names, extras, strict=True)
        ]
    return [stations._replace(name=name) for (stations, _), name in zip(found, names, strict=True)]


def trajectories_in(path: PathLike, text: str, options: Options) -> list[Stations]:
    if re.search(r"<!(DOCTYPE|ENTITY)", text, re.IGNORECASE):
        raise InputError(f"{path} declares a document type or entities, which WITSML has no use for; remove them")
    try:
        root = ElementTree.fromstring(text.strip())
    except (ElementTree.ParseError, ValueError) as error:
        raise InputError(f"{path} is not valid XML: {error}") from None
    found: list[tuple[Stations, Element]] = []
    for parent in root.iter():
        name = _text(parent, "name") or _text(parent, "citation", "title") or f"trajectory {len(found) + 1}"
        if stations := _stations(path, parent, name, options):
            found.append((stations, parent))
    if not found:
        raise InputError(f"{path} is XML without a trajectoryStation; give a WITSML trajectory")
    return _told_apart(found)
