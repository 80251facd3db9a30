"""The desk as a web application: its routes, its assets, and what it does with an error."""

import datetime as dt
import traceback
from contextlib import suppress
from functools import cache

from flask import Flask, Response, abort, jsonify, make_response, request
from werkzeug.exceptions import HTTPException
from werkzeug.routing import BaseConverter, ValidationError

from hhc_planner import InputError, InvalidPlanError
from jobs.messages import console
from jobs.messages.catalogue import message_of
from jobs.messages.errors import JobError
from jobs.messages.wording import Wording

from . import (
    across_days,
    add_visit,
    calendars,
    caregiver_pages,
    catching_up,
    chosen_visits,
    day_changes,
    day_forms,
    day_page,
    file_browser,
    month_page,
    patient_pages,
    place_home,
    setup,
    stopping,
    tables_page,
    telling,
    unplanned_day,
    week_page,
)
from .context import TEMPLATES, bare_context, context, current_desk, day_path
from .guards import Guards
from .phones import answers, day_part, pairing_page
from .settings import page as settings_page
from .shown_day import StaleDayError
from .state import Desk
from .tasks import Answer, go_to
from .wording import event_in_words

_SCRIPTS = ("desk.js", "day.js", "settings.js", "advice.js", "phones.js", "week.js", "place.js")
_ASSETS = dict.fromkeys(("desk.css", "sheets.css"), "text/css") | dict.fromkeys(
    _SCRIPTS, "text/javascript"
)

TEMPLATES.globals.update(calendars.TEMPLATE_GLOBALS, event_in_words=event_in_words)


def create_app(desk: Desk, guards: Guards) -> Flask:
    app = Flask(__name__, static_folder=None)
    app.extensions["desk"] = desk
    app.url_map.converters["date"] = _DateConverter
    guards.protect(app)
    tabs = (day_page, week_page, month_page, patient_pages, tables_page, settings_page)
    of_a_day = (day_forms, day_changes, add_visit, telling, unplanned_day, catching_up, calendars)
    of_any_day = (across_days, chosen_visits, caregiver_pages, place_home)
    of_phones = (pairing_page, day_part, answers)
    for module in (*tabs, *of_a_day, *of_any_day, *of_phones, stopping, setup, file_browser):
        app.register_blueprint(module.routes)
    app.add_url_rule("/tasks/<token>", view_func=_task)
    for name in _ASSETS:
        app.add_url_rule(f"/{name}", name, _asset, defaults={"name": name})
    app.register_error_handler(Exception, _on_error)
    app.wsgi_app = console.listening(console.Listener())(app.wsgi_app)  # type: ignore[method-assign]
    return app


class _DateConverter(BaseConverter):
    regex = r"2[0-3][0-9]{2}-[0-9]{2}-[0-9]{2}"

    def to_python(self, value: str) -> dt.date:
        try:
            return dt.date.fromisoformat(value)
        except ValueError:
            raise ValidationError from None


def _task(token: str) -> Answer:
    """Tell a page how far its task has come, or give it the result."""
    return bare_context().progress(token, current_desk().tasks.get(token) or abort(404))


def _asset(name: str) -> Response:
    return Response(_asset_text(name), mimetype=_ASSETS[name])


@cache
def _asset_text(name: str) -> str:
    return TEMPLATES.get_template(f"desk/{name}").render()


def _on_error(error: Exception) -> Response:
    """Answer any error in the desk's language: as a page, or as JSON for the page's script."""
    say = Wording(current_desk().language)
    if isinstance(error, StaleDayError):
        return make_response(go_to(day_path(error.date), say("desk.stale"), "warning"), 409)
    text, status = _explained(error, say)
    if request.accept_mimetypes.best == "text/html":
        page = TEMPLATES.get_template("desk/error.html").render(say=say, text=text, status=status)
        return make_response(page, status)
    return make_response(jsonify(error=text), status)


def _explained(error: Exception, say: Wording) -> tuple[str, int]:
    """The words and the HTTP status for an error."""
    if isinstance(error, HTTPException):
        status = error.code or 500
        kind = "no_key" if status in (401, 403) else "not_found" if status == 404 else "bad_request"
        return say(f"desk.{kind}"), status
    if isinstance(error, InputError | InvalidPlanError | JobError):
        with suppress(InputError):  # without a config, no patient can be named
            say = context().say
        return say.text(message_of(error)), 200  # a refusal is an answer like any other
    # Without the error's own words, which may quote a patient.
    frames = "".join(traceback.format_tb(error.__traceback__))
    console.fail(f"The desk met a fault: {type(error).__name__}\n{frames}")
    return say("desk.fault", kind=type(error).__name__), 500
