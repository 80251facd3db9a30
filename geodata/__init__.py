"""Roads and the drives along them. This package knows nothing of patients.

A `MapSource`, a vehicle's `Profile` and some points go in. Out come a `Matrix` of the seconds and
metres between the points, and the line of each route. Maps and matrices are kept in a `Cache`.

Begin with `_roads.Roads`. It gets a map (`_maps`), makes a graph of it for the vehicle
(`_building`), puts the points on that (`_snapping`), and finds the routes (`_routing`).
"""

from ._cache import Cache
from ._errors import DownloadError, Fault, MapError
from ._loaded_network import Street
from ._map_source import MapInfo, MapSource
from ._matrix import Matrix, Route
from ._profile import ROAD_CLASSES, Profile
from ._roads import Roads
from ._schematic import write_schematic_city
from ._sphere import distance_m

__all__ = [
    "ROAD_CLASSES",
    "Cache",
    "DownloadError",
    "Fault",
    "MapError",
    "MapInfo",
    "MapSource",
    "Matrix",
    "Profile",
    "Roads",
    "Route",
    "Street",
    "distance_m",
    "write_schematic_city",
]
