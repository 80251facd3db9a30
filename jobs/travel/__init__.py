"""Travel times between a day's places, from the roads, from a matrix file, or from both.

A config and a list of places go in. A `Travel` comes out, with the seconds between the places for
each vehicle, the places that cannot be reached, the lines to draw, and warnings. `geodata` does the
routing; this package applies the config to it and words its faults for a coordinator.

Begin with `loading.load_travel`.
"""

from geodata import Street

from .loading import Leg, Travel, load_travel
from .maps import backing_off
from .matrix_file import labels_of
from .places import Place, all_places
from .plausibility import about_roads
from .snapping import SnappedPlaces
from .times import NO_WAY_S

__all__ = [
    "NO_WAY_S",
    "Leg",
    "Place",
    "SnappedPlaces",
    "Street",
    "Travel",
    "about_roads",
    "all_places",
    "backing_off",
    "labels_of",
    "load_travel",
]
