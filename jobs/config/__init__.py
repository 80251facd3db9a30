"""config.toml: its sections, reading it and changing it.

A path goes into `load_config`, and a validated `Config` comes out, or else an `InputError` that
names each mistake's line and fix. Begin with `schema`, which lists the sections. `mistakes` words
the errors, and `editing` changes keys for the desk.
"""

from .loading import load_config
from .schema import Config

__all__ = ["Config", "load_config"]
