"""`hhc-planner desk`: serve the coordinator's pages until stopped, and perhaps plan each night."""

import os
import signal
import time
import webbrowser
from contextlib import ExitStack, suppress
from pathlib import Path
from threading import Thread

from hhc_planner import InputError
from jobs.desk.server import serving
from jobs.desk.setup.steps import unfinished_step
from jobs.desk.state import Desk
from jobs.desk.warm_up import compiling_meanwhile, warm_up
from jobs.messages.catalogue import Message
from jobs.messages.console import say
from jobs.messages.errors import Exit
from jobs.storage.publishing import published_days

from . import nightly

_USUAL_CONFIG = Path("config.toml")
_LOOK_EVERY_S = 10


def run(
    config_path: Path | None,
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
    desk = Desk(config_path or _config_at_hand(out))
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt), serving(desk, port) as address, ExitStack() as meanwhile:
        if desk.config_path is None or unfinished_step(desk):
            desk.compiling = meanwhile.enter_context(compiling_meanwhile())
        print(address, flush=True)
        say(Message("desk.running").in_language(desk.language))
        warm_up(desk)
        if opens_browser:  # some browsers return only when they are closed
            Thread(target=webbrowser.open, args=[address], daemon=True).start()
        if with_nightly or desk.chooses_centre:
            return _plan_each_night(desk, after_first_plan or desk.chooses_centre)
        while True:
            time.sleep(3600)
    return Exit.DONE


def _config_at_hand(out: Path | None) -> Path | None:
    """The config in this folder, or None if there is no sign of one and the desk is to choose."""
    is_meant = out or os.path.lexists(_USUAL_CONFIG) or Path(f"{_USUAL_CONFIG}.txt").exists()
    return _USUAL_CONFIG if is_meant else None


def _plan_each_night(desk: Desk, after_first_plan: bool) -> Exit:
    """Run the nightly job for whichever centre is open, until a signal says stop."""
    while True:
        if after_first_plan:
            wait_for_first_planned_day(desk)
        closed = desk.centre_closed
        exit_code = nightly.run([desk.require_centre()], once=False, stop=closed)
        if desk.centre_closed is closed:
            return exit_code


def wait_for_first_planned_day(desk: Desk) -> None:
    """Wait until the day of the centre's first plan has come.

    A planned visit counts as made, so we must not plan a day before the centre follows the plans.
    """
    if not _first_day_has_come(desk):
        say(Message("desk.waiting_for_first_plan").in_language(desk.language))
    while not _first_day_has_come(desk):
        time.sleep(_LOOK_EVERY_S)


def _first_day_has_come(desk: Desk) -> bool:
    try:
        config = desk.read_config()
        return not desk.is_demo and any(
            day <= config.today() for day in published_days(config.output.dir)
        )
    except (InputError, OSError):  # the pages say what is wrong
        return False
