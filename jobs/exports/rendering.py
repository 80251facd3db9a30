"""The templates. Whatever they are given is escaped, in HTML and in XML alike."""

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from .colours import ALARM
from .tables import printable


def render(template: str, /, **values: object) -> str:
    return _ENVIRONMENT.get_template(template).render(values)


def environment(*packages: str, style: str = "style") -> Environment:
    """Load our templates and those of `packages`.

    `style` names the attribute for inline CSS, since the desk's security policy forbids "style".
    """
    templates = Environment(
        loader=ChoiceLoader([PackageLoader(package) for package in ("jobs.exports", *packages)]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
        finalize=_without_controls,
    )
    templates.filters["attribute"] = _attribute
    templates.globals.update(alarm=ALARM, style=style)
    templates.policies["json.dumps_kwargs"] = {"ensure_ascii": False, "separators": (",", ":")}
    return templates


def _without_controls(value: object) -> object:
    return printable(value) if type(value) is str else value


def _attribute(text: str) -> Markup:
    """Escape text for an XML attribute, where a parser would make spaces of line ends and tabs."""
    return Markup(escape(printable(text)).translate({ord(c): f"&#{ord(c)};" for c in "\t\n\r"}))


_ENVIRONMENT = environment()
