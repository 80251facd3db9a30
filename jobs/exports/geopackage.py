"""plan.gpkg: every layer of the day in one file, each with its default QGIS style."""

import datetime as dt
import shutil
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pyogrio.raw
import shapely
from numpy.typing import NDArray
from pyogrio.errors import DataLayerError, DataSourceError

from .layers import Layer
from .tables import column_type

GEOPACKAGE_FILE = "plan.gpkg"

_VERSION = "1.2"  # the GDAL of older QGIS releases warns of anything newer
_DTYPES: dict[type, str] = {int: "int32", float: "float64", bool: "bool", str: "object"}


def write_geopackage(
    folder: Path, layers: Sequence[Layer], styles: Mapping[str, str], credit: str
) -> None:
    """Write the layers into `folder`. `styles` holds a QML document for each layer's name."""
    # Publishing flushes the finished file, so SQLite need not wait for the disk at every step.
    pyogrio.set_gdal_config_options({"OGR_SQLITE_SYNCHRONOUS": "OFF"})
    try:
        with _path_for_gdal(folder / GEOPACKAGE_FILE) as path:
            for layer in layers:
                _write_layer(path, layer, credit)
            _write_styles(path, styles)
    except (DataSourceError, DataLayerError) as error:
        # Such as a full disk, which callers know as an OSError.
        raise OSError(f"{GEOPACKAGE_FILE} could not be written: {error}") from error


@contextmanager
def _path_for_gdal(path: Path) -> Iterator[Path]:
    """Yield a path that GDAL can write to, whose file ends up at `path`.

    pyogrio takes what precedes a `!` for an archive, so such a file is made elsewhere and copied.
    """
    if "!" not in str(path.absolute()):
        yield path.absolute()
        return
    with tempfile.TemporaryDirectory() as elsewhere:
        yield Path(elsewhere, path.name)
        shutil.copyfile(Path(elsewhere, path.name), path)


def _write_layer(path: Path, layer: Layer, credit: str) -> None:
    columns = {column: layer.table.values(column) for column in layer.table.columns}
    pyogrio.raw.write(
        path,
        geometry=shapely.to_wkb(_geometries(layer)),
        fields=list(columns),
        field_data=[_array(values, column_type(name)) for name, values in columns.items()],
        field_mask=[np.array([v is None for v in values], bool) for values in columns.values()],
        layer=layer.name,
        driver="GPKG",
        geometry_type=layer.geometry_type,
        crs="EPSG:4326",
        dataset_options={"VERSION": _VERSION},
        layer_options={"DESCRIPTION": credit},
    )


def _geometries(layer: Layer) -> Any:
    if layer.geometry_type == "LineString" and layer.coordinates:
        lines = [np.asarray(line) for line in layer.coordinates]
        line_of_point = np.repeat(np.arange(len(lines)), [len(line) for line in lines])
        return shapely.linestrings(np.concatenate(lines), indices=line_of_point)
    return np.array([None if xy is None else shapely.Point(xy) for xy in layer.coordinates], object)


def _array(values: list[Any], kind: type) -> NDArray[Any]:
    if kind is dt.datetime:
        # As text, since a GeoPackage's own date-times are UTC, and QGIS would show them so.
        return np.array([time and time.isoformat(timespec="seconds") for time in values], object)
    return np.array([kind() if value is None else value for value in values], _DTYPES[kind])


def _write_styles(path: Path, styles: Mapping[str, str]) -> None:
    """Write the table in which QGIS looks for a layer's default style."""
    blank = [""] * len(styles)
    texts = {
        "f_table_catalog": blank,
        "f_table_schema": blank,
        "f_table_name": list(styles),
        "f_geometry_column": ["geom"] * len(styles),
        "styleName": list(styles),
        "styleQML": list(styles.values()),
        **dict.fromkeys(("styleSLD", "description", "owner", "ui"), blank),
    }
    columns = {name: np.array(values, object) for name, values in texts.items()}
    columns["useAsDefault"] = np.ones(len(styles), bool)
    columns["update_time"] = np.full(len(styles), np.datetime64("NaT", "ms"))
    pyogrio.raw.write(
        path,
        geometry=None,
        fields=list(columns),
        field_data=list(columns.values()),
        layer="layer_styles",
        driver="GPKG",
    )
