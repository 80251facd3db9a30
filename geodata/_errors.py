"""What can go wrong with a map. Each message says what to try."""


class MapError(ValueError):
    """A map file or place name that cannot be used."""


class DownloadError(RuntimeError):
    """The map server gave no whole answer in time."""
