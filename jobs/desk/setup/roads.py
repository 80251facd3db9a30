"""The step that gets the map, by download or from a file, and finds the homes on it."""

from flask import Blueprint, request

from hhc_planner import InputError
from jobs.config import Config
from jobs.desk.context import Context, context
from jobs.desk.settings.form import changes_of, save
from jobs.desk.settings.table import SETTINGS
from jobs.desk.tables import read_tables
from jobs.desk.tasks import Answer, go_to
from jobs.messages.catalogue import Message, message_of
from jobs.messages.errors import JobError
from jobs.travel import Place, SnappedPlaces, all_places

from .steps import step_done, step_page

routes = Blueprint("roads", __name__)

_MOST_PLACES = 2_000  # beyond this, a day needs too few of the routes for all to be worth finding


@routes.get("/setup/map")
def map_step() -> str:
    return step_page(context(), "map", "map.html")


@routes.post("/setup/map/<any(download, file):source>")
def get_map(source: str) -> Answer:
    """Get the map, and save the choice once that map has proved to hold the centre."""
    ctx, setting = context(), SETTINGS["roads.file"]
    text = request.form[setting.name].strip() if source == "file" else ""
    if source == "file" and not text:
        raise InputError(Message("desk.empty_field", field=Message(setting.code)))
    changes = changes_of(setting, text, ctx.config, ctx.config_path)
    file = ctx.config_path.absolute().parent / str(changes[setting.key]) if text else None
    config = ctx.config.changed("roads", file=file, place=None if file else ctx.config.roads.place)

    def open_map() -> Answer:
        tables = read_tables(config)
        visits = tables.patients.records if tables.patients else ()
        caregivers = tables.caregivers.records if tables.caregivers else ()
        snapped = _snap(config, all_places(config, visits, caregivers))
        save(ctx, changes)
        return ctx.start(ctx.say("setup.finding_routes"), lambda: _find_routes(ctx, snapped))

    return ctx.start(ctx.say(f"setup.getting_map_{source}"), open_map)


def _snap(config: Config, places: list[Place]) -> SnappedPlaces:
    """Open the map. A failed download gets advice for this page, and not about the config."""
    try:
        return SnappedPlaces.open(config, places)
    except JobError as error:
        said = message_of(error)
        if isinstance(said, Message) and said.code == "travel.download_failed":
            raise JobError(Message("setup.download_failed", why=said.values["why"])) from error
        raise


def _find_routes(ctx: Context, snapped: SnappedPlaces) -> Answer:
    """Put the travel times in the cache for her first plan, and say what is off the map."""
    if len(snapped.places) <= _MOST_PLACES:
        snapped.seconds()
    doubts = list(map(ctx.say.text, snapped.about_the_map()))
    if off := list(snapped.off_the_map().values()):
        doubts.append(ctx.say("setup.off_the_map", count=len(off), first=off[0]))
    text = " ".join([ctx.say("setup.map_ready"), *doubts])
    return go_to(step_done(ctx, "map")["go"], text, "warning" if doubts else "success")
