"""Roads: map sources, vehicle profiles, snapping, travel matrices and leg geometry."""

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
