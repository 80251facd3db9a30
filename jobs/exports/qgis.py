"""plan.qgz and the GeoPackage that it shows, written without QGIS."""

import zipfile
from pathlib import Path

from markupsafe import Markup
from pyproj import CRS, Transformer

from .day import MAIN_ROADS, Day
from .geopackage import GEOPACKAGE_FILE, write_geopackage
from .layers import centre_layer, routes_layer, stops_layer, streets_layer, unassigned_layer
from .rendering import render

_LEGIBLE_STOPS = 500  # more than these are dots until one zooms in


def write_qgis(folder: Path, day: Day) -> None:
    layers = [  # from the top of the map down
        unassigned_layer(day),
        stops_layer(day, day.rounds),
        centre_layer(day),
        routes_layer(day.rounds),
        streets_layer(day),
    ]
    crowded = day.plan.totals.visits > _LEGIBLE_STOPS
    styles = {
        layer.name: Markup(
            render(f"qgis/{layer.name}.xml", day=day, crowded=crowded, main_roads=MAIN_ROADS)
        )
        for layer in layers
    }
    documents = {name: render("qgis/style.qml", style=style) for name, style in styles.items()}
    write_geopackage(folder, layers, documents, day.credit)

    data_crs, map_crs = CRS.from_epsg(4326), CRS.from_epsg(3857)
    project = render(
        "qgis/project.qgs",
        day=day,
        layers=layers,
        styles=styles,
        source=GEOPACKAGE_FILE,
        data_crs=data_crs,
        map_crs=map_crs,
        extent=Transformer.from_crs(data_crs, map_crs, always_xy=True).transform_bounds(
            *day.bounds
        ),
    )
    with zipfile.ZipFile(folder / "plan.qgz", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("plan.qgs", project)
