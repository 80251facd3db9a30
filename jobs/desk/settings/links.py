"""Where each config key that advice may name is changed. `advice.js` makes the links."""

from jobs.messages.wording import Wording

from .table import SETTINGS

# Advice names a key that is an everyday word, such as `file`, by its section. That leads to the
# section's first setting, unless another is meant.
_MEANT = ("centre.lat", "output.dir", "roads.file", "travel.traffic")
_NO_EVERYDAY_WORDS = ("crs",)


def advice_links() -> dict[str, str]:
    """Map a key, as it stands in a sentence, to the page and the field that change it."""
    fields = {f"[{SETTINGS[name].key[0]}]": name for name in (*reversed(SETTINGS), *_MEANT)}
    for name, setting in SETTINGS.items():
        *section, key = setting.key
        fields |= {f"[{each}] {key}": name for each in section}
        if "_" in key or key in _NO_EVERYDAY_WORDS:
            fields[key] = name
    links = {words: f"/settings#{name}" for words, name in fields.items()}
    for kind in ("patient", "caregiver"):
        for words in (f"[inputs.{kind}_columns]", f"{kind}s_sheet"):
            links[words] = f"/setup/{kind}s"
    return links


def advice_labels() -> dict[str, dict[str, str]]:
    """What the desk calls each place of `advice_links`, by language."""

    def label(words: str, link: str, say: Wording) -> str:
        setting = None if words.endswith("]") else SETTINGS.get(link.partition("#")[2])
        return " › ".join([say("desk.tab_settings"), *([say(setting.code)] if setting else ())])

    links = advice_links().items()
    return {
        language: {words: label(words, link, Wording(language)) for words, link in links}
        for language in ("en", "th")
    }
