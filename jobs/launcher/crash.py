"""Telling the coordinator that the desk has ended by itself.

The words are in both languages at once, since the config that names hers may be what is broken.
"""

import ctypes
import datetime as dt
import sys
import webbrowser
from html import escape
from pathlib import Path
from string import Template

from .files import LauncherFiles

_LINES_SHOWN = 40
_ERROR_ICON = 0x10


def show_crash(files: LauncherFiles, cause: str) -> None:
    """Open a page that says that the desk has ended, with the end of its log."""
    last_lines = files.log.read_text("utf-8", "replace").splitlines()[-_LINES_SHOWN:]
    values = {
        "time": f"{dt.datetime.now().astimezone():%Y-%m-%d %H:%M}",
        "cause": cause,
        "log": str(files.log),
        "last_lines": "\n".join(last_lines),
    }
    page = Template(Path(__file__).with_name("crash.html").read_text("utf-8"))
    text = page.substitute({name: escape(value) for name, value in values.items()})
    files.crash_page.write_text(text, "utf-8")
    webbrowser.open(files.crash_page.as_uri())


def show_own_fault(error: Exception) -> None:
    """Show the launcher's own error in a message box, on Windows where there is no terminal.

    This is for when not even the crash page can be written, as on a full disk.
    """
    if sys.platform == "win32" and not sys.stderr:
        text = f"เปิดโปรแกรมไม่ได้\nThe desk could not be opened.\n\n{error}"
        ctypes.windll.user32.MessageBoxW(None, text, "hhc-planner", _ERROR_ICON)
