"""What answering a request needs. Unlike the request itself, it can be handed to a task."""

import datetime as dt
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from flask import current_app

from hhc_planner._care import clock
from jobs.config import Config
from jobs.exports.rendering import environment
from jobs.messages.wording import Wording
from jobs.read_back import days_of, kind_of, sentence_of
from jobs.storage.risks import risks

from .names import Names
from .state import Desk
from .tables import read_tables
from .tasks import Answer, Task, go_to
from .wording import care_in_words, windows_in_words

TEMPLATES = environment("jobs.desk", style="data-style")
TEMPLATES.globals.update(
    clock=clock,
    days_of=days_of,
    kind_of=kind_of,
    sentence_of=sentence_of,
    care_in_words=care_in_words,
    windows_in_words=windows_in_words,
)

_WAIT_S = 0.8  # for a task, before the page is told how far it has come


@dataclass(frozen=True)
class BareContext:
    """What a request has even before a centre is set up: the desk, and its language."""

    desk: Desk
    say: Wording

    def render(self, template: str, /, **values: Any) -> str:
        shared = {"desk": self.desk, "say": self.say}
        return TEMPLATES.get_template(f"desk/{template}").render(shared | values)

    def start(self, title: str, work: Callable[[], Answer]) -> Answer:
        """Do long work in a task. The answer is its result if that comes at once."""
        task = Task(title, work)
        return self.progress(self.desk.tasks.add(task), task)

    def progress(self, token: str, task: Task) -> Answer:
        """The task's result, or else how far it has come, so that the page asks again."""
        answer = task.answer(_WAIT_S)
        if answer is None:
            title = self.say.text(task.delay) or task.title
            return {"task": token, "title": title, "share": task.share}
        if "notice" in answer and task.warnings:
            text = " ".join([answer["notice"]["text"], *map(self.say.text, task.warnings)])
            return answer | {"notice": answer["notice"] | {"kind": "warning", "text": text}}
        return answer


@dataclass(frozen=True)
class Context(BareContext):
    """What a request has once a centre is open."""

    config: Config
    config_path: Path
    names: Names

    @property
    def today(self) -> dt.date:
        return self.config.today()

    def render(self, template: str, /, **values: Any) -> str:
        shared = {"config": self.config, "today": self.today, "names": self.names}
        return super().render(template, **shared | values)

    def page(self, template: str, /, **values: Any) -> str:
        """A whole page, whose frame counts the problems in the tables and warns of any risk."""
        found = [] if self.desk.is_demo else list(risks(self.config, self.config_path))
        return self.render(template, tables=read_tables(self.config), risks=found, **values)

    def content(self, template: str, /, **values: Any) -> Answer:
        """The answer that fills a page which came empty, because it takes long to work out."""
        html = TEMPLATES.get_template(template).render(values, say=self.say)
        return {"into": "content", "html": html}

    def saved(self, date: dt.date, code: str = "desk.saved") -> Answer:
        """The answer that returns her to a day's page, with a notice of success."""
        return go_to(day_path(date), self.say(code))


def current_desk() -> Desk:
    desk: Desk = current_app.extensions["desk"]
    return desk


def bare_context() -> BareContext:
    return BareContext(current_desk(), Wording(current_desk().language))


def context() -> Context:
    desk = current_desk()
    config = desk.read_config()
    names = Names(config)
    say = Wording(config.output.language, lambda: names.patients)
    return Context(desk, say, config, desk.require_centre(), names)


def day_path(date: dt.date) -> str:
    return f"/day/{date}"
