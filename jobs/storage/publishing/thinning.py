"""Making old days and earlier revisions small, in steps that a kill at any moment cannot spoil.

Only files that are still as we wrote them are touched, and never a published day's plan.json.
"""

import json
import os
import shutil
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

from jobs.storage.layout import STREETS_FOLDER
from jobs.storage.plan_file import PLAN_FILE

from .disk import replace_file
from .manifest import (
    MANIFEST_FILE,
    SPARE_FILE,
    DayManifest,
    digest,
    read_manifest,
    remove_our_files,
)
from .streets import SharedStreets

_GEOPACKAGE, _PROJECT, _REPORT = "plan.gpkg", "plan.qgz", "report.html"


def share_streets(folder: Path, out_dir: Path, scratch: Path) -> None:
    """Move the streets of a day or a revision to the shared folder. Drafts go in `scratch`."""
    manifest = read_manifest(folder)
    if manifest is None or manifest.thinned or any(folder.glob(f"{_GEOPACKAGE}-*")):
        return  # A journal beside the GeoPackage means that QGIS has it open.
    write = partial(replace_file, scratch=scratch)
    thinned = {}
    if roads := _kind_of_map(folder, manifest):
        streets = SharedStreets(out_dir, roads, write)
        thinned = {
            name: thin((folder / name).read_bytes())
            for name, thin in _steps(folder, manifest, streets).items()
        }
    if thinned:
        if folder.parent != out_dir:
            _mirror((out_dir / STREETS_FOLDER).glob(f"{roads}*"), folder.parent, scratch)
        # Whichever form a kill leaves a file in, the manifest must know it for ours.
        forms = {name: digest(content) for name, content in thinned.items()}
        manifest = manifest.with_forms(folder, forms)
        write(folder / MANIFEST_FILE, manifest.encoded())
    for name, content in thinned.items():
        write(folder / name, content)
    write(folder / MANIFEST_FILE, manifest.model_copy(update={"thinned": True}).encoded())


def reduce_to_record(revision: Path) -> None:
    """Remove all of a revision but its compressed plan.json, which is all that we read of it."""
    manifest = read_manifest(revision)
    if manifest and (revision / PLAN_FILE).exists():
        record = SPARE_FILE if manifest.is_ours(revision, SPARE_FILE) else PLAN_FILE
        remove_our_files(revision, but=record)


def remove_mirror(revisions_dir: Path) -> None:
    """Remove the copy of the shared streets that lies beside a day's revisions."""
    shutil.rmtree(revisions_dir / STREETS_FOLDER, ignore_errors=True)


def _kind_of_map(folder: Path, manifest: DayManifest) -> str | None:
    """The `roads` of the day's plan, or None if it has no streets that we could share."""
    if not manifest.is_ours(folder, PLAN_FILE) or _GEOPACKAGE not in manifest.files:
        return None
    roads: str = json.loads((folder / PLAN_FILE).read_bytes())["roads"]
    return None if roads == "none" else roads


def _steps(
    folder: Path, manifest: DayManifest, streets: SharedStreets
) -> dict[str, Callable[[bytes], bytes]]:
    """By file name, the function that thins it.

    They are in order, so that the project is pointed at the shared streets before its own go.
    """
    steps: dict[str, Callable[[bytes], bytes]] = {}
    projects = [path.name for path in folder.glob("*.qg[sz]")]
    # A project that a user has saved would be left without streets.
    if projects == [_PROJECT] and all(manifest.is_ours(folder, n) for n in (_PROJECT, _GEOPACKAGE)):
        steps = {_PROJECT: streets.point_project_here, _GEOPACKAGE: streets.take_from_geopackage}
    if manifest.is_ours(folder, _REPORT):
        steps[_REPORT] = streets.take_from_report
    return steps


def _mirror(shared: Iterable[Path], revisions_dir: Path, scratch: Path) -> None:
    """Link the shared streets beside a day's revisions.

    A revision looks in `../streets`, which must work both there and if it is copied back to its
    day.
    """
    (revisions_dir / STREETS_FOLDER).mkdir(exist_ok=True)
    for source in shared:
        target, draft = revisions_dir / STREETS_FOLDER / source.name, scratch / source.name
        if not (target.exists() and target.samefile(source)):
            try:
                os.link(source, draft)
            except OSError:  # Not every disk has hard links.
                shutil.copyfile(source, draft)
            draft.replace(target)
