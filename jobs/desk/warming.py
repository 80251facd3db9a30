"""Loading the templates, the tables, the roads and the search before she first needs them."""

import gc

from hhc_planner import solve
from jobs.planning.requests import Requests
from jobs.storage.publishing import published_days

from .context import TEMPLATES
from .drafting import draft_of
from .shown_day import read_day
from .state import Desk
from .tables import read_tables
from .tasks import Answer, Task


def warm_up(desk: Desk) -> None:
    """Start loading in the background. An error is dropped, since a page will show it."""

    def work() -> Answer:
        config = desk.read_config()
        for name in TEMPLATES.list_templates(["html"]):
            TEMPLATES.get_template(name)
        read_tables(config)
        coming = [date for date in published_days(config.output.dir) if date >= config.today()]
        if coming and (day := read_day(config, min(coming))):
            draft = draft_of(config, day.published, Requests())
            solve(draft.day.cut.remainder, iterations=1, workers=1)
        gc.freeze()  # or each full collection walks the libraries again, while she waits
        return {}

    Task("", work)
