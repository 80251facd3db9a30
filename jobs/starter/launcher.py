"""A file to double-click, which starts the desk and the nightly service for its own folder."""

import shlex
import sys

# -P keeps a folder of the user's from being imported in place of ours.
_ARGUMENTS = "-P -m jobs desk --nightly --after-first-plan"


def launcher(platform: str = sys.platform, python: str = sys.executable) -> tuple[str, str]:
    """Its name and its text. It names this Python, since a double click activates none."""
    if platform == "win32":
        lines = [
            "@echo off",
            "chcp 65001 >nul",  # the path may be in Thai
            'pushd "%~dp0"',
            f'"{python.replace("%", "%%")}" {_ARGUMENTS}',
            "if errorlevel 1 pause",
        ]
        return "desk.cmd", "\r\n".join(lines) + "\r\n"
    lines = [
        "#!/bin/sh",
        'cd "$(dirname "$0")" || exit',
        f"exec {shlex.quote(python)} {_ARGUMENTS}",
    ]
    return "desk.command" if platform == "darwin" else "desk.sh", "\n".join(lines) + "\n"
