"""The section [phones]: the address at which caregivers' phones reach us."""

from urllib.parse import urlsplit

from pydantic import Field, HttpUrl, ValidationError, field_validator

from .base import Section

_THIS_COMPUTER = ("localhost", "127.0.0.1")


class PhonesSection(Section):
    url: str | None = None  # as a browser writes it in `Origin`; without it, phones are off
    port: int = Field(8766, ge=1, le=65535)

    @property
    def is_on_this_computer(self) -> bool:
        """Whether the address is one for trying the page out, which no real phone can reach."""
        return (self.url or "").startswith("http://")

    @property
    def listening_port(self) -> int:
        """The port to serve. By default, an address on this computer is served on its own port."""
        if self.url and self.is_on_this_computer and "port" not in self.model_fields_set:
            return urlsplit(self.url).port or self.port
        return self.port

    @field_validator("url")
    @classmethod
    def _as_origin(cls, written: str | None) -> str | None:
        if written is None:
            return None
        try:
            url = HttpUrl(written.strip())
        except ValidationError:
            raise ValueError(
                'write an address such as "https://visits.example.org", or remove this line'
            ) from None
        if url.scheme == "http" and url.host not in _THIS_COMPUTER:
            raise ValueError(
                "begin it with https://, since patients' details travel over it; "
                'only "http://localhost:8766" and the like may do without'
            )
        if url.path != "/" or url.query or url.fragment or url.username or url.password:
            raise ValueError("give only the host's name and any port, with no path or password")
        return f"{url.scheme}://{urlsplit(str(url)).netloc}"
