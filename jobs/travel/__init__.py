"""Travel times between a day's places, from the roads, from a matrix file, or from both."""

from geodata import Street

from .loading import Leg, Travel, load_travel
from .places import Place

__all__ = ["Leg", "Place", "Street", "Travel", "load_travel"]
