"""Reading config.toml."""

import tomllib
from pathlib import Path

from pydantic import ValidationError

from hhc_planner import InputError

from .schema import Config


def load_config(path: Path) -> Config:
    # Absent sections are validated too, so that their default paths lie beside the config.
    sections = {name: {} for name, field in Config.model_fields.items() if field.is_required()}
    try:
        values = sections | tomllib.loads(path.read_text(encoding="utf-8-sig"))
        return Config.model_validate(values, context={"folder": path.absolute().parent})
    except (OSError, tomllib.TOMLDecodeError, ValidationError) as error:
        raise InputError(f"{path}: {error}") from error
