"""The phones' web application: the page, and the three requests that the page makes."""

import datetime as dt
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

from flask import Flask, Response, abort, g, jsonify, make_response, request
from pydantic import Field, ValidationError
from werkzeug.exceptions import HTTPException

from hhc_planner import InputError
from jobs.config import Config
from jobs.messages import console
from jobs.messages.errors import JobError

from . import guards, pairing
from .days import days_for
from .page import page, worker
from .recording import Recorder
from .roster import roster
from .sent_routes import acknowledge
from .taps import MOST_TAPS_AT_ONCE, RequestBody, Tap

Body = TypeVar("Body", bound=RequestBody)

_REQUESTS_A_MINUTE = 120  # of one phone, which asks six times by itself
_TAPS_AN_HOUR = 1000  # of one phone; the care log only grows
_FAILURES_A_MINUTE = 60  # of all strangers together. They never count against a paired phone.


class _Code(RequestBody):
    code: str = Field(max_length=100)


class _Taps(RequestBody):
    clock_s: float  # the phone's, as it sends them
    taps: list[dict[str, Any]] = Field(max_length=MOST_TAPS_AT_ONCE)


class _Asking(RequestBody):
    has: list[str] = Field([], max_length=10)  # the marks of the days and sheets that it has
    seen: dict[dt.date, str] = Field({}, max_length=10)  # the routes that are acknowledged
    has_taps: bool = False  # that it has yet to hand in


def create_app(read_config: Callable[[], Config]) -> Flask:
    app = Flask(__name__, static_folder=None)
    app.config["MAX_CONTENT_LENGTH"] = guards.MAX_BODY_BYTES
    app.json.ensure_ascii = False  # type: ignore[attr-defined]
    service = _PhoneRequests(read_config)
    app.before_request(service.admit)
    app.after_request(guards.with_headers)
    for path in ("/", "/pair"):
        app.get(path)(_page)
    app.get("/worker.js")(_worker)
    app.post("/pair")(service.pair)
    app.post("/taps")(service.taps)
    app.post("/days")(service.days)
    app.register_error_handler(Exception, _on_error)
    # This silences remarks on the tables and the log, which would come with every request.
    app.wsgi_app = console.listening(console.Listener())(app.wsgi_app)  # type: ignore[method-assign]
    return app


class _PhoneRequests:
    """Answers the page's three requests, and limits how often they may come."""

    def __init__(self, read_config: Callable[[], Config]) -> None:
        self._read_config = read_config
        self._recorder = Recorder()
        self._requests = guards.RateLimit(_REQUESTS_A_MINUTE, 60)
        self._taps = guards.RateLimit(_TAPS_AN_HOUR, 3600)
        self._failures = guards.RateLimit(_FAILURES_A_MINUTE, 60)

    def admit(self) -> None:
        g.config = self._read_config()
        guards.require_own_page(g.config.phones)

    def pair(self) -> Response:
        """Exchange a link's code for the phone's secret, which goes in a cookie."""
        settings = g.config.phones
        secret = pairing.pair(g.config, _body(_Code).code, guards.secret_of_request(settings))
        if secret is None:
            self._failures.spend("pairing")
            abort(410)
        return guards.with_secret(jsonify(), settings, secret)

    def taps(self) -> Response:
        """Store taps and list those stored, so that a bad one cannot hold up the others."""
        now_s, phone, body = time.time(), self._phone(), _body(_Taps)
        self._taps.spend(phone.digest, len(body.taps))
        taps = []
        for sent in body.taps:
            with suppress(ValidationError):
                taps.append(Tap.model_validate(sent))
        timed = [(tap, tap.stamp.true_time_s(body.clock_s, now_s)) for tap in taps]
        stored = self._recorder.record(g.config, phone, timed)
        return self._farewell(phone, stored=stored) if phone.is_revoked else jsonify(stored=stored)

    def days(self) -> Response:
        """Note what the caregiver has seen, and send the sheets that the phone lacks."""
        config, phone, asking = g.config, self._phone(), _body(_Asking)
        if phone.is_revoked:  # one that holds taps keeps its secret, to hand them in
            return abort(401) if asking.has_taps else self._farewell(phone)
        for day, mark in asking.seen.items():
            acknowledge(config.output.dir, day, phone.caregiver_id, mark)
        pairing.note_contact(config.output.dir, phone)
        answer = days_for(config, phone.caregiver_id, asking.has)
        response = jsonify(now_s=time.time(), page=page(config.output.language).mark, **answer)
        if "days" in answer:
            guards.with_secret(response, config.phones, guards.secret_of_request(config.phones))
        return response

    def _phone(self) -> pairing.Phone:
        """The phone that made the request. One whose caregiver has left is revoked here."""
        out_dir = g.config.output.dir
        phone = pairing.phone_with(out_dir, guards.secret_of_request(g.config.phones))
        if phone is None:
            self._failures.spend("secret")
            abort(401)
        self._requests.spend(phone.digest)
        if not phone.is_revoked and phone.caregiver_id not in roster(g.config):
            pairing.revoke(out_dir, phone.caregiver_id)
            return phone._replace(is_revoked=True)
        return phone

    def _farewell(self, phone: pairing.Phone, **answer: object) -> Response:
        """Answer a revoked phone for the last time, and remove its secret.

        It is heard this once more, since it may hold word of a visit that was not made.
        """
        pairing.forget(g.config.output.dir, phone)
        return guards.with_secret(make_response(jsonify(answer), 401), g.config.phones, "")


def _page() -> Response:
    html, policy, _ = page(g.config.output.language)
    return Response(html, headers={"Content-Security-Policy": policy, "Phone-Page": "1"})


def _worker() -> Response:
    return Response(worker(), mimetype="text/javascript")


def _body(model: type[Body]) -> Body:
    try:
        return model.model_validate_json(request.get_data())
    except ValidationError:
        abort(400)


def _on_error(error: Exception) -> Response:
    """Answer with a status and no words, which might name a file or a patient."""
    if isinstance(error, HTTPException):
        return make_response(jsonify({}), error.code or 500)
    if isinstance(error, InputError | JobError):
        return make_response(jsonify({}), 503)
    frames = "".join(traceback.format_tb(error.__traceback__))
    console.fail(f"The phones' server met a fault: {type(error).__name__}\n{frames}")
    return make_response(jsonify({}), 500)
