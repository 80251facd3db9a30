"""What a double click does, in real processes. A script stands in for the browser."""

import datetime as dt
import os
import sys
from html import unescape

import psutil
import pytest

from jobs.config.recent import remember_centre
from jobs.launcher.files import LauncherFiles
from jobs.starter import write_launcher
from jobs.starter.launcher import launcher
from tests.days.centre import Centre
from tests.desk.client import Client, words
from tests.exports.browser import chromium
from tests.nightly.clinic import wait_until
from tests.support import USER_FOLDERS


class Computer:
    def __init__(self, folder):
        percent = "" if sys.platform == "win32" else "%"  # Wine's cmd.exe would drop it.
        self.centre = folder / f"ศูนย์ 50{percent} $HOME & co"
        self.centre.mkdir()
        self.config = Centre(self.centre, patients=1).write()
        self.files = LauncherFiles(self.config.resolve())
        self._tabs, self._clicks = folder / "tabs.txt", []
        self._tabs.touch()
        (folder / "browser.py").write_text(
            f"import sys\nprint(sys.argv[1], file=open({str(self._tabs)!r}, 'a'))", "utf-8"
        )
        browser = f'"{sys.executable}" "{folder / "browser.py"}" %s'.replace("\\", "/")
        self._environment = os.environ | {"BROWSER": browser}

    def start(self, command):
        self._clicks.append(psutil.Popen(command, env=self._environment))
        return self._clicks[-1]

    def click(self, *flags):
        return self.start([sys.executable, "-m", "jobs.launcher", self.config, *flags])

    def tab(self, number):
        wait_until(lambda: len(self.tabs) >= number, timeout_s=300)
        return self.tabs[number - 1]

    @property
    def tabs(self):
        return self._tabs.read_text().split("\n")[:-1]

    def switch_off(self):
        for click in self._clicks:
            if click.poll() is None:
                click.kill()
                click.wait()


@pytest.fixture
def computer(tmp_path, monkeypatch):
    for name in USER_FOLDERS:
        monkeypatch.setenv(name, str(tmp_path / "user"))
    computer = Computer(tmp_path)
    yield computer
    computer.switch_off()


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def desk_process(launcher):
    return max(launcher.children(recursive=True), key=lambda child: child.num_threads())


@pytest.mark.long
def test_the_centres_file_starts_one_desk_that_plans_nights_and_is_stopped_from_its_page(computer):
    Centre(computer.centre, patients=1).plan(dt.date(2020, 1, 6))
    script = write_launcher(computer.centre)
    # cmd.exe takes off the outer quotes, as it does for a double click.
    command = f'cmd /c ""{script}""' if sys.platform == "win32" else [script]
    first, second = computer.start(command), computer.start(command)
    try:
        assert computer.tab(1) == computer.tab(2)
        desk = Client(computer.tab(1))
        assert "1 visit read" in desk.page("/tables")
        wait_until(lambda: "Next run" in computer.files.log.read_text("utf-8"))
        assert desk.request("POST", "/stop", Origin="http://localhost:1").status == 403
        assert "The desk has stopped" in desk.request("POST", "/stop").text
        with computer.files.lock().acquire(timeout=60):
            assert (first.wait(60), second.wait(60), len(computer.tabs)) == (0, 0, 2)
    finally:
        computer.files.stop_request.touch()


@pytest.mark.long
def test_a_desk_that_cannot_start_says_why(computer):
    computer.config.write_text("[centre]\n'<b>lat' = 18")
    assert computer.click("--no-browser").wait(300) == 1
    assert computer.tabs == [computer.files.crash_page.as_uri()]
    page = computer.files.crash_page.read_text("utf-8")
    assert "exit code 2" in page
    assert "<b>" not in page
    assert "<b>lat" in unescape(page)


@pytest.mark.long
def test_a_crash_is_shown_and_the_next_click_starts_the_desk_again(computer):
    first = computer.click()
    Client(computer.tab(1)).page("/tables")
    desk_process(first).kill()
    assert (first.wait(60), computer.tab(2)) == (1, computer.files.crash_page.as_uri())
    shown = words(computer.files.crash_page.read_text("utf-8"))
    assert "โปรแกรมหยุดทำงานเพราะขัดข้อง" in shown
    assert "key=" not in shown

    second = computer.click()
    Client(computer.tab(3)).page("/tables")
    assert (computer.click("--stop").wait(60), second.wait(60)) == (0, 0)
    assert (computer.click("--stop").wait(60), len(computer.tabs)) == (1, 3)


@pytest.mark.long
@pytest.mark.parametrize("order", [1, -1], ids=["shortcut first", "file first"])
def test_the_shortcut_and_the_last_centres_file_open_one_desk(computer, order):
    remember_centre(computer.config)
    first, second = [[], [computer.config]][::order]
    computer.start([sys.executable, "-m", "jobs.launcher", *first])
    assert "1 visit read" in Client(computer.tab(1)).page("/tables")
    assert computer.start([sys.executable, "-m", "jobs.launcher", *second]).wait(60) == 0
    assert computer.tab(2) == computer.tab(1)


@pytest.mark.long
def test_no_desk_outlives_a_killed_launcher(computer):
    first = computer.click()
    Client(computer.tab(1)).page("/tables")
    desk = desk_process(first)
    first.kill()
    wait_until(lambda: not is_alive(desk), timeout_s=60)


@pytest.mark.long
def test_she_is_asked_before_the_desk_stops_and_a_click_at_once_starts_it_again(computer):
    with chromium() as browser:
        first, page = computer.click(), browser.new_page()
        page.goto(computer.tab(1))
        page.get_by_role("button", name="Stop…").click()
        page.get_by_role("button", name="Leave it running").click()
        page.get_by_role("button", name="Stop…").click()
        page.get_by_role("button", name="Stop the desk").click()
        page.get_by_role("heading", name="The desk has stopped").wait_for()
        wait_until(computer.files.was_told_to_stop)
        computer.click()
        assert computer.tab(2) != computer.tab(1)
        assert page.goto(computer.tab(2)).ok
        assert first.wait(60) == 0


def test_the_windows_file_quotes_its_python_and_leaves_no_window():
    name, text = launcher("win32", r"C:\Users\100% พยาบาล\python.exe")
    assert name == "desk.cmd"
    assert '\r\nstart "" "C:\\Users\\100%% พยาบาล\\pythonw.exe" -P -m jobs.launcher ' in text
