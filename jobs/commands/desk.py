"""`hhc-planner desk`."""

import signal
import time
import webbrowser
from contextlib import suppress
from pathlib import Path
from threading import Thread

from hhc_planner import InputError
from jobs.desk.server import serving
from jobs.desk.state import Desk
from jobs.desk.warming import warm_up
from jobs.messages.catalogue import Message
from jobs.messages.console import say
from jobs.messages.errors import Exit
from jobs.storage.publishing import published_days

from . import nightly
from .flags import configured

_LOOK_EVERY_S = 10


def run(
    config_path: Path,
    out: Path | None,
    port: int,
    opens_browser: bool,
    with_nightly: bool,
    after_first_plan: bool,
) -> Exit:
    if out and with_nightly:
        raise InputError("--nightly publishes in [output] dir. Set that, and leave out --out.")
    if after_first_plan and not with_nightly:
        raise InputError("--after-first-plan says when the nightly job begins. Add --nightly.")
    desk = Desk(lambda: configured(config_path, out))
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt), serving(desk, port) as address:
        print(address, flush=True)
        say(Message("desk.running").in_language(desk.language))
        warm_up(desk)
        if opens_browser:  # some browsers return only when they are closed
            Thread(target=webbrowser.open, args=[address], daemon=True).start()
        if after_first_plan:
            wait_for_first_planned_day(desk)
        if with_nightly:
            return nightly.run([config_path], once=False)
        while True:
            time.sleep(3600)
    return Exit.DONE


def wait_for_first_planned_day(desk: Desk) -> None:
    """A planned visit counts as made, so only the centre can say when it begins to follow plans."""
    if not _has_begun(desk):
        say(Message("desk.waiting_for_first_plan").in_language(desk.language))
    while not _has_begun(desk):
        time.sleep(_LOOK_EVERY_S)


def _has_begun(desk: Desk) -> bool:
    try:
        config = desk.read_config()
        return any(day <= config.today() for day in published_days(config.output.dir))
    except (InputError, OSError):  # the pages say what is wrong
        return False
