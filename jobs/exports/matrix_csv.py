"""A matrix as a CSV file that `[travel] matrix_file` reads back."""

import csv
import os
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from jobs.travel import Place, labels_of

from .csvs import as_text


def write_matrix(path: Path, places: Sequence[Place], values: NDArray[np.float64]) -> None:
    """Write whole numbers, and leave NaN blank. An older file stays until the new one is whole."""
    labels = [str(as_text(label)) for label in labels_of(places)]
    # Excel needs the mark to read Thai; a script is better off without it.
    encoding = "utf-8" if all(map(str.isascii, labels)) else "utf-8-sig"
    unfinished = path.with_name(f".{path.name}.{os.getpid()}.tmp")
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        with unfinished.open("w", encoding=encoding, newline="") as file:
            writer = csv.writer(file, lineterminator="\n")
            writer.writerow(["id", *labels])
            for label, row in zip(labels, values, strict=True):
                cells = np.rint(np.nan_to_num(row)).astype(np.int64).astype(object)
                cells[np.isnan(row)] = ""
                writer.writerow([label, *cells])
        unfinished.replace(path)
    finally:
        unfinished.unlink(missing_ok=True)
