"""The files that `init` and `demo` write."""

from importlib.resources import files


def template(name: str) -> str:
    return files(__name__).joinpath(name).read_text(encoding="utf-8")


def encoded(name: str, text: str) -> bytes:
    # Without a byte-order mark, Excel garbles the Thai in a CSV file.
    return text.encode("utf-8-sig" if name.endswith(".csv") else "utf-8")
