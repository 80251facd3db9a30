"""config.toml: its sections, and reading it."""

from .loading import load_config
from .schema import Config

__all__ = ["Config", "load_config"]
