"""Telling a person, through Apprise. Each recipient gets each piece of news once."""

import datetime as dt
import hashlib
import threading
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from hhc_planner._tables import without_citizen_ids
from jobs.storage.history import RunHistory

from .backoff import Backoff
from .contact import Contact
from .log import write_log

SEND_WAIT_S = 20
_LOG = "log"  # the log is treated as one more recipient


class News(NamedTuple):
    """One thing to tell, and the day that it is about."""

    date: dt.date
    text: str

    def __str__(self) -> str:
        return f"{self.date}: {without_citizen_ids(self.text)}"


class Alerts:
    """One centre's alerts. It remembers what each recipient has had, and when to try one again."""

    def __init__(self) -> None:
        self._sent: set[str] = set()  # the history knows too, unless the disk is full
        self._backoffs: dict[str, Backoff] = defaultdict(Backoff)

    def send(self, contact: Contact, history: RunHistory | None, news: Sequence[News]) -> None:
        """Send what is new among the current news. What does not get through stays new."""
        urls = [secret.get_secret_value() for secret in contact.alerts]
        keys = {_key(recipient, item) for recipient in (_LOG, *urls) for item in news}
        self._sent &= keys
        if history:
            self._sent.update(filter(history.was_alerted, keys - self._sent))
        for item in self._unsent(_LOG, news):
            write_log(contact, "WARNING", str(item))
            self._remember(_LOG, [item], history)
        for number, url in enumerate(urls, 1):
            unsent = self._unsent(url, news)
            if not unsent or not self._backoffs[url].allows(unsent):
                continue
            title = f"hhc-planner: {contact.name or contact.config_path}"
            if _deliver(url, title, "\n".join(map(str, unsent))):
                write_log(contact, "INFO", f"Alert {number} was sent.")
                self._remember(url, unsent, history)
            else:
                write_log(contact, "WARNING", f"Alert {number} failed. Check its URL.")
                self._backoffs[url].note_failure(unsent)

    def _unsent(self, recipient: str, news: Sequence[News]) -> list[News]:
        return [item for item in news if _key(recipient, item) not in self._sent]

    def _remember(self, recipient: str, news: Sequence[News], history: RunHistory | None) -> None:
        for key in (_key(recipient, item) for item in news):
            self._sent.add(key)
            if history:
                history.save_alert(key)


def _key(recipient: str, news: News) -> str:
    """A digest by which we remember that this recipient had this news, without storing the URL."""
    return hashlib.sha256(f"{recipient}\n{news}".encode()).hexdigest()


def _deliver(url: str, title: str, body: str) -> bool:
    """Send one message, and return whether it got through in time."""
    delivered = threading.Event()

    def notify() -> None:
        with suppress(Exception):  # whatever a plug-in raises, and its message may hold the URL
            import apprise

            # Unless told that the body is text, Apprise mails it as HTML, and its lines join.
            kind, text = apprise.NotifyType.WARNING, apprise.NotifyFormat.TEXT
            if apprise.Apprise(url).notify(body, title, notify_type=kind, body_format=text):
                delivered.set()

    # A server that never finishes its answer must not hold up the next plan.
    thread = threading.Thread(target=notify, daemon=True)
    thread.start()
    thread.join(SEND_WAIT_S)
    return delivered.is_set()
