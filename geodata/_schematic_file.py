"""The demo's invented streets as an OpenStreetMap file."""

from collections import Counter
from pathlib import Path
from xml.etree import ElementTree

import numpy as np

from ._schematic import schematic_roads
from ._sphere import metres_per_degree

GENERATOR = "hhc-planner schematic city"  # in the file's header, where the reader looks for it

_MIDDLE = (98.9853, 18.7883)
_SIGNALLED = ("trunk", "primary", "secondary")  # where two of these cross


def write_schematic_city(path: Path) -> None:
    """Write the demo's invented streets as an .osm file, which is marked as schematic."""
    ways = schematic_roads()
    points = sorted({point for way in ways for point in way.line.coords})
    ids = {point: number for number, point in enumerate(points, start=1)}
    main_ends = Counter(
        way.line.coords[end] for way in ways for end in (0, -1) if way.tags["highway"] in _SIGNALLED
    )
    positions = np.add(_MIDDLE, np.array(points) / metres_per_degree(_MIDDLE[1]))
    # Not with osmium, which on Windows cannot write to a path with Thai letters.
    root = ElementTree.Element("osm", version="0.6", generator=GENERATOR)
    for (point, number), (lon, lat) in zip(ids.items(), positions, strict=True):
        node = ElementTree.SubElement(
            root, "node", id=str(number), lat=f"{lat:.7f}", lon=f"{lon:.7f}"
        )
        if main_ends[point] > 3:
            ElementTree.SubElement(node, "tag", k="highway", v="traffic_signals")
    for number, road in enumerate(ways, start=1):
        way = ElementTree.SubElement(root, "way", id=str(number))
        for point in road.line.coords:
            ElementTree.SubElement(way, "nd", ref=str(ids[point]))
        for key, value in road.tags.items():
            ElementTree.SubElement(way, "tag", k=key, v=value)
    ElementTree.indent(root)
    _save(ElementTree.tostring(root, encoding="utf-8", xml_declaration=True), Path(path))


def _save(xml: bytes, path: Path) -> None:
    if path.suffix == ".osm":
        path.write_bytes(xml)
        return
    import osmium

    items = osmium.FileProcessor(osmium.io.FileBuffer(xml, "osm"))
    with osmium.SimpleWriter(path, header=items.header, overwrite=True) as writer:
        for item in items:
            writer.add(item)
