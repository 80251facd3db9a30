"""Serving the phones on a loopback port, for as long as the config asks for it."""

import logging
import socket
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any, Self

from waitress.server import create_server

from hhc_planner import InputError
from jobs.config import Config
from jobs.messages import console
from jobs.messages.catalogue import Message
from jobs.messages.errors import JobError

from .app import create_app
from .guards import MAX_BODY_BYTES
from .pairing import revoke_all_but
from .roster import roster

_LOOPBACK = "127.0.0.1"
_LOOK_EVERY_S = 3
_THREADS = 16
_CONNECTIONS = 400  # on Windows, `select` takes no more than 512
_IDLE_S = 30
# A tap gives up the interpreter at each of some hundred calls to SQLite. While the desk replans,
# it would by default wait 5 ms to get it back each time.
_SWITCH_S = 0.0002
_MAX_HEADER_BYTES = 16 * 1024


class PhoneServer:
    """Serves the phones while the config asks for it, so a change needs no restart.

    A port that is taken does not stop the desk: `trouble` says so, and it is tried again.
    """

    def __init__(self, read_config: Callable[[], Config]) -> None:
        self.trouble = ""
        self._read_config = read_config
        self._config: Config | None = None
        self._port: int | None = None
        self._usual_switch_s = sys.getswitchinterval()
        self._server: Any = None
        self._is_stopping = threading.Event()
        self._follower = threading.Thread(target=self._keep_following, daemon=True)

    def __enter__(self) -> Self:
        self._follow()
        self._follower.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._is_stopping.set()
        self._follower.join()
        self._close()

    def _keep_following(self) -> None:
        while not self._is_stopping.wait(_LOOK_EVERY_S):
            self._follow()

    def _follow(self) -> None:
        """Open or close the port as the config says. A config with a mistake is passed over."""
        with suppress(InputError):  # the desk's pages say what is wrong
            self._config = self._read_config()
        if (config := self._config) is None:
            return
        with suppress(InputError, JobError):
            port = config.phones.listening_port if config.phones.url else None
            if port != self._port:
                self._close()
                if port:
                    self._open(port, config)
            if port:
                revoke_all_but(config.output.dir, roster(config))

    def _open(self, port: int, config: Config) -> None:
        try:
            listener = socket.create_server((_LOOPBACK, port))
        except OSError:
            trouble = Message("phones.port_taken", port=str(port))
            if trouble != self.trouble:
                console.warn(trouble.in_language(config.output.language))
            self.trouble = trouble
            return
        # Its messages quote requests. `app` reports our own faults, without their values.
        logging.getLogger("waitress").setLevel(logging.CRITICAL)
        self._server = create_server(
            create_app(lambda: self._config or config),
            sockets=[listener],
            threads=_THREADS,
            connection_limit=_CONNECTIONS,
            channel_timeout=_IDLE_S,
            max_request_header_size=_MAX_HEADER_BYTES,
            max_request_body_size=MAX_BODY_BYTES,
            ident="",
        )
        sys.setswitchinterval(_SWITCH_S)
        threading.Thread(target=self._server.run, daemon=True).start()
        self._port, self.trouble = port, ""

    def _close(self) -> None:
        server, self._server, self._port = self._server, None, None
        if server:
            sys.setswitchinterval(self._usual_switch_s)
            with suppress(OSError):  # a server that was awake has closed its trigger already
                server.trigger.pull_trigger(server.close)
