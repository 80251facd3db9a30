import copy
import datetime as dt
import json
import pickle
import re
import tomllib
from string import Formatter

import pytest

from hhc_planner import InputError
from jobs.messages.catalogue import Message, in_language, message_of
from jobs.storage.plan_file import Notice

TOPICS = [path for folder in Message.folders for path in sorted(folder.glob("en/*.toml"))]
SOURCES = [path for folder in Message.folders for path in folder.parent.rglob("*.py")]


def templates(path):
    return tomllib.loads(path.read_text(encoding="utf-8"))


def fields(template):
    return {name for _, name, _, _ in Formatter().parse(template) if name}


def through_plan_json(message):
    stored = Notice(code="c", message=message).model_dump_json()
    return Notice(**json.loads(stored)).text


def nested():
    more = Message("common.and_more", names=["{P1}", dt.date(2026, 12, 21)], count=1200)
    return Message("common.sentences", sentences=[more])


@pytest.mark.parametrize("path", TOPICS, ids=lambda path: path.stem)
def test_thai_has_every_english_message(path):
    english, thai = templates(path), templates(path.parents[1] / "th" / path.name)
    assert thai.keys() == {key for key in english if not key.endswith("_one")}
    for key, template in thai.items():
        assert fields(template) == fields(english[key]) or path.stem == "common", key
        has_words = re.search(r"[a-z]{3} [a-z]{3}", re.sub(r"{.*?}|`.*?`", "", english[key]))
        assert re.search("[ก-๛]", template) or not has_words, key


@pytest.mark.parametrize("language", ["en", "th"])
def test_advice_can_be_followed_without_the_brackets_that_name_a_command(language):
    """A nurse has only the desk."""
    command = re.compile(r"`(hhc-planner|plan|replan|record|check|forecast)\b|--[a-z]|\breplan\b")
    naming_one = [
        f"{path.stem}.{key}"
        for path in TOPICS
        for key, template in templates(path.parents[1] / language / path.name).items()
        if command.search(re.sub(r"\(.*?\)", "", template))
    ]
    assert set(naming_one) <= {"requests.since_without_absent"}  # only a flag can cause it


def test_a_topic_is_worded_in_one_place():
    assert len({path.stem for path in TOPICS}) == len(TOPICS)


def test_every_code_in_the_source_has_words():
    known = {f"{path.stem}.{key}" for path in TOPICS for key in templates(path)}
    source = "".join(path.read_text(encoding="utf-8") for path in SOURCES)
    used = set(re.findall(r'Message\(\s*"([\w.]+)"', source))
    assert "common.date" in used
    assert used <= known


def test_values_are_worded_in_the_messages_language_and_stay_text():
    assert nested() == "{P1}, 2026-12-21 and 1,200 more"
    assert in_language(nested(), "th") == "{P1}, 21/12/2569 และอีก 1,200 รายการ"
    assert in_language("as typed", "th") == "as typed"


@pytest.mark.parametrize(
    "carried",
    [
        lambda message: pickle.loads(pickle.dumps(message)),
        copy.deepcopy,
        lambda message: message_of(InputError(message)),
        through_plan_json,
    ],
)
def test_a_message_keeps_its_code_on_the_way(carried):
    assert in_language(carried(nested()), "th") == in_language(nested(), "th")


def test_a_stored_code_that_is_no_more_falls_back_on_its_english():
    notice = Notice(code="c", message="As it was.", wording={"code": "gone.code", "values": {}})
    assert in_language(notice.text, "th") == "As it was."
