"""The templates. Whatever they are given is escaped, in HTML and in XML alike."""

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from .colours import ALARM
from .tables import printable


def render(template: str, /, **values: object) -> str:
    return _ENVIRONMENT.get_template(template).render(values)


def _without_controls(value: object) -> object:
    return printable(value) if type(value) is str else value


def _attribute(text: str) -> Markup:
    """Text for an XML attribute, where a parser would turn raw line ends and tabs into spaces."""
    return Markup(escape(printable(text)).translate({ord(c): f"&#{ord(c)};" for c in "\t\n\r"}))


_ENVIRONMENT = Environment(
    loader=PackageLoader("jobs.exports"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
    finalize=_without_controls,
)
_ENVIRONMENT.filters["attribute"] = _attribute
_ENVIRONMENT.globals["alarm"] = ALARM
_ENVIRONMENT.policies["json.dumps_kwargs"] = {"ensure_ascii": False, "separators": (",", ":")}
