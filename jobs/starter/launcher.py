"""A file to double-click, which opens the desk of its own folder through `jobs.launcher`."""

import shlex
import sys
from pathlib import PureWindowsPath

# -P keeps a folder of the user's from being imported in place of ours.
_ARGUMENTS = "-P -m jobs.launcher"


def launcher(platform: str = sys.platform, python: str = sys.executable) -> tuple[str, str]:
    """The launcher's file name and text. It names this Python, as a double click activates none."""
    if platform == "win32":
        windowless = str(PureWindowsPath(python).with_name("pythonw.exe")).replace("%", "%%")
        lines = [
            "@echo off",
            "chcp 65001 >nul",  # the path may be in Thai
            f'start "" "{windowless}" {_ARGUMENTS} "%~dp0config.toml"',
        ]
        return "desk.cmd", "\r\n".join(lines) + "\r\n"
    lines = [
        "#!/bin/sh",
        'cd "$(dirname "$0")" || exit',
        f"exec {shlex.quote(python)} {_ARGUMENTS} config.toml",
    ]
    return "desk.command" if platform == "darwin" else "desk.sh", "\n".join(lines) + "\n"
